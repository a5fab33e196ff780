package weights

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/grid"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/pixel/prior"
)

// The adaptive prior gives each norm the weight share/e at each pixel, where e is the usual length of its
// differences there. That is what a Laplace law of the scale e has as its mean, so e is found by EM: it is set to
// a window's average of the posterior's lengths, again and again (Figueiredo, Bioucas-Dias and Nowak,
// "Majorization-minimization algorithms for wavelet-based image restoration", 2007).

// A Channel is one colour of a picture.
type Channel struct {
	Data
	Signal mat.Matrix // the observations, less their offset and background
}

// An Adaptation says what the weights must suit.
type Adaptation struct {
	Channels []Channel
	// LeastSigma, unless it is zero, lets σ be estimated too, from there up.
	LeastSigma float64
	// Shortest is the least 1/weight that the samplers resolve.
	Shortest float64
	// Follows means that the survey was made before. Otherwise it has only its Sigma, Spread and Alphas.
	Follows bool
	Survey  Survey
}

// Maps are the weights of a channel's frame. L1 may be nil.
type Maps struct{ Alpha, Beta, L1 *mat.Dense }

// Adapted is the prior that suits a picture.
type Adapted struct {
	Maps []Maps // by channel
	// Down and Across are the edge vectors, which the channels share. A volume has none.
	Down, Across *mat.Dense
	Sigma        float64
	Complete     bool
	Survey       Survey
	// Firsts are the channels' pictures under those weights.
	Firsts []precondition.First
}

// An adapter holds the estimate on its way.
type adapter struct {
	Adaptation
	recipe
	frame    frame
	learners []*learner
	observed []*observed
	guards   []*wallGuard     // nil for a channel with no walls
	weights  [][][]float32    // by channel and norm. They are lengths while they are being renewed
	tensor   *structureTensor // nil in a volume
	sigma    float64
}

// Run estimates the weights. If env runs late, it returns those that it has.
func (a Adaptation) Run(ctx context.Context, env engine.Env) (Adapted, error) {
	s, err := a.begin(env)
	if err != nil {
		return Adapted{}, err
	}
	n, rounds := 0, s.rounds
	if a.Follows {
		rounds = len(a.Survey.Rounds)
	}
	for ; n < rounds && !env.Late(); n++ {
		if !a.Follows {
			s.Survey.Rounds = append(s.Survey.Rounds, newRound(n, len(a.Channels), len(s.mixture)))
		}
		if err := s.step(env.UntilLate(ctx), &s.Survey.Rounds[n], n < 2*settling || (rounds-n)%2 == 1); errors.Is(err, engine.ErrLate) {
			break // the weights change only after the last look at the context
		} else if err != nil {
			return Adapted{}, err
		}
	}
	s.Survey.Rounds = s.Survey.Rounds[:n]
	out := Adapted{Sigma: s.sigma, Complete: n == rounds, Survey: s.Survey}
	if s.tensor != nil {
		out.Down, out.Across = s.frame.matrix(s.tensor.down), s.frame.matrix(s.tensor.across)
	}
	for c, weights := range s.weights {
		if guard := s.guards[c]; guard != nil && guard.gain > 0 && guard.rounds > 0 {
			weights = append(weights, s.frame.New())[:3]
			guard.counterweight(weights[2], len(s.mixture) < 3)
		}
		if err := s.learners[c].Solve(ctx, env, 2); err != nil {
			return Adapted{}, err
		}
		out.Firsts = append(out.Firsts, s.learners[c].First())
		s.learners[c], s.guards[c] = nil, nil // the maps need the room
		maps := Maps{Alpha: s.frame.matrix(weights[0]), Beta: s.frame.matrix(weights[1])}
		if len(weights) > 2 {
			maps.L1 = s.frame.matrix(weights[2])
		}
		out.Maps = append(out.Maps, maps)
	}
	return out, nil
}

func (a Adaptation) begin(env engine.Env) (*adapter, error) {
	first := a.Channels[0].Data
	if !a.Follows {
		a.measureFeatures()
		a.Survey.TypicalSigma = first.Sigma
	}
	s := &adapter{Adaptation: a, recipe: a.Survey.Features.recipe(first.Positive, first.Volume()), frame: frameOf(first.Model, env.Scheduler), sigma: a.Survey.TypicalSigma}
	if err := a.Survey.check(len(a.Channels), len(s.mixture)); err != nil {
		return nil, err
	}
	if !first.Volume() {
		s.tensor = newStructureTensor(s.frame)
	}
	for c, channel := range a.Channels {
		a.Channels[c].Signal = nil // the solvers need the room
		var norms []prior.Norm
		s.weights = append(s.weights, nil)
		for k, part := range s.mixture {
			weight := a.Survey.Alphas[c] * part.share / float64(1+k)
			s.weights[c] = append(s.weights[c], slices.Repeat([]float32{float32(weight)}, s.frame.Pixels()))
			if norms = append(norms, part.norm(prior.Varying(channel.Canvas, weight))); s.tensor != nil {
				norms[k] = norms[k].Along(channel.Canvas, nil, nil)
			}
		}
		s.learners, s.observed = append(s.learners, newLearner(env, channel.Data, s.sigma, norms...)), append(s.observed, s.frame.observedBy(channel.Model))
		if s.guards = append(s.guards, nil); channel.Positive {
			s.guards[c] = newWallGuard(s.learners[c], s.observed[c], channel.Gain)
		}
	}
	return s, nil
}

// step improves each channel's Gaussian, and then the weights unless those are to wait. The edges settle sooner, so not every step is turning them.
func (s *adapter) step(ctx context.Context, r *round, turning bool) error {
	adapting := len(r.Lengths) > 0
	turning = turning && adapting && s.tensor != nil
	var squares, freedom float64
	for c, l := range s.learners {
		err := l.step(ctx)
		if err == nil && adapting && l.Positive {
			err = s.guards[c].review(ctx)
		}
		if err == nil && adapting && s.LeastSigma > 0 {
			var residuals, left float64
			residuals, left, err = l.residuals(ctx)
			squares, freedom = squares+residuals, freedom+left
		}
		if err != nil {
			return err
		}
	}
	if freedom > 1 {
		s.sigma = max(s.LeastSigma, s.learners[0].Unit*math.Sqrt(squares/freedom))
	}
	s.sigma = s.shared(&r.Sigma, s.sigma)
	for k := range s.mixture {
		moments := make([][2][]float32, len(s.learners))
		for c, l := range s.learners {
			moments[c][0], moments[c][1] = l.Moments(k)
			if turning && k == 0 {
				s.tensor.add(l.Solver.Mean, moments[c][1])
			}
		}
		if adapting {
			s.reweigh(k, moments, r.Lengths[k])
		}
		for c, l := range s.learners {
			l.Prior.Refit(k, moments[c][0], moments[c][1])
		}
	}
	if turning {
		s.tensor.orient()
	}
	for _, l := range s.learners {
		if l.Gains[dataTerm] = float32(math.Pow(l.Unit/s.sigma, 2)); turning {
			l.Prior.Turn(s.frame.canvas, s.tensor.down, s.tensor.across)
		}
	}
	return nil
}

// reweigh sets a norm's weights in every channel, from its squares and its variances.
func (s *adapter) reweigh(k int, moments [][2][]float32, whole []lengthSummary) {
	// The floor keeps flat parts from growing ever flatter. It comes from the median, as one star sets a mean.
	const floorOfMedian, floorOfSigma = 0.18, 0.02
	lengths := make([][]float32, len(s.learners))
	for c, l := range s.learners {
		e, squares, variances, unit, share := s.weights[c][k], moments[c][0], moments[c][1], float32(l.Unit), float32(s.varianceShare)
		s.frame.eachRun(func(at, site, n int) {
			for j := range n {
				e[at+j] = unit * grid.Sqrt(squares[site+j]+share*variances[site+j])
			}
		})
		if lengths[c] = e; l.Positive {
			s.guards[c].averageApart(e, float32(s.shared(&whole[c].RawMedian, roughMedian(e))), s.window)
		} else {
			s.observed[c].averageLengths(e, s.window)
		}
	}
	s.shareEdges(lengths, whole)
	for c, e := range lengths {
		floor := float32(max(s.Shortest, floorOfMedian*s.shared(&whole[c].Median, roughMedian(e))+floorOfSigma*s.sigma))
		guard, share, shortest := s.guards[c], float32(s.mixture[k].share), float32(s.Shortest)
		if guard == nil { // a wall would lift a loose rim
			s.frame.loosenRim(e, s.shared(&whole[c].Mean, stat.Mean(sampleOf(e), nil)))
		}
		s.frame.Pass(len(e), func(from, to int) {
			for at := from; at < to; at++ {
				length := e[at] + floor
				if guard != nil {
					if length *= guard.dimming[at]; length < shortest {
						length = shortest
					}
				}
				e[at] = share / length
			}
		})
		s.learners[c].Prior.Reweigh(k, 1, s.frame.canvas, e)
	}
}

// shareEdges draws each channel's lengths toward the others', at its own contrast, as far as
// they are alike: nearly all the way in a photograph, and hardly at all for unrelated stains.
func (s *adapter) shareEdges(lengths [][]float32, whole []lengthSummary) {
	if len(lengths) == 1 {
		return
	}
	common := s.frame.New()
	for _, e := range lengths {
		vec.Blend(common, 1, common, 1, e, 0, e)
	}
	all := sampleOf(common)
	for c, e := range lengths {
		own := sampleOf(e)
		r := s.shared(&whole[c].Correlation, stat.Correlation(own, floats.SubTo(make([]float64, len(own)), all, own), nil))
		contrast := s.shared(&whole[c].Contrast, floats.Sum(own)/floats.Sum(all))
		if r > 0 {
			vec.Blend(e, float32(1-r*r), e, float32(r*r*contrast), common, 0, e)
		}
	}
}

// sampleOf takes some thousands of the values.
func sampleOf(values []float32) (s []float64) {
	for at := 0; at < len(values); at += len(values)/8192 | 1 {
		s = append(s, float64(values[at]))
	}
	return s
}

func roughMedian(values []float32) float64 {
	s := sampleOf(values)
	slices.Sort(s)
	return s[len(s)/2]
}
