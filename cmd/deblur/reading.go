package main

import (
	"errors"
	"fmt"
	"strings"

	"example.com/carom/imageio"
	"example.com/carom/internal/fitsheader"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
)

// readingFlags say which of a file's numbers are the image, where the file leaves that open.
// The picture, the PSF and the mask each have a set.
type readingFlags struct {
	Page          count    `placeholder:"N" help:"The page to take from a stack${of}, counting from 1."`
	Channel       count    `placeholder:"N" help:"The channel or colour to take${of}, counting from 1."`
	Timepoint     count    `placeholder:"N" help:"The timepoint to take${of}, counting from 1."`
	Labels        *labels  `placeholder:"ROWS,COLS" help:"Text${of}: how many of the first rows and columns of numbers are labels."`
	ExtraChannels extraUse `placeholder:"USE" help:"TIFF and .npy${of}: what channels beyond RGB are: opacity, pages or ignore."`
	Stored        bool     `help:"TIFF${of}: take the stored numbers, with no calibration, palette or inversion."`

	volume bool
	part   box.Box // or empty for the whole
}

// asVolume returns the flags for reading all of a file's planes, or else one.
func (f readingFlags) asVolume(volume bool) readingFlags {
	f.volume = volume
	return f
}

func (f readingFlags) options() imageio.Options {
	return imageio.Options{
		Page: int(f.Page), Channel: int(f.Channel), Timepoint: int(f.Timepoint), Volume: f.volume, Box: picture.Part(f.part),
		Labels: (*imageio.Labels)(f.Labels), Extra: imageio.Extra(f.ExtraChannels), Stored: f.Stored,
	}
}

// needFile refuses flags for a file that was not given. They begin with prefix.
func (f readingFlags) needFile(prefix, file string) error {
	for _, flag := range []struct {
		name  string
		given bool
	}{
		{"page", f.Page != 0}, {"channel", f.Channel != 0}, {"timepoint", f.Timepoint != 0},
		{"labels", f.Labels != nil}, {"extra-channels", f.ExtraChannels != 0}, {"stored", f.Stored},
	} {
		if flag.given {
			return usagef("%s%s needs %s", prefix, flag.name, file)
		}
	}
	return nil
}

func (f readingFlags) header(path string) (imageio.Header, error) {
	return imageio.ReadHeader(path, f.options())
}

// layout returns the axes of a whole file, whatever the flags pick. Colours count as channels.
func (f readingFlags) layout(path string) (imageio.StackError, error) {
	f.Page, f.Channel, f.Timepoint, f.volume = 0, 0, 0, false
	layout := imageio.StackError{Pages: 1, Planes: 1, Channels: 1, Timepoints: 1}
	h, err := f.header(path)
	if stack, ok := errors.AsType[*imageio.StackError](err); ok {
		layout, f.Page = *stack, 1
		h, err = f.header(path)
	}
	if layout.Channels == 1 {
		layout.Channels = h.Shape.Channels
	}
	return layout, err
}

// forCompanion completes the flags of a mask or a map: if it is laid out like the picture, the same image is picked of both.
func (f readingFlags) forCompanion(own readingFlags, input, path string) readingFlags {
	if f.picks() && !own.picks() && path != input {
		a, errA := f.layout(input)
		if b, errB := own.layout(path); errA == nil && errB == nil && a == b && a.Extensions == "" {
			own.Page, own.Channel, own.Timepoint = f.Page, f.Channel, f.Timepoint
		}
	}
	return own
}

// forPSF completes the flags of a PSF: if it has as many channels as the picture, the same one is picked of both.
func (f readingFlags) forPSF(own readingFlags, input, path string) readingFlags {
	if f.Channel != 0 && own.Channel == 0 && own.Page == 0 {
		a, errA := f.layout(input)
		if b, errB := own.layout(path); errA == nil && errB == nil && a.Channels == b.Channels {
			own.Channel = f.Channel
		}
	}
	return own
}

func (f readingFlags) picks() bool { return f.Page != 0 || f.Channel != 0 || f.Timepoint != 0 }

// readImage reads a file, unless admit refuses its shape. pageFlag says which set of flags is the file's.
func readImage(path, pageFlag string, f readingFlags, admit func(imageio.Shape) error) (*imageio.Image, error) {
	var refusal error
	options := f.options()
	options.Admit = func(s imageio.Shape) error {
		refusal = admit(s)
		return refusal
	}
	m, err := imageio.Read(path, options)
	if refusal != nil {
		return nil, fmt.Errorf("%s: %w", path, refusal)
	}
	return m, f.explain(err, path, pageFlag)
}

// readBeside reads a mask or a map, unless admit refuses its whole shape. Of a flat one, any part is taken from its one plane.
func (f readingFlags) readBeside(path string, part box.Box, admit func(imageio.Shape) error) (_ *imageio.Image, refusal, _ error) {
	h, err := f.header(path)
	if err != nil {
		return nil, nil, err
	}
	if refusal := admit(h.Shape); refusal != nil {
		return nil, refusal, nil
	}
	if f.part = part; h.Shape.Planes <= 1 && !part.Empty() {
		f.part = box.At(box.Pt(part.Min().X, part.Min().Y, 0), box.Pt(part.Dx(), part.Dy(), 1))
	}
	options := f.options()
	if !part.Empty() {
		options.Admit = affordDecoding
	}
	m, err := imageio.Read(path, options)
	return m, nil, err
}

// explain names the flag that settles a doubt about a file.
func (f readingFlags) explain(err error, path, pageFlag string) error {
	prefix := strings.TrimSuffix(pageFlag, "page")
	stack, isStack := errors.AsType[*imageio.StackError](err)
	doubt, inDoubt := errors.AsType[*imageio.LabelError](err)
	switch {
	case isStack:
		err = fmt.Errorf("%s %s: %s", path, strings.TrimPrefix(stack.Error(), "it "), f.stackCure(stack, path, prefix))
	case inDoubt:
		err = fmt.Errorf("%w: add %slabels %v to leave those out, or %[2]slabels %[4]v if they are pixels",
			err, prefix, labels(doubt.Likely), labels(doubt.Certain))
	case (errors.Is(err, imageio.ErrExtraChannels) || err != nil && f.Page > 1) && f.mayBePlanes(path):
		err = fmt.Errorf("%w. It may be a stack that tifffile stored as colours: take all its planes with --volume, or one with %schannel N", err, prefix)
		if errors.Is(err, imageio.ErrExtraChannels) {
			err = fmt.Errorf("%w. If it is a colour picture, add %sextra-channels ignore or opacity", err, prefix)
		}
	case errors.Is(err, imageio.ErrExtraChannels):
		err = fmt.Errorf("%w: pick one with %sextra-channels pages %s N, or add %[2]sextra-channels ignore or opacity",
			err, prefix, pageFlag)
	case errors.Is(err, imageio.ErrCalibration):
		err = fmt.Errorf("%w: convert it to 32 bits in ImageJ, or add %sstored to do without", err, prefix)
	}
	return err
}

// mayBePlanes reports whether a file's colours would be its planes, were it read as a volume.
func (f readingFlags) mayBePlanes(path string) bool {
	if f.volume {
		return false
	}
	flat, errFlat := readingFlags{}.header(path)
	stack, errStack := readingFlags{volume: true}.header(path)
	return errFlat == nil && errStack == nil && flat.Shape.Channels > stack.Shape.Channels && stack.Shape.Planes > 1 &&
		flat.Shape.Rows == stack.Shape.Rows && flat.Shape.Cols == stack.Shape.Cols
}

// colourDoubt returns a warning if a picture's colours may be planes, and otherwise "".
func (f readingFlags) colourDoubt(m *imageio.Image, path string) string {
	if len(m.Channels) == 1 || f.ExtraChannels != 0 || !f.mayBePlanes(path) {
		return ""
	}
	return "the file's three planes were taken for red, green and blue, as it declares, but tifffile declares that of any stack of three: " +
		"if they lie at different depths, add --volume"
}

// stackCure says how to pick from a stack, with flags that begin with prefix.
func (f readingFlags) stackCure(stack *imageio.StackError, path, prefix string) string {
	if stack.Extensions != "" {
		file, selector := fitsheader.SplitPath(path)
		named := file + "[NAME]"
		if selector.Section != "" {
			named += "[" + string(selector.Section) + "]"
		}
		if f.volume || f.Channel != 0 || f.Timepoint != 0 {
			return fmt.Sprintf("pick one as '%s'", named)
		}
		return fmt.Sprintf("pick one as '%s', or with %spage N", named, prefix)
	}
	var flags []string
	if stack.Channels > 1 {
		flags = append(flags, prefix+"channel N")
	}
	if stack.Timepoints > 1 {
		flags = append(flags, prefix+"timepoint N")
	}
	pick := "pick one with " + strings.Join(flags, " and ")
	switch {
	case f.volume && stack.Planes == 0:
		return "it does not say which are the planes of a volume, so save those as a stack of their own"
	case f.volume && stack.Planes == 1:
		return "if they are really planes, mark them as slices in ImageJ's Image > Properties, and otherwise " + pick
	case f.volume:
		return pick
	case stack.Planes == 1:
		return fmt.Sprintf("%s, or with %spage N", pick, prefix)
	}
	cure := "pick one with " + strings.Join(append(flags, prefix+"page N"), " and ")
	if stack.Planes > 1 {
		cure += ", or take all the planes with --volume"
	}
	return cure
}
