package engine

// StartingRise is how much energy each variable may gain on the way to a dispersed start.
// That is 25 standard deviations for one, and 3 for very many, whose warm-up costs more.
func StartingRise(variables int) float64 { return 4 + 300/float64(variables) }
