package weights

// listed is a survey of format 2, which has its numbers in the order in which they were needed.
type listed struct {
	Completed int       `json:"rounds,omitzero"`
	Findings  []float64 `json:"findings,omitzero"`
}

// Migrate gives names to the numbers of a survey that was read from format 2, and leaves any other as it is.
// It takes the picture's number of channels, whether its pixels are positive, and whether it has several planes.
func (s *Survey) Migrate(channels int, positive, volume bool) error {
	if s.Findings == nil {
		return nil
	}
	rest, short := s.Findings, false
	next := func() (x float64) {
		if short = len(rest) == 0; !short {
			x, rest = rest[0], rest[1:]
		}
		return x
	}
	named := Survey{Sigma: next(), Spread: next(), Features: features{next(), next(), next()}, TypicalSigma: next()}
	for range channels {
		named.Alphas = append(named.Alphas, next())
	}
	norms := len(named.Features.recipe(positive, volume).mixture)
	for n := 0; n < s.Completed && !short; n++ {
		r := newRound(n, channels, norms)
		for range channels { // the degrees of its series
			next()
		}
		r.Sigma = next()
		for _, lengths := range r.Lengths {
			for c := 0; c < channels && positive; c++ {
				lengths[c].RawMedian = next()
			}
			for c := 0; c < channels && channels > 1; c++ {
				lengths[c].Correlation, lengths[c].Contrast = next(), next()
			}
			for c := range lengths {
				if lengths[c].Median = next(); !positive {
					lengths[c].Mean = next()
				}
			}
		}
		named.Rounds = append(named.Rounds, r)
	}
	if short || len(rest) > channels { // a round that ran out of time leaves its degrees
		return errSurvey
	}
	*s = named
	return nil
}
