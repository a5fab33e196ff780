package main

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"example.com/carom/imageio"
	"example.com/carom/internal/footprint"
	"example.com/carom/internal/machine"
	"example.com/carom/internal/picture"
)

// The estimates of the memory that each command needs rest on this.
func init() {
	machine.ShrinkThreads()
	machine.PaceCollector()
}

type memoryFlag struct {
	Memory byteSize `placeholder:"SIZE" help:"The most memory to use, such as 800M or 4G. A new run that needs more is restored in overlapping pieces."`
}

// A byteSize is given with a unit, which is a power of 1024 however it is spelt, as in Slurm.
type byteSize int64

var sizeForm = regexp.MustCompile(`^(\d+\.?\d*|\.\d+) ?(?:([KMGT])I?)?B?$`)

func (b *byteSize) UnmarshalText(text []byte) error {
	match := sizeForm.FindStringSubmatch(strings.ToUpper(string(text)))
	if match == nil {
		return fmt.Errorf("must be a size such as 800M or 4G, not %q", text)
	}
	n, _ := strconv.ParseFloat(match[1], 64) // the pattern has checked it
	if match[2] != "" {
		n *= math.Pow(1024, float64(1+strings.Index("KMGT", match[2])))
	}
	if n <= machine.Overhead {
		return fmt.Errorf("must be a size above %s, with its unit as in 800M or 4G, not %q", machine.Bytes(machine.Overhead), text)
	}
	*b = byteSize(min(n, 1<<62))
	return nil
}

// affordValues refuses an image that would not fit in memory beside some more bytes.
func affordValues(s imageio.Shape, bytesEach float64, more int64) error {
	return footprint.Afford(picture.Count(s)*bytesEach+float64(more), "it", "", "crop it")
}

// affordDecoding refuses a file of which a whole plane must be read at once, if that is too much.
func affordDecoding(s imageio.Shape) error {
	s.Planes = 0
	return footprint.Afford(picture.Count(s)*footprint.Decoding, "it cannot be read in parts, so it", "", "save it as a plain TIFF, FITS or .npy")
}
