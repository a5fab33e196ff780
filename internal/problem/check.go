package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/prior"
)

const (
	// largest keeps the summaries that are stored as float32 within its range.
	largest = 1e30
	// finest is the least length, as a share of the image's range, that the
	// samplers' float32 arithmetic resolves well.
	finest = 0x1p-20
)

// An extent is the least and the most of some numbers.
type extent struct{ low, high float64 }

var emptyExtent = extent{math.Inf(1), math.Inf(-1)}

func (e extent) with(x float64) extent { return extent{min(e.low, x), max(e.high, x)} }

// check refuses a problem that the samplers cannot take, and otherwise returns the range of values that
// they must resolve. It lets σ be unknown, and all of the prior's weights.
func (p *Problem) check() (spread float64, _ error) {
	if err := p.checkForm(); err != nil {
		return 0, err
	}
	if _, err := p.checkObservedSetting(p.exposure(), "zero or a positive number", isPositive); err != nil {
		return 0, err
	}
	if _, err := p.checkObservedSetting(p.background(), "a number", func(x float64) bool { return math.Abs(x) <= largest }); err != nil {
		return 0, err
	}
	signal, err := p.extentOf(p.signal())
	if err := cmp.Or(err, p.checkNoise()); err != nil {
		return 0, err
	}
	if p.positive() {
		signal = signal.with(0)
	}
	sigma, err := p.checkObservedSetting(p.sigma(), "a positive number", isPositive)
	if err == nil && p.Maps.Exposure != nil && p.sigma().given() {
		sigma, err = p.extentOf(p.flatFielded().Maps.Sigma)
	}
	if err != nil {
		return 0, err
	}
	var strongest setting
	for _, r := range p.regularisers() {
		weights, err := p.checkSetting(r.setting, p.resultsRule("zero or a positive number", largest))
		if err != nil {
			return 0, err
		}
		if weights.high > strongest.number {
			strongest = setting{r.name, weights.high, r.values}
		}
		if r.given() && r.norm(prior.Weight{}).Absolute() {
			signal = signal.with(0)
		}
	}
	if err := p.checkEdges(); err != nil {
		return 0, err
	}
	if strongest.number == 0 && p.hasPrior() {
		return 0, errors.New("the prior's maps are zero throughout, so the posterior is improper: give a weight")
	}
	if p.Noise == poisson { // each pixel is counted from zero, so its neighbours cost it no digits
		photon := p.photon()
		return photon, checkResolution(0, extent{photon, photon}, strongest)
	}
	spread = signal.high - signal.low
	return spread, checkResolution(spread, sigma, strongest)
}

func isPositive(x float64) bool { return x >= 1/largest && x <= largest }

func (p *Problem) hasPrior() bool { return slices.ContainsFunc(p.regularisers(), regulariser.given) }

func (p *Problem) checkForm() error {
	switch {
	case p.Observed == nil || p.PSF == nil || *p.PSF == (blur.PSF{}):
		return errors.New("a problem needs both Observed and PSF")
	case p.Boundary != blur.Free && p.Boundary != blur.Periodic:
		return fmt.Errorf("the boundary is %d, and must be blur.Free or blur.Periodic", p.Boundary)
	case p.Controls < 0 || p.Controls > withoutControls:
		return fmt.Errorf("the setting %d of Controls is unknown", p.Controls)
	case p.Upsample < 0 || p.Upsample > forward.MostBin:
		return fmt.Errorf("the upsampling is %d, and must be from 1 to %d", p.Upsample, forward.MostBin)
	case !(math.Abs(p.Offset) <= largest):
		return fmt.Errorf("the offset is %g, and must be a number", p.Offset)
	}
	rows, cols := p.Observed.Dims()
	if rows == 0 || cols == 0 {
		return errors.New("the image has no pixels")
	}
	depth, height, width := p.PSF.Size()
	return cmp.Or(p.checkVolume(), forward.CheckSizes(box.Pt(p.bin()*cols, p.bin()*rows/p.planes(), p.planes()), box.Pt(width, height, depth)))
}

func (p *Problem) checkVolume() error {
	const mostAspect = 100
	rows, _ := p.Observed.Dims()
	switch depth, _, _ := p.PSF.Size(); {
	case p.Planes == 0 && (depth > 1 || p.Aspect != 0):
		return errors.New("a PSF with planes, and an aspect, belong to a volume: give its Planes")
	case p.Planes < 0 || rows%p.planes() != 0:
		return fmt.Errorf("the image's %d rows are not %d planes", rows, p.Planes)
	case p.Aspect != 0 && !(p.Aspect >= 1.0/mostAspect && p.Aspect <= mostAspect):
		return fmt.Errorf("the aspect is %g, and must be from %g to %d", p.Aspect, 1.0/mostAspect, mostAspect)
	case p.Planes > 0 && p.Maps.EdgeDown != nil:
		return errors.New("a volume has no edges: leave their maps out")
	}
	return nil
}

// extentOf returns that of the observations.
func (p *Problem) extentOf(y mat.Matrix) (extent, error) {
	e := emptyExtent
	rows, cols := y.Dims()
	for i := range rows {
		for j := range cols {
			switch value := y.At(i, j); {
			case math.Abs(value) > largest:
				return e, fmt.Errorf("the image holds %g at %s: make it NaN if it is missing", value, p.describe(y, i, j))
			case !math.IsNaN(value):
				e = e.with(value)
			}
		}
	}
	if e == emptyExtent {
		return e, errors.New("the image has no observations: every pixel is NaN or masked")
	}
	return e, nil
}

// describe names a place in one of the problem's matrices.
func (p *Problem) describe(m mat.Matrix, row, col int) string {
	if rows, _ := m.Dims(); p.Planes > 1 {
		return fmt.Sprintf("plane %d, row %d, column %d", row/(rows/p.Planes), row%(rows/p.Planes), col)
	}
	return fmt.Sprintf("row %d, column %d", row, col)
}

func (p *Problem) checkEdges() error {
	// longest keeps a hundredth of the weight across an edge, whose inverse the mode's solver needs.
	const longest = 0.995
	down, across := p.Maps.EdgeDown, p.Maps.EdgeAcross
	if down == nil && across == nil {
		return nil
	}
	if down == nil || across == nil || !sameShape(down, across) {
		return errors.New("the edges need both of their maps, in one shape")
	}
	var lengths mat.Dense
	lengths.Apply(func(i, j int, d float64) float64 { return math.Hypot(d, across.At(i, j)) }, down)
	_, err := p.checkSetting(setting{name: "the edges' lengths", values: &lengths}, p.resultsRule(fmt.Sprint("at most ", longest), longest))
	return err
}

// checkResolution refuses what float32 cannot resolve. A σ or a weight that is zero stands in as one that would pass.
func checkResolution(spread float64, sigma extent, strongest setting) error {
	if sigma.high == 0 && strongest.number == 0 {
		return nil
	}
	sigmaName, weightName := "sigma", strongest.name
	if sigma.low < sigma.high {
		sigmaName = "the least of the map of sigma"
	}
	if strongest.values != nil {
		weightName = "the most of the map of " + weightName
	}
	weight := cmp.Or(strongest.number, 1/max(spread, sigma.low))
	switch least := cmp.Or(sigma.low, 1/weight); {
	case sigma.low != 0 && least < finest*spread:
		return fmt.Errorf("%s is %g, too small to resolve in an image of range %g: use at least %.2g",
			sigmaName, least, spread, 1.1*finest*spread)
	case 1/weight < finest*max(spread, least):
		return fmt.Errorf("%s is %g, too large to resolve at this image's range and noise: use at most %.2g",
			weightName, weight, 0.9/finest/max(spread, least))
	case least*weight < finest || weight < 1/largest:
		return fmt.Errorf("%s is %g, too small to resolve beside a sigma of %g: use at least %.2g",
			weightName, weight, least, max(1.1*finest/least, 1/largest))
	}
	return nil
}
