package chain

import (
	"math"
	"math/bits"
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/parallel"
)

// pilotDraws is how many draws are kept whole, to place the first bins.
const pilotDraws = 32

// histograms holds one histogram for each variable. Until the pilot is over, the
// counts hold the bits of the float32 draws instead.
type histograms struct {
	bins   int
	scales []binScale
	counts []uint32
}

// A binScale maps the whole line onto (−1, 1), which is cut into equal bins. They are
// finest near the centre, and no value is ever out of range.
type binScale struct{ centre, perUnit float32 }

func newBinScale(m moments) binScale {
	return binScale{float32(m.mean), float32(1 / max(2*math.Sqrt(m.variance), 1e-37))}
}

func (r binScale) position(x float64) float64 {
	z := float32(x-float64(r.centre)) * r.perUnit
	if z*z > 1e12 {
		return math.Copysign(1, float64(z))
	}
	return float64(z / float32(math.Sqrt(float64(1+z*z))))
}

func (r binScale) bin(x float64, bins int) int {
	return int(min(uint(bins-1), uint(int((r.position(x)+1)*float64(bins)/2))))
}

func (r binScale) value(position float64) float64 {
	return float64(r.centre) + position/math.Sqrt(max(1e-6, 1-position*position))/float64(r.perUnit)
}

// suits reports whether the scale is near enough to another that moving would only blur the counts.
func (r binScale) suits(ideal binScale) bool {
	return math.Abs(r.position(float64(ideal.centre))) < 0.35 && r.perUnit < 1.6*ideal.perUnit &&
		ideal.perUnit < 1.6*r.perUnit
}

const mostBins = 512

func newHistograms(variables int) histograms {
	bins := min(mostBins, max(pilotDraws, 1<<18/max(1, variables)))
	return histograms{bins, make([]binScale, variables), make([]uint32, variables*bins)}
}

func (h *histograms) sync(c *codec.Codec) {
	flat := make([]float32, 0, 2*parallel.Chunk)
	for scales := range slices.Chunk(h.scales, parallel.Chunk) {
		flat = flat[:0]
		for _, r := range scales {
			flat = append(flat, r.centre, r.perUnit)
		}
		c.Singles(flat)
		for i := range scales {
			scales[i] = binScale{flat[2*i], flat[2*i+1]}
		}
	}
	c.Counts(h.counts)
}

func (h *histograms) of(i int) []uint32 { return h.counts[i*h.bins:][:h.bins] }

// add counts the draws-th draw of the variables from first.
func (h *histograms) add(first int, sums []sums, values []float64, draws int) {
	switch {
	case draws <= pilotDraws:
		for i := range sums {
			h.of(first + i)[draws-1] = math.Float32bits(float32(values[i] - sums[i].origin))
		}
	case uint64(draws) <= math.MaxUint32:
		h.count(first, sums, values)
	}
	if draws >= pilotDraws && bits.OnesCount(uint(draws)) == 1 {
		for i := range sums {
			h.place(first+i, newBinScale(sums[i].plain(draws)), draws)
		}
	}
}

// count finds all the bins before it touches any, so that their cache misses overlap.
func (h *histograms) count(first int, sums []sums, values []float64) {
	var room [parallel.Chunk]int32
	bins, counts := room[:len(sums)], h.counts[first*h.bins:]
	for i, r := range h.scales[first:][:len(sums)] {
		bins[i] = int32(i*h.bins + r.bin(values[i]-sums[i].origin, h.bins))
	}
	for _, bin := range bins {
		counts[bin]++
	}
}

// place moves a variable's bins, if they need it.
func (h *histograms) place(i int, ideal binScale, draws int) {
	if draws > pilotDraws && h.scales[i].suits(ideal) {
		return
	}
	var room [mostBins]uint32
	moved := room[:h.bins]
	if draws == pilotDraws {
		for _, raw := range h.of(i)[:pilotDraws] {
			moved[ideal.bin(float64(math.Float32frombits(raw)), h.bins)]++
		}
	} else {
		h.rebin(moved, ideal, i, 0)
	}
	copy(h.of(i), moved)
	h.scales[i] = ideal
}

// rebin adds a variable's counts to bins on another scale, whose origin lies shift above its own.
func (h *histograms) rebin(dst []uint32, to binScale, i int, shift float64) {
	counts, half := h.of(i), float64(h.bins)/2
	var bin int
	var below, added uint32
	for k := range dst {
		at := float64(h.bins)
		if k+1 < len(dst) {
			at = (h.scales[i].position(to.value(2*float64(k+1)/float64(len(dst))-1)+shift) + 1) * half
		}
		for ; bin < min(int(at), h.bins-1); bin++ {
			below += counts[bin]
		}
		part := at - float64(bin)
		upTo := max(added, below+uint32(math.Round(float64(counts[bin])*part*(1+tilt(counts, bin)*(part-1)))))
		dst[k], added = dst[k]+upTo-added, upTo
	}
}

// tilt gives a bin a density of 1 + tilt·(2·part − 1), from its neighbours' counts.
func tilt(counts []uint32, bin int) float64 {
	rise := float64(counts[min(bin+1, len(counts)-1)]) - float64(counts[max(bin-1, 0)])
	return max(-1, min(1, rise/(4*max(1, float64(counts[bin])))))
}

// quantile returns the value below which the given share of the counts lies, if they all
// lie between low and high. It changes the counts.
func quantile(counts []uint32, r binScale, low, high, share float64) float64 {
	bins := float64(len(counts))
	first, last := r.bin(low, len(counts)), r.bin(high, len(counts))
	total := 0.0
	for bin, c := range counts {
		total += float64(c)
		if inside := max(first, min(last, bin)); inside != bin { // rebinning blurs counts across a wall
			counts[inside] += c
		}
	}
	bin, rest := first, share*total
	for ; bin < last && rest > float64(counts[bin]); bin++ {
		rest -= float64(counts[bin])
	}
	within, slope := min(1, rest/max(1, float64(counts[bin]))), 0.0
	if first < last {
		slope = tilt(counts[first:last+1], bin-first)
	}
	part := 2 * within / (1 - slope + math.Sqrt((1-slope)*(1-slope)+4*slope*within))
	// A wall cuts its bin short.
	from, to := max(float64(bin), (r.position(low)+1)*bins/2), min(float64(bin+1), (r.position(high)+1)*bins/2)
	return r.value(2*(from+part*(to-from))/bins - 1)
}
