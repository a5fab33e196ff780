package job

import (
	"fmt"
	"math"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/piece"
	"example.com/carom/restore"
)

// seamSums are the sums of squares behind a folder.Disagreement.
type seamSums struct{ values, gap, measured, monteCarlo float64 }

func (t seamSums) plus(u seamSums) seamSums {
	return seamSums{t.values + u.values, t.gap + u.gap, t.measured + u.measured, t.monteCarlo + u.monteCarlo}
}

func (t seamSums) disagreement() folder.Disagreement {
	rms := func(squares float64) float64 { return math.Sqrt(squares / max(1, t.values)) }
	return folder.Disagreement{Gap: rms(t.gap), Measured: rms(t.measured), MonteCarlo: rms(t.monteCarlo)}
}

// excess is above 1 if what Monte Carlo error does not explain is larger than that error, by more than chance.
func (t seamSums) excess() float64 {
	const neighbours = 8 // about so many values share their errors
	return t.measured / t.monteCarlo / 2 / (1 + 3*math.Sqrt(2*neighbours/t.values))
}

// measureSeams compares what the pieces on the two sides of each make of it, and warns if they disagree.
func (m *mosaic) measureSeams(s *folder.Summary, estimate string) error {
	var all, worst seamSums
	var at piece.Seam
	for seam := range m.plan.Seams {
		if !m.folders[seam.First].hasResults() || !m.folders[seam.Second].hasResults() {
			continue
		}
		t, err := m.measure(seam, estimate)
		if err != nil {
			return err
		}
		if all = all.plus(t); t.monteCarlo > 0 && (worst.values == 0 || t.excess() > worst.excess()) {
			worst, at = t, seam
		}
	}
	s.Pieces.Seams, s.Pieces.WorstSeam = all.disagreement(), worst.disagreement()
	if d := s.Pieces.WorstSeam; worst.excess() > 1 {
		wider := folder.Join(m.list(m.plan.Margin.Mul(2)), ",")
		s.Warn(fmt.Sprintf("pieces %d and %d differ by %.0f%% of a standard deviation along their seam, from %s, "+
			"where Monte Carlo error explains %.0f%%: run again with --margin %s, or with more memory",
			at.First+1, at.Second+1, 100*d.Measured, m.place(picture.Finer(at.Min(), m.Bin())), 100*d.MonteCarlo, wider))
	}
	return nil
}

func (m *mosaic) measure(seam piece.Seam, estimate string) (t seamSums, _ error) {
	var sides [][2][]float64
	names := []string{estimate, "sd", "mcse"}
	if m.Sampler == restore.Mode || m.Quick {
		names = names[:1]
	}
	for _, name := range names {
		var pair [2][]float64
		for side, k := range []int{seam.First, seam.Second} {
			l := m.fine(name)
			values, err := l.from(m.folders[k], l.onGrid(seam.Box))
			if err != nil {
				return t, err
			}
			pair[side] = picture.Values(values)
		}
		sides = append(sides, pair)
	}
	for at, x := range sides[0][0] {
		squares := func(pair [2][]float64) float64 { return pair[0][at]*pair[0][at] + pair[1][at]*pair[1][at] }
		one := seamSums{values: 1, gap: math.Pow(x-sides[0][1][at], 2)}
		if len(names) > 1 {
			variance := squares(sides[1]) / 2
			one.measured, one.monteCarlo = one.gap/variance, squares(sides[2])/variance
		}
		if !math.IsNaN(0 * (one.gap + one.measured + one.monteCarlo)) {
			t = t.plus(one)
		}
	}
	return t, nil
}
