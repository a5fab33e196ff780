// Package factorgraph describes a posterior as a sum of local terms:
//
//	π(x) ∝ exp(−Σ factor(inputs))
//
// where each input is a variable or a weighted sum of variables. [Graph.Factor] takes a term
// as a formula, from packages law and expr, and package auto samples the result. Package
// factor has ready factors for [Graph.Add]. A [Factor] of your own needs a value, a gradient, and one of
// four promises about its rate; package factortest checks them.
//
// The samplers cut a sparse graph into tiles that run in parallel, and learn each
// variable's scale during warm-up. A dense graph runs as one tile.
package factorgraph
