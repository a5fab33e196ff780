package prior

import "example.com/carom/internal/numeric/vec"

// L1 returns Σ w·|x|, which favours a picture that is mostly zero, such as stars on an empty sky
// (Tibshirani, "Regression shrinkage and selection via the lasso", 1996).
func L1(w Weight) Norm { return Norm{Weight: w, d: vec.Identity} }
