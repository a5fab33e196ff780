package restore

import (
	"cmp"
	"math"
	"slices"

	"example.com/carom/internal/estimate/subpixel"
	"example.com/carom/internal/picture"
)

// checkRegions warns of sums whose intervals the prior makes too narrow.
func (r *Result) checkRegions(mean []float64) {
	if len(r.Regions) == 0 {
		return
	}
	for _, w := range []Warning{r.undetected(), r.onGlow(mean), r.unseen(mean), r.betweenPixels()} {
		if w.Count > 0 {
			r.warn(w)
		}
	}
}

// emptyNoise returns the variance of a typical observation with no source in it, and what each unit of light adds to that.
func (f *Fit) emptyNoise() (variance, gain float64) {
	sigma, read := picture.Typical(f.Sigma, f.Maps.Sigma), picture.Typical(f.ReadNoise, f.Maps.ReadNoise)
	exposure := cmp.Or(picture.Typical(1, f.Maps.Exposure), 1)
	gain = f.Gain / exposure
	return (sigma*sigma+read*read)/(exposure*exposure) + gain*picture.Typical(f.Background, f.Maps.Background), gain
}

// undetected counts the regions whose sums are far surer than their own noise. The adaptive prior
// has then taken them for empty, and would have done so with a faint source in them too.
func (r *Result) undetected() Warning {
	w := Warning{Kind: Undetected}
	floor, gain := r.Fit.emptyNoise()
	for k, region := range r.Regions {
		noise := math.Sqrt(gain*region.Sum + r.observations(r.apertures[k])*floor)
		if r.Fit.Prior == Adaptive && region.SumSD < noise/2 && w.count(region.Name) {
			w.Found, w.Assumed = noise, region.SumSD
		}
	}
	return w
}

// onGlow counts the small regions of a volume that hold a source on a glow which is not the background. The adaptive
// prior leaves the voxels round a source loose, the wall lifts them, and the glow further out pays for that.
func (r *Result) onGlow(mean []float64) Warning {
	const smallArea = 500 // a sphere of radius 5, which holds the glow that paid as well
	w := Warning{Kind: SourceOnGlow}
	if !r.volume || r.Fit.Prior != Adaptive || !r.Fit.Positive {
		return w
	}
	w.Found = slices.Sorted(slices.Values(mean))[len(mean)/2]
	for _, region := range r.Regions {
		if region.Area < smallArea*float64(r.bin*r.bin) && region.Mean > 2*w.Found && w.Found > region.SD {
			w.count(region.Name)
		}
	}
	return w
}

// unseen counts the regions that have most of their light under missing observations. The adaptive
// prior then guesses the source's shape, and is far too sure of the flux that goes with it.
func (r *Result) unseen(mean []float64) Warning {
	w := Warning{Kind: LightUnseen}
	if r.Fit.Prior != Adaptive || !r.Fit.Positive {
		return w
	}
	unseen, pixels := make([]float64, len(mean)), len(mean)/r.shape.Channels
	for at, x := range mean {
		if row, col := at%pixels/r.shape.Cols, at%r.shape.Cols; math.IsNaN(r.Signal.Channels[at/pixels].At(row/r.bin, col/r.bin)) {
			unseen[at] = x
		}
	}
	for k, region := range r.Regions {
		if r.apertures[k].mean(unseen) > region.Mean/2 {
			w.count(region.Name)
		}
	}
	return w
}

// betweenPixels counts the regions whose sums are biased by point sources that lie between the pixels' centres.
func (r *Result) betweenPixels() Warning {
	const notable = 0.75 // standard deviations, at which a 90% interval misses twice as often as it should
	w := Warning{Kind: BetweenPixels}
	if r.Fit.SharpenPSF || !r.Fit.Positive {
		return w
	}
	floor, gain := r.Fit.emptyNoise()
	for k, region := range r.Regions {
		excess, cell := 0.0, float64(r.bin*r.bin)
		for c, mean := range r.Mean.Channels {
			for at, share := range r.apertures[k].pixels() {
				p, found := subpixel.Find(mean, max(1, r.shape.Planes), at/r.shape.Cols, at%r.shape.Cols)
				if found && p.Flux/cell > region.SumSD { // a fainter one cannot matter, and noise makes many
					excess += share * p.Excess(r.problems[c].PSF, floor, gain) / cell
				}
			}
		}
		if score := excess / region.SumSD; score > notable {
			if w.Count++; score > w.Found {
				w.Region, w.Found, w.Share = region.Name, score, excess/region.Sum
			}
		}
	}
	return w
}
