package weights

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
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
	// Follows means that the survey was made before. Otherwise it has only its Sigma, Spread and Alphas, and the piece is the whole.
	Follows bool
	Piece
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
}

// An adapter holds the estimate on its way.
type adapter struct {
	Adaptation
	recipe
	frame    frame
	learners []*learner
	guards   []*wallGuard   // nil for a channel with no walls
	weights  [][]*mat.Dense // by channel and norm
	edges    *edges         // nil in a volume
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
		if err := s.step(env.UntilLate(ctx), &s.Survey.Rounds[n]); errors.Is(err, engine.ErrLate) {
			break // the weights change only after the last look at the context
		} else if err != nil {
			return Adapted{}, err
		}
	}
	s.Survey.Rounds = s.Survey.Rounds[:n]
	out := Adapted{Sigma: s.sigma, Complete: n == rounds, Survey: s.Survey}
	if s.edges != nil {
		out.Down, out.Across = s.edges.down, s.edges.across
	}
	for c, weights := range s.weights {
		weights = append(weights, nil)
		if guard := s.guards[c]; guard != nil && guard.gain > 0 && guard.rounds > 0 {
			weights[2] = cmp.Or(weights[2], s.frame.filled(0))
			guard.counterweight(weights[2].RawMatrix().Data, len(s.mixture) < 3)
		}
		out.Maps = append(out.Maps, Maps{weights[0], weights[1], weights[2]})
	}
	return out, nil
}

func (a Adaptation) begin(env engine.Env) (*adapter, error) {
	first := a.Channels[0].Data
	if !a.Follows {
		a.measureFeatures()
		a.Survey.TypicalSigma = first.Sigma
	}
	s := &adapter{Adaptation: a, recipe: a.Survey.Features.recipe(first.Positive, first.Volume()), frame: frameOf(first.Model), sigma: a.Survey.TypicalSigma}
	if err := a.Survey.check(len(a.Channels), len(s.mixture)); err != nil {
		return nil, err
	}
	if !first.Volume() {
		s.edges = &edges{s.frame.filled(0), s.frame.filled(0)}
	}
	for c, channel := range a.Channels {
		var norms []prior.Norm
		s.weights = append(s.weights, nil)
		for k, part := range s.mixture {
			s.weights[c] = append(s.weights[c], s.frame.filled(a.Survey.Alphas[c]*part.share/float64(1+k)))
			norms = append(norms, s.norm(c, k))
		}
		s.learners = append(s.learners, newLearner(env, channel.Data, s.sigma, norms...))
		s.learners[c].Normals = a.normals(channel.Model, env.Key)
		if s.guards = append(s.guards, nil); channel.Positive {
			s.guards[c] = newWallGuard(s.learners[c], s.frame, channel.Gain)
		}
	}
	return s, nil
}

func (s *adapter) norm(c, k int) prior.Norm {
	canvas := s.Channels[c].Canvas
	norm := s.mixture[k].norm(prior.Map(canvas, s.weights[c][k]))
	if s.edges == nil {
		return norm
	}
	return norm.Along(canvas, s.edges.down, s.edges.across)
}

// step improves each channel's Gaussian, and then the weights unless those are to wait.
func (s *adapter) step(ctx context.Context, r *round) error {
	moments, adapting := make([][]*prior.Moments, len(s.learners)), len(r.Lengths) > 0
	var squares, freedom float64
	for c, l := range s.learners {
		l.Degree = func(needed int) int {
			if !s.Follows {
				r.Degrees[c] = needed
			}
			return r.Degrees[c]
		}
		deviation, err := l.Step(ctx, l.mean)
		if err != nil {
			return err
		}
		if adapting && l.Positive {
			if err := s.guards[c].review(ctx, deviation); err != nil {
				return err
			}
		}
		for k := range s.mixture {
			moments[c] = append(moments[c], l.prior.Measure(k, l.mean, deviation))
		}
		if adapting && s.LeastSigma > 0 {
			residuals, left, err := l.residuals(ctx, deviation)
			if err != nil {
				return err
			}
			squares, freedom = squares+residuals, freedom+left
		}
	}
	if freedom > 1 {
		s.sigma = max(s.LeastSigma, s.learners[0].Unit*math.Sqrt(squares/freedom))
	}
	if s.sigma = s.shared(&r.Sigma, s.sigma); adapting {
		s.orient(moments)
		for k := range s.mixture {
			s.reweigh(k, moments, r.Lengths[k])
		}
	}
	for c, l := range s.learners {
		l.Gains[dataTerm] = float32(math.Pow(l.Unit/s.sigma, 2))
		for k := range s.mixture {
			l.prior.Reweigh(k, s.norm(c, k).Weight, moments[c][k])
		}
	}
	return nil
}

// orient turns the edges, if there are any, to those of the channels' means.
func (s *adapter) orient(moments [][]*prior.Moments) {
	if s.edges == nil {
		return
	}
	tensor := newStructureTensor(s.frame)
	for c, l := range s.learners {
		tensor.add(l.Differences(vec.FirstDifferences, l.mean), moments[c][0].Variances)
	}
	s.edges = new(tensor.edges())
}

// reweigh sets a norm's weights in every channel.
func (s *adapter) reweigh(k int, moments [][]*prior.Moments, whole []lengthSummary) {
	// The floor keeps flat parts from growing ever flatter. It comes from the median, as one star sets a mean.
	const floorOfMedian, floorOfSigma = 0.18, 0.02
	lengths := make([][]float64, len(s.learners))
	for c, l := range s.learners {
		m := moments[c][k]
		lengths[c] = s.frame.crop(func(at int) float64 { return l.Unit * math.Sqrt(m.Squares[at]+s.varianceShare*m.Variances[at]) })
		if l.Positive {
			s.guards[c].average(lengths[c], s.shared(&whole[c].RawMedian, roughMedian(lengths[c])), s.window)
		} else {
			s.frame.averageLengths(lengths[c], l.Model, s.window)
		}
	}
	s.shareEdges(lengths, whole)
	for c, e := range lengths {
		floor := max(s.Shortest, floorOfMedian*s.shared(&whole[c].Median, roughMedian(e))+floorOfSigma*s.sigma)
		guard := s.guards[c]
		if guard == nil { // a wall would lift a loose rim
			s.frame.loosenRim(e, s.shared(&whole[c].Mean, stat.Mean(e, nil)))
		}
		for at, length := range e {
			if length += floor; guard != nil {
				length = max(s.Shortest, length*guard.dimming[at])
			}
			s.weights[c][k].RawMatrix().Data[at] = s.mixture[k].share / length
		}
	}
}

// shareEdges draws each channel's lengths toward the others', at its own contrast, as far as
// they are alike: nearly all the way in a photograph, and hardly at all for unrelated stains.
func (s *adapter) shareEdges(lengths [][]float64, whole []lengthSummary) {
	if len(lengths) == 1 {
		return
	}
	common, others := make([]float64, len(lengths[0])), make([]float64, len(lengths[0]))
	for _, e := range lengths {
		floats.Add(common, e)
	}
	for c, e := range lengths {
		r := s.shared(&whole[c].Correlation, stat.Correlation(e, floats.SubTo(others, common, e), nil))
		contrast := s.shared(&whole[c].Contrast, floats.Sum(e)/floats.Sum(common))
		if r > 0 {
			floats.Scale(1-r*r, e)
			floats.AddScaled(e, r*r*contrast, common)
		}
	}
}

// roughMedian looks at some thousands of the values.
func roughMedian(values []float64) float64 {
	var s []float64
	for at := 0; at < len(values); at += len(values)/8192 | 1 {
		s = append(s, values[at])
	}
	slices.Sort(s)
	return s[len(s)/2]
}
