package weights

import (
	"errors"
	"math"
	"slices"
)

// A Survey is all that an adaptation found of a picture as a whole. The picture's pieces take those
// numbers in place of their own, and so come to the same weights where they overlap.
type Survey struct {
	// Sigma is the first estimate of the noise, if it has one level. Spread is the range that the samplers must resolve.
	Sigma  float64 `json:"sigma"`
	Spread float64 `json:"spread"`
	// TypicalSigma is that of a typical observation, under any noise. Alphas are the channels' first weights.
	TypicalSigma float64   `json:"typical_sigma"`
	Alphas       []float64 `json:"alphas"`
	Features     features  `json:"features"`
	Rounds       []round   `json:"steps"`
	listed
}

// A round is one step of EM.
type round struct {
	Sigma float64 `json:"sigma"`
	// Lengths are by norm and channel. A round that is only settling has none.
	Lengths [][]lengthSummary `json:"lengths,omitempty"`
}

// A lengthSummary is of the lengths of one norm's differences in one channel.
type lengthSummary struct {
	// RawMedian, which only walls need, is from before they are averaged.
	RawMedian float64 `json:"raw_median,omitzero"`
	// Correlation is with the other channels' sum, and Contrast is their share of all.
	Correlation float64 `json:"correlation,omitzero"`
	Contrast    float64 `json:"contrast,omitzero"`
	// Median sets the floor, and Mean the rim's weights where there are no walls.
	Median float64 `json:"median"`
	Mean   float64 `json:"mean,omitzero"`
}

// settling is the number of rounds in which the first Gaussian finds the picture, and the weights wait.
const settling = 2

// newRound makes room for the n-th, from 0.
func newRound(n, channels, norms int) round {
	var r round
	for n >= settling && len(r.Lengths) < norms {
		r.Lengths = append(r.Lengths, make([]lengthSummary, channels))
	}
	return r
}

var errSurvey = errors.New("the survey is damaged, or is of another picture")

// check refuses a stored survey that does not have all the numbers for so many channels and norms.
func (s *Survey) check(channels, norms int) error {
	fits := len(s.Alphas) == channels && s.TypicalSigma > 0
	for n, r := range s.Rounds {
		want := newRound(n, channels, norms)
		fits = fits && slices.EqualFunc(r.Lengths, want.Lengths, func(a, b []lengthSummary) bool { return len(a) == len(b) })
	}
	if !fits {
		return errSurvey
	}
	return nil
}

// shared returns the whole's value of one of the survey's numbers. The whole records its own.
func (a *Adaptation) shared(finding *float64, own float64) float64 {
	if a.Follows {
		return *finding
	}
	if math.IsNaN(own - own) { // as of a blank picture
		own = 0
	}
	*finding = own
	return own
}
