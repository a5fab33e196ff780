package folder

import (
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"example.com/carom/internal/catalogue"
	"example.com/carom/restore"
)

// PhotometryName is the table of a run's regions.
const PhotometryName = "photometry.csv"

const photometryHeader = "name,sum,sum_sd,sum_lower,sum_upper,sum_mcse,mean,sd,lower,upper,area,cut,row,col,radius,top,left,rows,cols"

// volumeColumns follow those, for a volume.
const volumeColumns = ",plane,front,planes"

// AddPhotometry adds that table. A line has the place of a circle or of a rectangle, so it can be read as a catalogue.
func (f *Folder) AddPhotometry(regions []restore.Interval) {
	var table strings.Builder
	table.WriteString(photometryHeader)
	if regions[0].Planes > 0 {
		table.WriteString(volumeColumns)
	}
	table.WriteString("\n")
	for _, r := range regions {
		place := fmt.Sprintf(",,,%d,%d,%d,%d", r.Top, r.Left, r.Rows, r.Cols)
		if c := r.Circle; c.Radius > 0 {
			place = fmt.Sprintf("%v,%v,%v,,,,", c.Row, c.Col, c.Radius)
		}
		switch c := r.Circle; {
		case r.Planes == 0:
		case c.Sphere:
			place += fmt.Sprintf(",%v,,", c.Plane)
		case c.Radius > 0:
			place += ",,,"
		default:
			place += fmt.Sprintf(",,%d,%d", r.Front, r.Planes)
		}
		table.WriteString(catalogue.Cell(r.Name))
		for _, x := range []float64{r.Sum, r.SumSD, r.SumLower, r.SumUpper, r.SumMCSE, r.Mean, r.SD, r.Lower, r.Upper, r.Area} {
			if table.WriteString(","); !math.IsNaN(x) {
				fmt.Fprint(&table, x)
			}
		}
		fmt.Fprintf(&table, ",%t,%s\n", r.Cut, place)
	}
	text := table.String()
	if utf8.RuneCountInString(text) < len(text) {
		text = "\ufeff" + text // Excel takes a file for UTF-8 only by this mark
	}
	f.Add(PhotometryName, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}
