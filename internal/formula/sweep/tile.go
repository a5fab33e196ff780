package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/formula/sparse"
	"example.com/carom/internal/formula/tape"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/random"
)

// A tile is some variables that move together while the rest are held. All of their factors are one block, with one clock.
//
// Its velocity is L⁻ᵀz, where z is standard normal and L·Lᵀ stands for the energy's second derivatives. So one unit
// of time moves it by about a standard deviation in every direction.
type tile struct {
	*tape.Tape
	factor *sparse.Cholesky
	// version is that of the precision that was last factorised.
	version int
	angles  []int // places in Moving
}

// A mover is one worker's means of running tiles.
type mover struct {
	*tile
	stream random.Stream
	work   engine.Work

	workspace tape.Workspace
	noise     []float32
	z, force  []float64 // force is L⁻¹ times the gradient
	gradient  []float64
	rate      float64
	rise      tape.Rise
}

// An epoch is what a tile is to do.
type epoch struct {
	x, z     []float64
	duration float64
	// persistence is the correlation of a velocity with that of the last epoch.
	persistence float64
	// warming lets it stop anywhere, and has it end with its gradient.
	warming bool
}

var errStuck = errors.New("the sampler cannot go on: an expression is leaving its domain, overflows or is infinitely steep: " +
	"keep its argument in range, and check that each factor is minus a log density and that the posterior is proper")

// run moves a tile through an epoch.
func (m *mover) run(ctx context.Context, t *tile, e *epoch) error {
	m.begin(t, e)
	// Limits on events are in multiples of those that a Gaussian would take.
	usual := 2 + e.duration*math.Sqrt(float64(len(t.Moving))/turn)
	mostEvents := 2000 * usual
	if e.warming {
		mostEvents = 20 * usual
	}
	events, reach := 0.0, 3/math.Sqrt(float64(len(t.Moving)))
	for left, rounds := e.duration, 1; left > 0 && events <= mostEvents; rounds++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		if float64(rounds) > 1e5+50*mostEvents {
			return errStuck
		}
		untilTurn, angle := m.untilTurn()
		horizon, err := m.findBound(min(reach, left, untilTurn))
		if err != nil {
			return err
		}
		spent, bounced, err := m.travel(horizon, horizon == left && !e.warming)
		if err != nil {
			return err
		}
		switch left -= spent; {
		case bounced:
			events++
		case horizon == untilTurn:
			m.turn(angle)
			events++
		}
		if horizon != untilTurn {
			reach = m.nextReach(horizon)
		}
	}
	m.end(e, events <= mostEvents || e.warming)
	return nil
}

func (m *mover) begin(t *tile, e *epoch) {
	n := len(t.Moving)
	if cap(m.z) < n {
		m.z, m.force, m.noise = make([]float64, n), make([]float64, n), make([]float32, n)
	}
	m.tile, m.z, m.force, m.noise = t, m.z[:n], m.force[:n], m.noise[:n]
	m.stream.Normals(m.noise)
	fresh := math.Sqrt(1 - e.persistence*e.persistence)
	for k, variable := range t.Moving {
		m.z[k] = e.persistence*e.z[variable] + fresh*float64(m.noise[k])
		e.z[variable] = -m.z[k] // which stands if the epoch is undone
	}
	t.Enter(&m.workspace).Load(e.x)
	m.evaluate()
	m.aim()
}

// end keeps the tile's path, or else leaves it where it began with its velocity reversed. A path has as many
// events backward as forward, so undoing those with too many is a valid Metropolis step. It bounds an epoch's cost.
func (m *mover) end(e *epoch, keep bool) {
	if !keep {
		m.work.Rejections++
		return
	}
	for _, k := range m.angles {
		m.Position()[k] = max(0, min(turn, m.Position()[k])) // against rounding
	}
	m.Store(e.x)
	for k, variable := range m.Moving {
		e.z[variable] = m.z[k]
	}
}

func (m *mover) evaluate() {
	m.gradient = m.Gradient()
	m.rate = vec.Dot64(m.gradient, m.Velocity())
	m.work.Gradients++
}

func (m *mover) aim() {
	copy(m.Velocity(), m.z)
	m.factor.SolveTransposed(m.Velocity())
	m.Aim()
	m.rate = vec.Dot64(m.gradient, m.Velocity())
}

// bounce draws the rate anew, from the law that it has at a bounce, and leaves the rest of the velocity.
//
// Michel, Durmus and Sénécal (2020), "Forward event-chain Monte Carlo: fast sampling by randomness control in irreversible Markov chains".
func (m *mover) bounce() {
	copy(m.force, m.gradient)
	m.factor.Solve(m.force)
	variance := vec.Dot64(m.force, m.force)
	vec.AddScaled64(m.z, -(m.rate+math.Sqrt(2*m.stream.Exponential()*variance))/variance, m.force)
	m.aim()
	m.work.Events++
}

// untilTurn returns when the first angle reaches an end of its range, and which that is.
func (m *mover) untilTurn() (time float64, angle int) {
	time = math.Inf(1)
	for _, k := range m.angles {
		speed, room := m.Velocity()[k], m.Position()[k]
		if speed > 0 {
			room = turn - room
		}
		if wait := max(0, room) / math.Abs(speed); wait < time {
			time, angle = wait, k
		}
	}
	return time, angle
}

// turn takes an angle to the other end of its range.
func (m *mover) turn(angle int) {
	m.Position()[angle] = math.Pi - math.Copysign(math.Pi, m.Velocity()[angle])
	m.Settle()
	m.evaluate()
}

// findBound bounds the rate up to a horizon, which it shortens until few proposals are expected. Any horizon gives a true bound.
func (m *mover) findBound(horizon float64) (float64, error) {
	const mostMass, shortest = 12, 1e-60
	for horizon > 0 {
		m.Bound(horizon, &m.rise)
		slope := m.rise.Slope + steps(&m.rise)/horizon
		if finite := !math.IsNaN(0 * (m.rate + m.rise.Jump + slope)); finite && mass(m.rate+m.rise.Jump, slope, horizon) <= mostMass {
			return horizon, nil
		}
		if horizon /= 2; horizon < shortest {
			return 0, errStuck
		}
	}
	m.rise = tape.Rise{}
	return 0, nil
}

func steps(r *tape.Rise) (sum float64) {
	for _, step := range r.Steps {
		sum += step
	}
	return sum
}

// nextReach guesses, from the last bound, a horizon that will seldom pass without a bounce.
func (m *mover) nextReach(horizon float64) float64 {
	const wanted = 3 // proposals
	slope := max(0, m.rise.Slope) + (steps(&m.rise)+2*m.rise.Jump)/horizon
	return min(engine.Arrival(m.rate, slope, wanted), 3*horizon)
}

// mass returns the integral of max(0, rate + slope·t) over a span.
func mass(rate, slope, span float64) float64 {
	switch end := rate + slope*span; {
	case rate >= 0 && end >= 0:
		return span * (rate + end) / 2
	case rate > 0:
		return -rate * rate / (2 * slope)
	case end > 0:
		return end * end / (2 * slope)
	}
	return 0
}

// travel moves up to the first bounce, which it finds by thinning, or else to the horizon. If that is the last, it need not look there.
//
// Lewis and Shedler (1979), "Simulation of nonhomogeneous Poisson processes by thinning".
func (m *mover) travel(horizon float64, last bool) (now float64, bounced bool, _ error) {
	for {
		next, bound := m.propose(now, horizon)
		m.Advance(next - now)
		if now = next; now == horizon && last {
			return now, false, nil
		}
		switch m.evaluate(); {
		case math.IsNaN(m.rate):
			return now, false, errStuck
		case m.rate > bound:
			return now, false, fmt.Errorf("the rate %.9g is above its bound %.9g, so rounding has swamped the model there: "+
				"if a recursion or an exponential explodes, bound its variables or start them nearer the answer, and otherwise centre and scale the data", m.rate, bound)
		case now == horizon:
			return now, false, nil
		case m.stream.Uniform()*bound < m.rate:
			m.bounce()
			return now, true, nil
		}
		m.work.Rejections++
	}
}

// propose returns the next point of a Poisson process at the bound's rate, or else the horizon, and the bound there.
// The bound starts from the true rate, so each rejection tightens it.
func (m *mover) propose(now, horizon float64) (time, bound float64) {
	const rounding = 1e-4
	r, left := &m.rise, m.stream.Exponential()
	bound = m.rate + r.Jump
	bound += rounding * (1 + math.Abs(m.rate) + r.Jump + math.Abs(r.Slope)*horizon)
	stage := tape.Stages - 1
	if steps(r) > 0 {
		stage = min(stage, int(now/horizon*tape.Stages))
	}
	for ; stage < tape.Stages; stage++ {
		end := horizon * float64(stage+1) / tape.Stages
		bound += (1 + rounding) * r.Steps[stage]
		span := max(0, end-now)
		within := mass(bound, r.Slope, span)
		if within > left {
			wait := min(span, engine.Arrival(bound, r.Slope, left))
			return min(horizon, now+wait), bound + r.Slope*wait
		}
		now, bound, left = end, bound+r.Slope*span, left-within
	}
	return horizon, bound
}
