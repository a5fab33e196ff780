package main

import (
	"errors"
	"fmt"
	"strings"

	"example.com/carom/imageio"
)

// readingFlags say which of a file's numbers are the image, where the file leaves that open.
// The picture, the PSF and the mask each have a set.
type readingFlags struct {
	Page          count         `placeholder:"N" help:"The page to take from a stack${of}, counting from 1."`
	Labels        *labels       `placeholder:"ROWS,COLS" help:"Text${of}: how many of the first rows and columns of numbers are labels."`
	ExtraChannels imageio.Extra `placeholder:"USE" help:"TIFF and .npy${of}: what channels beyond RGB are: opacity, pages or ignore."`
	Stored        bool          `help:"TIFF${of}: take the stored numbers, with no calibration, palette or inversion."`
}

// needFile refuses flags for a file that was not given. They begin with prefix.
func (f readingFlags) needFile(prefix, file string) error {
	for _, flag := range []struct {
		name  string
		given bool
	}{{"page", f.Page != 0}, {"labels", f.Labels != nil}, {"extra-channels", f.ExtraChannels != imageio.ExtraAuto}, {"stored", f.Stored}} {
		if flag.given {
			return usagef("%s%s needs %s", prefix, flag.name, file)
		}
	}
	return nil
}

// readImage names the flag that settles a doubt about the file, from the same set as pageFlag.
func readImage(path, pageFlag string, f readingFlags, admit func(imageio.Shape) error) (*imageio.Image, error) {
	var refusal error
	m, err := imageio.Read(path, imageio.Options{
		Page: int(f.Page), Labels: (*imageio.Labels)(f.Labels), Extra: f.ExtraChannels, Stored: f.Stored,
		Admit: func(s imageio.Shape) error {
			refusal = admit(s)
			return refusal
		},
	})
	prefix := strings.TrimSuffix(pageFlag, "page")
	stack, isStack := errors.AsType[*imageio.StackError](err)
	doubt, inDoubt := errors.AsType[*imageio.LabelError](err)
	switch {
	case refusal != nil:
		err = fmt.Errorf("%s: %w", path, refusal)
	case isStack:
		err = fmt.Errorf("%s is a stack of %d images: pick one with %s N", path, stack.Pages, pageFlag)
	case inDoubt:
		err = fmt.Errorf("%w: add %slabels %v to leave those out, or %[2]slabels %[4]v if they are pixels",
			err, prefix, labels(doubt.Likely), labels(doubt.Certain))
	case errors.Is(err, imageio.ErrExtraChannels):
		err = fmt.Errorf("%w: pick one with %sextra-channels pages %s N, or add %[2]sextra-channels ignore or opacity",
			err, prefix, pageFlag)
	case errors.Is(err, imageio.ErrCalibration):
		err = fmt.Errorf("%w: convert it to 32 bits in ImageJ, or add %sstored to do without", err, prefix)
	}
	return m, err
}
