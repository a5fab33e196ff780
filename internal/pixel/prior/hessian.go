package prior

import "example.com/carom/internal/numeric/vec"

// Hessian returns Σ β·‖∇²x‖, the Frobenius norm of the second differences. It lets slopes through, which total
// variation would turn into steps (Lysaker, Lundervold and Tai, "Noise removal using fourth-order partial
// differential equation with applications to medical magnetic resonance images in space and time", 2003).
func Hessian(beta Weight) Norm { return Norm{Weight: beta, d: vec.SecondDifferences, edge: secondEdge} }
