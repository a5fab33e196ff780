package chain

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
)

func TestContrastsKeepTheBatchMeans(t *testing.T) {
	const variables, capacity, mostDraws = 400, 12, 1 << 24
	r := rand.New(rand.NewPCG(1, 1))
	exact, compact := newBatches(variables, false, false), newBatches(variables, true, false)
	exact.capacity, exact.x, exact.m = capacity, newRunningMeans(variables, capacity), newRunningMeans(variables, capacity)
	compact.capacity, compact.x, compact.m = capacity, newContrasts(variables, capacity), newContrasts(variables, capacity)
	s, room := newSums(variables), make([]float32, variables)
	for draws := 1; draws < mostDraws; draws += exact.length {
		for i := range variables {
			scale, length := math.Pow(10, float64(i%41-20)), float64(exact.length)
			noise := math.Sqrt(length) * r.NormFloat64()
			s.x[i], s.m[i] = s.x[i]+scale*(length+noise), s.m[i]+scale*(length+noise/5)
		}
		for _, b := range []*batches{&exact, &compact} {
			b.end(0, &s, nil, draws, room)
			b.advance()
		}
		if exact.count < 3 {
			continue
		}
		var loss, early float64 // mean squares, in each variable's own scatter
		for i := range variables {
			want, got := exact.deviations(nil, i, 0.9), compact.deviations(nil, i, 0.9)
			scatter := floats.Norm(want, 2)
			loss += math.Pow(floats.Distance(want, got, 2)/scatter, 2) / variables
			early += math.Pow((exact.x.meanOf(i, 2, exact.count)-compact.x.meanOf(i, 2, exact.count))/scatter, 2) / variables
		}
		if !(math.Sqrt(loss) < 0.015 && math.Sqrt(early) < 0.015) {
			t.Fatalf("after %d draws the batch means are off by %.2g of their scatter, and an early mean by %.2g", draws, math.Sqrt(loss), math.Sqrt(early))
		}
	}
}

func TestCountsCarry(t *testing.T) {
	const variables, bins = parallel.Chunk + 2, leastBins
	c, want := newCounts(variables, bins), make([]uint32, bins)
	for _, want[3] = range []uint32{254, 255, 1<<16 - 1, 1<<24 - 1, 7} {
		c.store(variables-1, want)
		c.chunks[1].increment([]float32{0, 3}, bins)
		want[3]++
		if got := c.load(make([]uint32, bins), variables-1); !slices.Equal(got, want) {
			t.Errorf("the counts are %v, want %v", got, want)
		}
	}
	if len(c.chunks[0]) != 1 {
		t.Error("a chunk with small counts has grown")
	}
}

// A large model has the fewest bins, a short pilot and compact batches. Each must outlast a checkpoint.
func TestCompactStatistics(t *testing.T) {
	const variables, draws, offset, z = 2 * parallel.Chunk, 3500, 1e9, 1.6448536 // of the 95% quantile
	r, values := rand.New(rand.NewPCG(1, 3)), make([]float64, variables)
	unbroken, resumed := newStatistics(0), newStatistics(0)
	unbroken.compact, resumed.compact = true, true
	for n := 1; n <= draws; n++ {
		for i := range values {
			values[i] = offset + r.NormFloat64()
		}
		for _, s := range []*statistics{unbroken, resumed} {
			if err := s.add(engine.Draw{Values: values}); err != nil {
				t.Fatal(err)
			}
		}
		if n == 7 || n == 50 || n == draws-1 {
			var file bytes.Buffer
			resumed.sync(codec.NewWriter(&file))
			resumed = new(statistics)
			resumed.sync(codec.NewReader(&file, int64(file.Len())))
		}
	}
	var results [2]*Result
	for k, s := range []*statistics{unbroken, resumed} {
		results[k], _ = summarise(t.Context(), parallel.NewScheduler(1), []*statistics{s})
		results[k].workers = 1 + k
	}
	upper := results[0].Quantile(0.95)
	if !reflect.DeepEqual([][]float64{upper, results[0].MCSE, results[0].RHat}, [][]float64{results[1].Quantile(0.95), results[1].MCSE, results[1].RHat}) {
		t.Error("checkpoints changed the result")
	}
	// That of the sample's own quantile.
	noise := math.Sqrt(0.95*0.05/draws*2*math.Pi) * math.Exp(z*z/2)
	floats.AddConst(-offset-z, upper)
	if rms := floats.Norm(upper, 2) / math.Sqrt(variables); !(rms < 1.05*noise) {
		t.Errorf("the quantiles are off by %.4f, and chance accounts for %.4f", rms, noise)
	}
	if ess := results[0].PooledESS; math.Abs(ess/draws-1) > 0.05 {
		t.Errorf("%d independent draws have an ESS of %.0f", draws, ess)
	}
}

// BenchmarkStatistics takes a short run's draws of a small picture, so that the first, short batches count.
func BenchmarkStatistics(b *testing.B) {
	const variables, draws = 1 << 16, 96
	noise, r := make([]float64, variables+2*draws), rand.New(rand.NewPCG(1, 2))
	for i := range noise {
		noise[i] = r.NormFloat64()
	}
	for b.Loop() {
		s := newStatistics(0)
		for n := range draws {
			draw := engine.Draw{Values: noise[n:][:variables], Control: noise[draws+n:][:variables], Covariance: []float64{1}}
			if err := s.add(draw); err != nil {
				b.Fatal(err)
			}
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*variables*draws), "ns/value")
}
