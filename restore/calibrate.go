package restore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/estimate/sensor"
	"example.com/carom/internal/estimate/subpixel"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/problem"
)

// Calibrate does all that needs neither a seed nor a limit on time, so that every run on one picture is left with one problem.
// In turn, it fills in the defaults, takes out the observations that the maps mark, looks for signs of a sensor's faults, decodes
// a gamma, finds the camera and drops the outliers. It changes nothing in the problem, but the fit shares its arrays. Workers is as in Settings.
func Calibrate(ctx context.Context, p Problem, workers int) (*Fit, error) {
	f, err := p.begin()
	if err == nil {
		err = f.readErrors()
	}
	if err != nil {
		return nil, err
	}
	f.inspectValues(p.Gamma)
	effort, stored := imaging.Effort{Workers: workers}, *f
	drop := f.sigmaPending()
	if p.Part != nil && p.Earlier != nil {
		f.follow(p.Earlier)
	}
	if err := f.linearise(ctx, p.Earlier != nil, effort); err != nil {
		return nil, err
	}
	switch {
	case p.Earlier == nil && (p.Unknown.Gain || p.Unknown.Offset):
		err = f.estimateCamera(ctx, p.Unknown, effort)
	case p.Earlier != nil && p.Part == nil:
		err = f.adopt(p.Earlier, p.Unknown)
		drop = err == nil && (p.Earlier.Outliers > 0 || drop && f.Fingerprint().Data != p.Earlier.Fingerprint().Data)
	}
	if err == nil && (p.Outliers == DropOutliers || p.Outliers == DefaultOutliers && drop) {
		err = f.dropOutliers(ctx, effort)
	}
	if err == nil && f.Positive && !p.Positive && f.Noise == Gaussian { // it is only a gamma's default
		err = f.reviewWall(ctx, p.Earlier, effort)
	}
	if err == nil && (p.Part == nil || p.Earlier == nil) { // parts share their noise
		err = f.inspectNoise(ctx, &stored, effort)
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// begin checks what package imaging cannot, and fills in the defaults.
func (p Problem) begin() (_ *Fit, err error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	if p.Gamma, err = p.Gamma.For(p.Observed); err != nil {
		return nil, err
	}
	psfs := slices.Clone(p.PSF)
	for c := 0; p.SharpenPSF && c < len(psfs); c++ {
		if psfs[c], err = subpixel.Sharpen(psfs[c]); err != nil {
			return nil, fmt.Errorf("in sharpening it, %w", err)
		}
	}
	f := &Fit{Observed: p.Observed, PSF: picture.Kernel(len(p.Observed.Channels), psfs), Model: p.Model, Maps: p.Maps, Part: p.Part}
	if f.Observed.Planes > 1 {
		f.Aspect = cmp.Or(f.Aspect, picture.Aspect(f.Observed.Metadata.Voxel, f.bin()))
	}
	if f.Noise == Poisson {
		f.Gain = cmp.Or(f.Gain, 1)
	}
	f.Positive = f.Positive || f.Noise == Poisson || f.Gamma != (Gamma{}) && !p.Signed
	switch {
	case f.Prior == Given && f.priorPending() && p.Earlier == nil:
		return nil, errors.New("the prior is Given, and has no weight: give one")
	case f.Beta != 0 || f.L1 != 0 || f.Maps.Alpha != nil || f.Maps.Beta != nil || f.Maps.L1 != nil:
		f.Prior = Given
	case f.Alpha != 0 || f.Prior == "" && !f.Positive:
		f.Prior = TV
	case f.Prior == "":
		f.Prior = Adaptive
	}
	f.chooseRim(p.Earlier)
	return f, nil
}

func (p *Problem) check() error {
	empty := func(m *imageio.Image) bool {
		return len(m.Channels) == 0 || slices.ContainsFunc(m.Channels, func(c *mat.Dense) bool { return c == nil || c.IsEmpty() })
	}
	uneven := func(m *imageio.Image) bool {
		rows, cols := m.Dims()
		return rows%max(1, m.Planes) != 0 || slices.ContainsFunc(m.Channels, func(c *mat.Dense) bool { r, k := c.Dims(); return r != rows || k != cols })
	}
	switch {
	case p.Observed == nil || empty(p.Observed) || len(p.PSF) == 0 || slices.ContainsFunc(p.PSF, func(h *blur.PSF) bool { return h == nil || *h == blur.PSF{} }):
		return errors.New("a problem needs both Observed and PSF")
	case uneven(p.Observed):
		return errors.New("the picture's channels must have one size, which is a whole number of planes")
	case len(p.PSF) > 1 && len(p.Observed.Channels) > 1 && len(p.PSF) != len(p.Observed.Channels):
		return fmt.Errorf("there are %d PSFs for %d colours: give one, or one for each", len(p.PSF), len(p.Observed.Channels))
	case p.Rim.Planes < 0 || p.Rim.Pixels < 0:
		return errors.New("a rim's limits must not be negative")
	case p.Noise != Gaussian && p.Noise != Poisson:
		return fmt.Errorf("the noise %q is unknown", p.Noise)
	case !slices.Contains([]Prior{"", TV, Adaptive, Given}, p.Prior):
		return fmt.Errorf("the prior %q is unknown", p.Prior)
	case p.Prior == Adaptive && !(&Fit{Model: p.Model, Maps: p.Maps}).priorPending():
		return errors.New("the adaptive prior finds its own weights, so a problem must have none")
	case p.Part != nil && (picture.Box(p.Part.Held).Size() != picture.Size(picture.ShapeOf(p.Observed)) || !picture.Box(p.Part.Core).In(picture.Box(p.Part.Held))):
		return errors.New("a part must hold just the observations, and its core")
	}
	rows, cols := p.Observed.Dims()
	for k, m := range slices.Concat(p.Maps.ofPrior(), p.Maps.ofSensor(), []**imageio.Image{&p.Maps.Sigma, &p.Maps.Variance, &p.Maps.InverseVariance}) {
		if *m == nil {
			continue
		}
		bin := 1
		if k < len(p.Maps.ofPrior()) {
			bin = p.bin()
		}
		if empty(*m) || uneven(*m) || len((*m).Channels) > 1 && len((*m).Channels) != len(p.Observed.Channels) {
			return errors.New("a map must be grey, or have the picture's colours")
		}
		if r, c := (*m).Dims(); r != bin*rows || c != bin*cols {
			return fmt.Errorf("a map has %d×%d values, and must have %d×%d", r, c, bin*rows, bin*cols)
		}
	}
	return nil
}

func (f *Fit) estimateCamera(ctx context.Context, unknown imaging.Unknowns, effort imaging.Effort) error {
	problems, err := f.problems()
	if err != nil {
		return err
	}
	camera, err := problem.EstimateCamera(ctx, problems, sensor.Unknowns(unknown), problem.Effort(effort))
	if err != nil {
		return err
	}
	if unknown.Gain {
		f.Gain, f.GainEstimated = rounded(camera.Gain), true
	}
	if unknown.Offset { // at the third digit of the gain, since four of its own could be many photons off
		unit := math.Pow10(int(math.Floor(math.Log10(f.Gain))) - 2)
		f.Offset, f.OffsetEstimated = picture.Rounded(math.Round(camera.Offset/unit)*unit, 14)+0, true // and not −0
	}
	if unknown.ReadNoise && camera.ReadNoise > 0 {
		f.ReadNoise, f.ReadNoiseEstimated = rounded(camera.ReadNoise), true
	}
	return nil
}

// rounded keeps four digits, so that an estimate can be typed in again.
func rounded(x float64) float64 { return picture.Rounded(x, 4) }

func (f *Fit) dropOutliers(ctx context.Context, effort imaging.Effort) error {
	problems, err := f.problems()
	if err != nil {
		return err
	}
	fr, clean, dropped := f.frame(), *f.Observed, map[box.Point]bool{}
	clean.Channels = slices.Clone(clean.Channels)
	var first box.Point
	for c, p := range problems {
		outliers, err := p.Outliers(ctx, problem.Effort(effort))
		if err != nil {
			return f.inChannel(c, err)
		}
		if len(outliers) > 0 {
			clean.Channels[c] = mat.DenseCopyOf(clean.Channels[c])
		}
		for _, at := range outliers {
			clean.Channels[c].Set(at.Y, at.X, math.NaN())
			if place := fr.observation(at.Y, at.X); place.In(fr.core) { // another part counts the rest
				if dropped[place] = true; len(dropped) == 1 {
					first = place
				}
			}
		}
	}
	if f.Observed, f.Screened, f.Outliers = &clean, true, len(dropped); f.Outliers > 0 {
		f.warn(Warning{Kind: OutliersDropped, Count: f.Outliers, At: fr.name(first)})
	}
	return nil
}
