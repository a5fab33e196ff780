package main

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"example.com/carom/imageio"
	"example.com/carom/internal/machine"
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

// Bytes for each value. Reading may hold it as a float, and over three times as it is unpacked. Blurring takes a copy and a result.
const readingBytes, blurringBytes = 36, 16

// affordValues refuses an image that would not fit in memory beside some more bytes.
func affordValues(s imageio.Shape, bytesEach float64, more int64) error {
	need := float64(max(1, s.Planes))*float64(s.Rows*s.Cols)*float64(s.Channels)*bytesEach + float64(more) + machine.Overhead
	if room := float64(machine.Memory()); need > room {
		return fmt.Errorf("it needs about %s of memory, and %s is available: crop it", machine.Bytes(need), machine.Bytes(room))
	}
	return nil
}

// affordDecoding refuses a file of which a whole plane must be read at once, if that is too much.
func affordDecoding(s imageio.Shape) error {
	const decodingBytes = 18
	need := machine.Overhead + decodingBytes*float64(s.Rows)*float64(s.Cols)*float64(s.Channels)
	if room := float64(machine.Memory()); need > room {
		return fmt.Errorf("it cannot be read in parts, and needs about %s of memory where %s is available: save it as a plain TIFF, FITS or .npy",
			machine.Bytes(need), machine.Bytes(room))
	}
	return nil
}
