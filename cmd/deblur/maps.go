package main

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
	"example.com/carom/internal/fitsheader"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
)

// readMaps reads those of some part of a picture, or of all if that is empty.
func (f *problemFlags) readMaps(r *request, whole imageio.Shape, part box.Box) error {
	for _, l := range f.levels(new(job.Spec)) {
		if l.file == "" {
			continue
		}
		l.reading = f.Reading.forCompanion(readingFlags{}, f.Input, l.file)
		bin := r.spec.BinOf(l.name)
		m, err := l.read(l.name, picture.FinerShape(whole, bin), picture.FinerBox(part, bin))
		if err != nil {
			return err
		}
		*l.name.In(&r.problem.Maps) = m
		r.spec.Warn(nameDoubt(l.name, fitsheader.Header(m.Metadata.Cards).Text("EXTNAME")))
	}
	return nil
}

// errorNames match the extensions in which pipelines keep each form of the errors.
var errorNames = map[folder.MapName]*regexp.Regexp{
	folder.SigmaMap:           regexp.MustCompile(`(?i)^(ERR(ORS?)?|SIG(MA)?|RMS|UNC|STDDEV)$`),
	folder.VarianceMap:        regexp.MustCompile(`(?i)^(VAR(IANCE)?(_.*)?|STAT)$`),
	folder.InverseVarianceMap: regexp.MustCompile(`(?i)^(WHT|WGT|WT|WEIGHTS?|IVAR|INVVAR|IVM)$`),
}

// nameDoubt returns a warning if a map of errors is named as one of another form, and otherwise "".
func nameDoubt(flag folder.MapName, extension string) string {
	for form, names := range errorNames {
		if errorNames[flag] != nil && form != flag && names.MatchString(extension) {
			return fmt.Sprintf("the map for --%s is an extension named %s: if it is what its name says, give it as --%s", flag, extension, form)
		}
	}
	return ""
}

// read returns a level's map, which is grey or has the shape's channels. A flat one serves every plane.
func (l level) read(name folder.MapName, want imageio.Shape, part box.Box) (*imageio.Image, error) {
	m, refusal, err := l.reading.asVolume(want.Planes > 1).readBeside(l.file, part, func(s imageio.Shape) error {
		if s.Rows != want.Rows || s.Cols != want.Cols || s.Planes > 1 && s.Planes != want.Planes {
			return fmt.Errorf("it is %s, and must be %s", picture.SizeText(s), picture.SizeText(want))
		}
		return nil
	})
	if m != nil && want.Channels == 1 && !part.Empty() && picture.IsGrey(m) { // as reading it whole would have found
		m.Channels = m.Channels[:1]
	}
	if m != nil && len(m.Channels) > want.Channels {
		refusal = errors.New("it is in colour, and the picture is grey")
	}
	switch {
	case refusal != nil:
		return nil, fmt.Errorf("the map of %s, %s: %w", name, l.file, refusal)
	case errors.Is(err, fs.ErrNotExist) && slices.Contains([]folder.MapName{folder.ExposureMap, folder.VarianceMap, folder.InverseVarianceMap}, name):
		return nil, usagef("--%s: must be a map, and %s is not a file", name, l.file)
	case errors.Is(err, fs.ErrNotExist):
		return nil, usagef("--%s: must be a positive number or a map, and %s is not a file", name, l.file)
	case err != nil:
		return nil, fmt.Errorf("the map of %s must be one plain image, such as a .npy or 'FILE[NAME]': %w", name, err)
	}
	if !part.Empty() {
		want.Planes = part.Dz()
	}
	return picture.InEveryPlane(m, want.Planes), nil
}
