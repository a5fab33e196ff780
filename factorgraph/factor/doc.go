// Package factor has ready factors for a factorgraph.Graph, each with an exact
// event time or a proven bound. Values leave out normalising constants.
//
// Most take one input, which may be a sum, and so one factor serves several ends:
//
//	g.Add(factor.Gaussian{SD: 10}, a)                                 // a prior
//	g.Add(factor.Gaussian{SD: 1}, a.Minus(b))                         // a pairwise term
//	g.Add(factor.Gaussian{Mean: y, SD: 2}, factorgraph.Dot(row, xs))  // a linear observation
//	g.Add(factor.Laplace{Scale: 0.1}, a.Minus(b))                     // an absolute difference
package factor
