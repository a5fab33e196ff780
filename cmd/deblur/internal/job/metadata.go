package job

import (
	"fmt"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/internal/fitsheader"
)

// contents say what each array of the results holds.
var contents = map[string]string{
	"mean": "the posterior mean", "sd": "the posterior standard deviation", "map": "the posterior mode",
	"lower": "the lower credible bound", "upper": "the upper credible bound", "mcse": "the Monte Carlo error of the mean",
}

// addArray adds a result in every format, with what still holds of the input's metadata.
func (j *Spec) addArray(out *folder.Folder, s *folder.Summary, name string, m *imageio.Image) {
	if j.Piece != nil { // the joined results have all that
		out.AddArray(name, m)
		return
	}
	labelled := *m
	labelled.Metadata = j.label(s, name)
	out.AddArray(name, &labelled, j.Extensions...)
}

func (j *Spec) label(s *folder.Summary, name string) imageio.Metadata {
	corner := j.Crop.core().Min()
	metadata := folder.Regridded(j.Metadata, fitsheader.Grid{Origin: []float64{float64(corner.X), float64(corner.Y), float64(corner.Z)}, Zoom: float64(j.Bin())})
	cards := fitsheader.Header(metadata.Cards).WithHistory(fmt.Sprintf("deblur %s: this is %s, from", s.Version, contents[name]))
	cards = cards.WithHistory(j.Command)
	if s.Quick() {
		cards = cards.WithHistory("It is an approximation, which was not sampled.")
	}
	if len(s.Merged) > 0 {
		cards = cards.WithHistory("and then " + s.Command)
	}
	if j.Bin() > 1 {
		cards = cards.WithHistory(fmt.Sprintf("Values are per pixel of the input: divide a sum by %d for its flux.", j.Bin()*j.Bin()))
	}
	if s.Pieces != nil {
		cards = cards.WithHistory(s.Pieces.Describe())
	}
	metadata.Cards = cards
	return metadata
}
