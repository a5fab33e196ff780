package chain

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
)

const (
	// leastWarmUp steps show a drift, and briefWarmUp a steep one, as a poor draw of an image would have.
	leastWarmUp, briefWarmUp = 20, 8
	// mostWarmUp ends the wait for an energy that never settles, as an improper posterior's does not.
	mostWarmUp = 1 << 16
)

// A warmUp, or burn-in, is the start of a chain, which no statistic counts. It ends
// when the sampler has been tuned and the energy has stopped drifting.
type warmUp struct {
	steps        int
	energies     []float64 // since the sampler was last out of tune
	nextLook     int
	settled, cut bool
}

func (w *warmUp) over() bool { return w.settled || w.cut }

func (w *warmUp) sync(c *codec.Codec) {
	codec.Natural(c, &w.steps, &w.nextLook)
	c.Bool(&w.settled, &w.cut)
	c.Slice(&w.energies)
}

func (w *warmUp) record(warmth engine.Warmth, late bool) {
	w.steps++
	if !warmth.Tuned {
		w.energies, w.nextLook = w.energies[:0], 0
	}
	w.energies = append(w.energies, warmth.Energy)
	least := leastWarmUp
	if warmth.NearDraw && warmth.Variables > fewVariables {
		least = briefWarmUp
	}
	if n := len(w.energies); n >= max(least, w.nextLook) {
		// Looks grow rarer, so that a slow drift gets few chances to pass by luck.
		w.settled, w.nextLook = steady(w.energies, warmth.Variables), n+n/4
	}
	w.cut = !w.settled && (late || w.steps >= mostWarmUp)
}

// steady compares the last two quarters of a series of energies. A drift alone
// would set their means 3.5 of a quarter's standard deviations apart, whatever its
// speed, and a dying oscillation would make the later one the calmer.
func steady(series []float64, variables int) bool {
	n, quarter := len(series), len(series)/4
	before := stat.Mean(series[n-2*quarter:n-quarter], nil)
	sdBefore := stat.StdDev(series[n-3*quarter:n-quarter], nil)
	last, sd := stat.MeanStdDev(series[n-quarter:], nil)
	// An energy at rest can wander this far more slowly than a quarter shows. Among
	// millions of variables, a drift can stand out from that and still matter to none.
	scale := max(sd, math.Sqrt(float64(variables))/2, float64(variables)/1000)
	brevity := min(1, float64(quarter)/(leastWarmUp/4)) // a shorter series may drift no faster
	return math.Abs(last-before) <= brevity*scale && sdBefore <= 3*scale
}
