package bench

import (
	"context"
	"fmt"
	"runtime"
	"testing"
	"time"

	"example.com/carom/chain"
	"example.com/carom/eventqueue"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/prox/langevin"
	"example.com/carom/zigzag"
)

// leastDraws make an effective sample size worth reporting.
const leastDraws = 48

// metered notes the time, the work and the allocations from a sampler's first draw to its last.
type metered struct {
	chain.Sampler
	newQueue func() eventqueue.Queue

	process       engine.Process
	draws, wanted int
	first, last   reading
	// observe, if set, is told of the rounds from the first draw to the last.
	observe func(took []time.Duration)
}

type reading struct {
	time        time.Time
	work        engine.Work
	allocations uint64
}

func (m *metered) read() reading {
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return reading{time.Now(), m.process.Work(), memory.Mallocs}
}

func (m *metered) Start(ctx context.Context, env engine.Env) (_ engine.Process, err error) {
	env.NewQueue = m.newQueue
	if m.observe != nil {
		env.Scheduler.Observe = func(took []time.Duration) {
			if m.draws > 0 && m.last.time.IsZero() {
				m.observe(took)
			}
		}
	}
	m.process, err = m.Sampler.Start(ctx, env)
	return meteredProcess{m.process, m}, err
}

type meteredProcess struct {
	engine.Process
	*metered
}

func (p meteredProcess) Step(ctx context.Context) (engine.Draw, error) {
	p.draws++
	if p.draws == 1 {
		p.first = p.read()
	}
	draw, err := p.Process.Step(ctx)
	if p.draws == p.wanted {
		p.last = p.read()
	}
	return draw, err
}

// measure sizes its own run, since each one pays for a warm-up. Its ns/op is that of a draw.
func measure(b *testing.B, m *metered, workers int) {
	m.wanted = max(m.wanted, b.N)
	result := testkit.Must(chain.Run(b.Context(), m, chain.Settings{Draws: m.wanted, Workers: workers, Seed: 1}))
	seconds := m.last.time.Sub(m.first.time).Seconds()
	b.ReportMetric(1e9*seconds/float64(m.wanted), "ns/op")
	b.ReportMetric(result.PooledESS/seconds, "effective-draws/s")
	if rejections := m.last.work.Rejections - m.first.work.Rejections; rejections > 0 {
		b.ReportMetric(1e9*seconds/float64(rejections+m.last.work.Events-m.first.work.Events), "ns/proposal")
	}
	b.ReportMetric(float64(m.last.allocations-m.first.allocations)/float64(m.wanted), "allocs/draw")
	if gradients := m.last.work.Gradients - m.first.work.Gradients; gradients > 0 {
		b.ReportMetric(float64(gradients)/seconds, "gradients/s")
	} else {
		b.ReportMetric(float64(m.last.work.Events-m.first.work.Events)/seconds, "events/s")
	}
}

func run(b *testing.B, name string, sampler chain.Sampler, workers int) {
	b.Run(name, func(b *testing.B) { measure(b, &metered{Sampler: sampler, wanted: leastDraws}, workers) })
}

func BenchmarkSampler(b *testing.B) {
	model := standard.posterior()
	run(b, "lbps", lbps.Sampler{Model: model}, 1)
	run(b, "zigzag", zigzag.Sampler{Model: model}, 1)
	run(b, "skrock", langevin.SKROCK{Model: model}, 1)
	run(b, "myula", langevin.MYULA{Model: model}, 1)
	run(b, "myuula", langevin.MYUULA{Model: model}, 1)
	run(b, "pmala", langevin.PMALA{Model: model}, 1)
}

func BenchmarkQueue(b *testing.B) {
	sampler := lbps.Sampler{Model: standard.posterior()}
	run(b, "tournament", sampler, 1)
	b.Run("gods", func(b *testing.B) {
		measure(b, &metered{Sampler: sampler, wanted: leastDraws, newQueue: func() eventqueue.Queue {
			return new(eventqueue.Tree)
		}}, 1)
	})
}

func BenchmarkBlock(b *testing.B) {
	model := standard.posterior()
	for _, side := range []int{4, 8, 16, 32} {
		run(b, fmt.Sprint(side), lbps.Sampler{Model: model, Block: side}, 1)
	}
}

func BenchmarkPath(b *testing.B) {
	for _, path := range vec.Paths() {
		restore := vec.Use(path)
		run(b, path.String(), lbps.Sampler{Model: standard.posterior()}, 1)
		restore()
	}
}

func BenchmarkWorkers(b *testing.B) {
	model := standard.posterior()
	for workers := 1; workers <= runtime.GOMAXPROCS(0); workers *= 2 {
		run(b, fmt.Sprint("lbps/", workers), lbps.Sampler{Model: model}, workers)
		run(b, fmt.Sprint("zigzag/", workers), zigzag.Sampler{Model: model}, workers)
		run(b, fmt.Sprint("skrock/", workers), langevin.SKROCK{Model: model}, workers)
	}
}

func BenchmarkProblem(b *testing.B) {
	for _, p := range problems {
		run(b, p.name, lbps.Sampler{Model: p.posterior()}, 0)
	}
}

// BenchmarkTerms adds to the standard problem's prior.
func BenchmarkTerms(b *testing.B) {
	plain := standard.observe()
	curved, mapped, unweighted := plain, plain, plain
	curved.Beta = plain.Alpha / 3
	mapped.Alpha, mapped.Maps.Alpha = 0, testkit.Uneven(standard.side, standard.side, plain.Alpha, 0.5)
	unweighted.Alpha = 0
	adapted, _, err := imaging.Adapt(b.Context(), []imaging.Problem{unweighted}, imaging.Effort{})
	for _, c := range []struct {
		name    string
		problem imaging.Problem
	}{{"alpha", plain}, {"alpha+beta", curved}, {"map", mapped}, {"adaptive", testkit.Must(adapted, err)[0]}} {
		run(b, c.name, lbps.Sampler{Model: testkit.Must(imaging.New(c.problem))}, 1)
	}
}

func BenchmarkField(b *testing.B) {
	for _, c := range []struct{ side, workers int }{{64, 1}, {256, 1}, {256, 2}, {1024, 1}} {
		b.Run(fmt.Sprintf("side=%d/workers=%d", c.side, c.workers), func(b *testing.B) {
			measure(b, &metered{Sampler: lbps.Sampler{Model: testkit.Field(c.side)}, wanted: max(4, 4096/c.side)}, c.workers)
		})
	}
}

// BenchmarkSubsampled is a logistic regression on five variables.
func BenchmarkSubsampled(b *testing.B) {
	for _, observations := range []int{1000, 100_000} {
		g, data := new(factorgraph.Graph), testkit.Noise(observations, 6, 1)
		effects := g.Variables(5)
		for i := range observations {
			row := data.RawRowView(i)
			g.Add(factor.Logistic{Label: row[0]-row[1]/2+1.7*row[5] > 0}, factorgraph.Dot(row[:5], effects))
		}
		b.Run(fmt.Sprint(observations), func(b *testing.B) {
			measure(b, &metered{Sampler: zigzag.Subsampled{Model: g}, wanted: 2000}, 1)
		})
	}
}
