package job

import (
	"cmp"
	"fmt"
	"math"
	"runtime/debug"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/report"
	"example.com/carom/imageio"
	"example.com/carom/internal/footprint"
	"example.com/carom/internal/machine"
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// joinedNames returns the files that a piece's whole picture may have.
func (j *Spec) joinedNames() []string {
	return append(folder.ResultNames(j.Sampler == restore.Mode, j.Extensions, j.Scales, false), folder.PhotometryName)
}

// addResults completes the summary, and adds it and the whole picture's results to a folder.
func (m *mosaic) addResults(out *folder.Folder, s *folder.Summary) error {
	room := float64(machine.Memory()) - machine.Overhead
	names := []string{"mean", "sd", "lower", "upper", "mcse"}
	if m.Sampler == restore.Mode {
		names = []string{"map"}
	} else if m.Quick {
		names = names[:4]
	}
	if err := m.measureSeams(s, names[0]); err != nil {
		return err
	}
	if err := m.addPictures(out, s, names[0]); err != nil {
		return err
	}
	for _, name := range names {
		out.AddStack(name, m.fine(name).stack(m.label(s, name)), m.Extensions...)
	}
	if m.Sampler != restore.Mode {
		if !m.Quick {
			out.AddStack("rhat", m.fine("rhat").stack(imageio.Metadata{}))
		}
		for _, side := range s.Scales {
			for _, name := range []string{"mean", "lower", "upper"} {
				l := m.coarse(name, side)
				out.AddStack(l.name, l.stack(imageio.Metadata{}))
			}
		}
		if len(s.Regions) > 0 {
			out.AddPhotometry(s.Regions)
		}
		if err := out.Wait(); err != nil { // the report needs the pictures' memory
			return err
		}
		debug.FreeOSMemory()
		page, err := m.page(*s, room)
		if err != nil {
			return err
		}
		out.Add("report.html", page.Write)
	}
	folder.AddJSON(out, folder.SummaryName, s)
	return nil
}

func (m *mosaic) coarse(name string, side int) layer {
	return layer{m, fmt.Sprint(name, "_", side), m.Bin(), side}
}

// sideFor returns that of the least squares whose means leave no more than so many values.
func sideFor(values, most float64) int {
	const fewest = 1 << 14
	return int(math.Ceil(math.Sqrt(values / max(most, fewest))))
}

// pictureSide returns that of the squares that a PNG must average, to fit in memory.
func (m *mosaic) pictureSide() int {
	shape := m.fine("").shape()
	shape.Planes = 0
	return sideFor(picture.Count(shape), (float64(machine.Memory())-machine.Overhead)/footprint.Pictures)
}

func (m *mosaic) addPictures(out *folder.Folder, s *folder.Summary, estimate string) error {
	side := m.pictureSide()
	if side > 1 {
		s.Pieces.PictureBin = side
		s.Warn(fmt.Sprintf("to fit in memory, the PNGs show the means of %d×%[1]d pixels: "+
			"the arrays hold them all, and so would the PNGs of deblur merge with more --memory", side))
	}
	projected, err := m.fine(estimate).projection(side, 0)
	if err != nil {
		return err
	}
	if m.addEstimate(out, s, estimate, projected); m.Sampler == restore.Mode {
		return nil
	}
	if err := out.Wait(); err != nil {
		return err
	}
	if projected, err = m.fine("sd").projection(side, m.reach(m.psf).Planes); err == nil {
		addSD(out, s, projected, m.reach(m.psf))
	}
	return err
}

// page bins the pictures as it reads them. A report could hold few more values in any case.
func (m *mosaic) page(s folder.Summary, room float64) (_ *report.Page, failure error) {
	const mostValues = 1 << 21
	whole, most := m.fine("").shape(), min(mostValues, room/footprint.Report)
	if m.Quick {
		most = min(most, quickReportValues(whole))
	}
	side := m.reportSide(whole, most)
	read := func(l layer, side int) *imageio.Image {
		image, err := l.overview(side)
		failure = cmp.Or(failure, err)
		return image
	}
	binned := func(name string, bin int) *imageio.Image {
		return read(layer{m, name, bin, 1}, max(1, side*bin/m.Bin()))
	}
	reach := m.reach(m.psf)
	p := &report.Page{
		Summary: &s, Whole: whole, Bin: side, Aspect: m.Aspect, BottomUp: m.Metadata.BottomUp, Rim: (max(reach.Rows, reach.Cols) + side - 1) / side,
		Mean: binned("mean", m.Bin()), SD: binned("sd", m.Bin()), Lower: binned("lower", m.Bin()), Upper: binned("upper", m.Bin()),
		Observed: binned(signalName, 1), Residuals: binned(residualsName, 1),
	}
	if !m.Quick {
		p.Draw = binned(drawName, m.Bin())
		for _, source := range m.Maps {
			*source.Name.In(&p.Maps) = binned(mapFile(source.Name), m.BinOf(source.Name))
		}
	}
	scales := s.Scales
	s.Scales = nil
	for _, scale := range scales {
		if lower := m.coarse("lower", scale); picture.Count(lower.shape()) <= most {
			if from, to := read(lower, 1), read(m.coarse("upper", scale), 1); failure == nil {
				s.Scales, p.CoarseWidths = append(s.Scales, scale), append(p.CoarseWidths, width(from, to))
			}
		}
	}
	if failure == nil {
		p.Mean.Depth, p.Observed.Depth = m.Depth, m.Depth
	}
	return p, failure
}
