package chain

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// leastESS is the fewest effective draws whose errors can be trusted.
const leastESS = 100

// A Fault is the kind of a warning, for a program to go by.
type Fault string

// The faults of a run.
const (
	Unsettled      Fault = "unsettled"       // warm-up ended early
	TooShort       Fault = "too-short"       // by its ESS or its R-hat
	Disagreeing    Fault = "disagreeing"     // the chains have different means
	SlowVariables  Fault = "slow-variables"  // some have not mixed
	Drifting       Fault = "drifting"        // some variables were, after warm-up
	DriftingEnergy Fault = "drifting-energy" // the log density was
	GaveUp         Fault = "gave-up"         // on the target for the ESS
	Hurried        Fault = "hurried"         // there was no time for two whole draws
)

// A warning says what is wrong, with which variables if it is only some, and what to do.
type warning struct {
	kind      Fault
	fault     string
	variables suspects
	cure      string
}

// WarningsNaming returns Warnings, with each variable that they cite called by name(index).
// It serves a model that has no Names, such as an image, whose pixels go by row and column.
func (r *Result) WarningsNaming(name func(variable int) string) (all []string) {
	for _, w := range r.warnings {
		all = append(all, w.text(name))
	}
	return all
}

func (w warning) text(name func(int) string) string {
	var names []string
	for _, s := range w.variables.worst {
		names = append(names, name(s.variable))
	}
	if more := w.variables.count - len(names); more > 0 {
		names = append(names, fmt.Sprintf("and %d more", more))
	}
	if len(names) == 0 {
		return w.fault + w.cure
	}
	return w.fault + " (" + strings.Join(names, "; ") + ")" + w.cure
}

func (r *Result) warn(w warning) {
	r.warnings, r.Faults = append(r.warnings, w), append(r.Faults, w.kind)
	r.Warnings = append(r.Warnings, w.text(r.name))
}

const runLonger = ", so run it for longer"

// warnOfFaults gives the warnings that the draws call for. settled is whether every chain's warm-up did.
func (r *Result) warnOfFaults(settled bool, d diagnosis) {
	if !settled {
		r.warn(warning{
			kind:  Unsettled,
			fault: "warm-up ended before the chain had settled, so the starting point may bias the result",
			cure:  ": run it afresh, with more time or from nearer the answer",
		})
	}
	r.warnIfShort()
	for _, w := range []warning{{
		Disagreeing, "the chains disagree about the means of some variables", d.variables.disagreeing,
		": run them for longer, and if that does not help, the posterior has several modes, whose weights the result does not know",
	}, {
		SlowVariables, "the run is too short for its slowest variables, whose means may be off by more than their errors say", d.variables.slow,
		": run it for longer, or try another sampler",
	}, {
		Drifting, "some variables were still drifting after warm-up, which biases their means and widths", d.variables.drifting,
		": run it afresh from nearer the answer, or for much longer",
	}} {
		if w.variables.count > 0 {
			r.warn(w)
		}
	}
	if !d.energy.mixed() {
		r.warn(warning{
			kind:  DriftingEnergy,
			fault: "the log density was still drifting after warm-up, or wanders too slowly for this run, so any mean or width may be off",
			cure:  ": run it for longer, or try another sampler",
		})
	}
}

func (r *Result) warnIfShort() {
	const (
		mostRHat = 1.1
		// Among thousands of variables, a few pass any threshold by chance.
		mostUnmixed = 0.05
	)
	unmixed := float64(floats.Count(func(rHat float64) bool { return rHat > mostRHat }, r.RHat)) / float64(len(r.RHat))
	switch {
	case r.PooledESS < leastESS || r.Draws < pilotDraws:
		r.warn(warning{kind: TooShort, cure: runLonger, fault: fmt.Sprintf(
			"the run is too short: its %d draws are worth about %.0f independent ones", r.Draws, r.PooledESS)})
	case unmixed > mostUnmixed:
		r.warn(warning{kind: TooShort, cure: runLonger, fault: fmt.Sprintf(
			"the run is too short: for %.0f%% of the variables its parts disagree (R-hat above %g)", 100*unmixed, mostRHat)})
	}
}

// warnOfShortfall is for a run that gave up on its target for the ESS.
func (r *Result) warnOfShortfall(target float64) {
	r.warn(warning{
		kind:  GaveUp,
		fault: fmt.Sprintf("the run gave up at an ESS of %.0f, since more draws were not bringing it to %g", r.PooledESS, target),
		cure:  ": check that the posterior is proper, or limit the run by draws or time to go on",
	})
}

// warnOfHurry is for a run whose fewest draws were cut short.
func (r *Result) warnOfHurry() {
	r.warn(warning{
		kind:  Hurried,
		fault: "the run ended before it had two whole draws, so the result is little more than its starting point, and the widths mean nothing",
		cure:  ": allow more time",
	})
}
