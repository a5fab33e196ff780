package chain

import (
	"encoding/binary"
	"math"
	"math/bits"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
)

// pilotDraws is how many draws it takes for histograms and tests of mixing to say anything.
const pilotDraws = 32

// histograms holds one histogram for each variable. The first draws are a pilot, which places the
// bins. Until it is over, the counts hold those draws instead, as the upper halves of float32 values.
type histograms struct {
	counts
	centres, perUnits []float32 // of their binScales
}

// A binScale maps the whole line onto (−1, 1), which is cut into equal bins. They are
// finest near the centre, and no value is ever out of range.
type binScale struct{ centre, perUnit float32 }

func newBinScale(m moments) binScale {
	return binScale{float32(m.mean), float32(1 / max(2*math.Sqrt(m.variance), 1e-37))}
}

func (r binScale) position(x float64) float64 {
	return float64(vec.Squeeze(float32(x-float64(r.centre)) * r.perUnit))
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

const leastBins, mostBins = 32, 512

func newHistograms(variables int) histograms {
	bins := min(mostBins, max(leastBins, 1<<18/max(1, variables)))
	return histograms{newCounts(variables, bins), make([]float32, variables), make([]float32, variables)}
}

func (h *histograms) scale(i int) binScale { return binScale{h.centres[i], h.perUnits[i]} }

func (h *histograms) setScale(i int, r binScale) { h.centres[i], h.perUnits[i] = r.centre, r.perUnit }

// pilot returns the number of the pilot's draws, which is a power of two.
func (h *histograms) pilot() int {
	if h.bins < 2*pilotDraws {
		return leastBins / 2
	}
	return pilotDraws
}

func (h *histograms) pilotOf(i int) []byte {
	d, at := h.locate(i)
	return (*d)[0][at:][:2*h.pilot()]
}

func shorten(x float32) uint16 { return uint16((math.Float32bits(x) + 1<<15) >> 16) }

func lengthen(short []byte) float32 {
	return math.Float32frombits(uint32(binary.LittleEndian.Uint16(short)) << 16)
}

func (h *histograms) sync(c *codec.Codec, s *sums, draws int) {
	if !c.Since(2) {
		h.readFormat1(c, s, draws)
		return
	}
	c.Singles(h.centres)
	c.Singles(h.perUnits)
	h.counts.sync(c)
}

// readFormat1 reads counts of four bytes. They hold whole float32 draws until there are pilotDraws.
func (h *histograms) readFormat1(c *codec.Codec, s *sums, draws int) {
	scale := make([]float32, 2)
	for i := range h.centres {
		c.Singles(scale)
		h.setScale(i, binScale{scale[0], scale[1]})
	}
	stored, counted := make([]uint32, h.bins), make([]uint32, h.bins)
	for i := 0; i < len(h.centres) && c.Reading(); i++ {
		c.Counts(stored)
		switch {
		case draws >= pilotDraws:
			h.store(i, stored)
		case draws >= h.pilot():
			h.setScale(i, newBinScale(s.plain(i, draws)))
			clear(counted)
			for _, raw := range stored[:draws] {
				counted[h.scale(i).bin(float64(math.Float32frombits(raw)), h.bins)]++
			}
			h.store(i, counted)
		default:
			for k, raw := range stored[:draws] {
				binary.LittleEndian.PutUint16(h.pilotOf(i)[2*k:], shorten(math.Float32frombits(raw)))
			}
		}
	}
}

// add counts the draws-th draw of a chunk's variables, and destroys its offsets from their origins.
func (h *histograms) add(chunk int, offsets []float32, s *sums, draws int) {
	switch {
	case draws <= h.pilot():
		pilots, bins := h.chunks[chunk][0][2*(draws-1):], h.bins
		for i, x := range offsets {
			binary.LittleEndian.PutUint16(pilots[i*bins:], shorten(x))
		}
	case uint64(draws) <= math.MaxUint32:
		h.count(chunk, offsets)
	}
	if draws == h.pilot() {
		h.endPilot(chunk, offsets, s)
	} else if draws > h.pilot() && bits.OnesCount(uint(draws)) == 1 {
		h.follow(chunk*parallel.Chunk, len(offsets), s, draws)
	}
}

func (h *histograms) count(chunk int, offsets []float32) {
	vec.Bin(offsets, parallel.ChunkOf(h.centres, chunk), parallel.ChunkOf(h.perUnits, chunk), h.bins)
	h.chunks[chunk].increment(offsets, h.bins)
}

// endPilot places the bins of a chunk's variables, with room for a number of each, and counts the pilot's draws.
func (h *histograms) endPilot(chunk int, room []float32, s *sums) {
	const group = 256 // variables, whose pilots fit the nearest cache
	var copied [group * 2 * pilotDraws]byte
	for from, size := 0, 2*h.pilot(); from < len(room); from += group {
		first, offsets := chunk*parallel.Chunk+from, room[:min(group, len(room)-from)]
		for k := range offsets {
			h.setScale(first+k, newBinScale(s.plain(first+k, h.pilot())))
			copy(copied[k*size:], h.pilotOf(first+k))
		}
		counts := digits{h.chunks[chunk][0][from*h.bins:][:len(offsets)*h.bins]} // so few draws need no other digit
		clear(counts[0])
		for at := 0; at < size; at += 2 {
			for k := range offsets {
				offsets[k] = lengthen(copied[k*size+at:])
			}
			vec.Bin(offsets, h.centres[first:], h.perUnits[first:], h.bins)
			counts.increment(offsets, h.bins)
		}
	}
}

// follow moves the bins of n variables from first, where they no longer suit the draws.
func (h *histograms) follow(first, n int, s *sums, draws int) {
	var room [2][mostBins]uint32
	for i := first; i < first+n; i++ {
		if ideal, moved := newBinScale(s.plain(i, draws)), room[0][:h.bins]; !h.scale(i).suits(ideal) {
			clear(moved)
			rebin(moved, ideal, h.load(room[1][:], i), h.scale(i), 0)
			h.store(i, moved)
			h.setScale(i, ideal)
		}
	}
}

// rebin adds counts to bins on another scale, whose origin lies shift above their own.
func rebin(dst []uint32, to binScale, counts []uint32, from binScale, shift float64) {
	half := float64(len(counts)) / 2
	var bin int
	var below, added uint32
	for k := range dst {
		at := float64(len(counts))
		if k+1 < len(dst) {
			at = (from.position(to.value(2*float64(k+1)/float64(len(dst))-1)+shift) + 1) * half
		}
		for ; bin < min(int(at), len(counts)-1); bin++ {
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
