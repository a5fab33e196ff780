package tiff

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"example.com/carom/imageio/internal/storage"
)

// describedAxes returns how ImageJ or tifffile says that so many frames are laid out. With no word from them, they are planes.
func (d *directory) describedAxes(frames int) storage.Axes {
	axes := d.tifffileAxes()
	if notes := d.imageJ; notes != "" {
		order := strings.ToUpper(notes.text("order")) // which Micro-Manager gives
		if !isAxisOrder(order) {
			order = "CZT"
		}
		for _, letter := range []byte(order) {
			if n, _ := notes.number(map[byte]string{'C': "channels", 'Z': "slices", 'T': "frames"}[letter]); n > 1 {
				axes = append(axes, storage.Axis{Kind: axisLetters[letter], Length: int(min(n, mostFrames))})
			}
		}
	}
	described, mixed := 1.0, false
	for _, a := range axes {
		described, mixed = described*float64(a.Length), mixed || a.Kind != storage.PlaneAxis
	}
	switch {
	case described == float64(frames):
		return axes
	case mixed: // some were taken out, and it is not known which
		return storage.Axes{{Kind: storage.UnknownAxis, Length: frames}}
	}
	return storage.Axes{{Kind: storage.PlaneAxis, Length: frames}}
}

var (
	tifffileShape   = regexp.MustCompile(`^\{.*"shape": \[([\d, ]+)\]`)
	tifffileLetters = regexp.MustCompile(`^\{.*"axes": "([A-Z]+)"`)
)

// tifffileLengths returns the shape of the array that tifffile wrote, if it did.
func (d *directory) tifffileLengths() (lengths []float64) {
	if match := tifffileShape.FindStringSubmatch(d.description()); match != nil {
		for text := range strings.SplitSeq(match[1], ", ") {
			length, _ := strconv.ParseFloat(text, 64)
			lengths = append(lengths, length)
		}
	}
	return lengths
}

// tifffileLayout returns the array's shape, and a letter for each axis if it has them.
func (d *directory) tifffileLayout() (lengths []float64, letters string) {
	lengths = d.tifffileLengths()
	if match := tifffileLetters.FindStringSubmatch(d.description()); match != nil && len(match[1]) == len(lengths) {
		letters = match[1]
	}
	return lengths, letters
}

// hasPlanesAsSamples reports whether a pixel's samples are the planes of a stack, as tifffile stores any three or four
// of them as colours. Unless its letters say so, they are planes only where a volume is wanted and there are no others.
func (d *directory) hasPlanesAsSamples() bool {
	const separate = 2
	lengths, letters := d.tifffileLayout()
	k, size := len(lengths)-3, d.size()
	own := []float64{float64(d.value(tagSamplesPerPixel, 1)), float64(size.Rows), float64(size.Cols)}
	if k < 0 || d.value(tagPlanar, 1) != separate || !slices.Equal(lengths[k:], own) {
		return false
	}
	if letters != "" && letters[k] != 'Q' && letters[k] != 'I' { // which stand for "unknown" and "sequence"
		return letters[k] == 'Z'
	}
	return d.Volume && d.next == 0 && d.describedFrames() == 1
}

// tifffileAxes returns those that lie beyond a directory's own. Without letters, they are taken as a .npy's would be.
func (d *directory) tifffileAxes() (axes storage.Axes) {
	lengths, letters := d.tifffileLayout()
	inner := 1.0
	for k, length := range slices.Backward(lengths) {
		if inner *= length; inner <= d.values() || length == 1 {
			continue
		}
		kind := []storage.AxisKind{storage.PlaneAxis, d.Outer, storage.UnknownAxis}[min(len(axes), 2)]
		if letters != "" {
			if named, ok := axisLetters[letters[k]]; ok {
				kind = named
			}
		}
		if slices.ContainsFunc(axes, func(a storage.Axis) bool { return a.Kind == kind }) {
			kind = storage.UnknownAxis
		}
		axes = append(axes, storage.Axis{Kind: kind, Length: int(min(length, mostFrames))})
	}
	return axes
}

var axisLetters = map[byte]storage.AxisKind{'Z': storage.PlaneAxis, 'C': storage.ChannelAxis, 'T': storage.TimeAxis}

func isAxisOrder(letters string) bool {
	return string(slices.Sorted(slices.Values([]byte(letters)))) == "CTZ"
}

// voxel returns the size that ImageJ's notes give, or else the resolution, unless that is so coarse as to be for printing.
func (d *directory) voxel() Voxel {
	const inch, centimetre, finestPrint = 2, 3, 20 // µm
	width, height := d.pixelSide(tagXResolution), d.pixelSide(tagYResolution)
	if notes := d.imageJ; notes.text("unit") != "" {
		unit := func(axis string) string { return unescape(cmp.Or(notes.text(axis+"unit"), notes.text("unit"))) }
		spacing, stated := notes.number("spacing")
		implied := !stated && notes.hasSlices() && notes.text(depthNote) == ""
		if implied {
			spacing = 1
		}
		return Voxel{
			Width:  storage.Measure{Size: width, Unit: unit("")},
			Height: storage.Measure{Size: height, Unit: unit("y")},
			Depth:  storage.Measure{Size: max(spacing, -spacing), Unit: unit("z")}, DepthImplied: implied,
		}
	}
	micrometres := map[int]float64{inch: 25400, centimetre: 1e4}[d.value(tagResolutionUnit, inch)]
	if width*micrometres < finestPrint {
		return Voxel{Width: storage.Measure{Size: width * micrometres, Unit: "um"}, Height: storage.Measure{Size: height * micrometres, Unit: "um"}}
	}
	return Voxel{}
}

// pixelSide keeps seven digits. Beyond those, writers' fractions are not exact.
func (d *directory) pixelSide(resolution uint64) float64 {
	side, _ := strconv.ParseFloat(fmt.Sprintf("%.7g", 1/d.ratio(resolution)), 64)
	return side
}

var javaEscape = regexp.MustCompile(`\\u[[:xdigit:]]{4}`)

// unescape decodes a value of ImageJ's notes, which are in Latin-1 with Java's escapes, or else in UTF-8.
func unescape(text string) string {
	if !utf8.ValidString(text) {
		text, _ = charmap.ISO8859_1.NewDecoder().String(text)
	}
	return javaEscape.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:], 16, 16)
		return string(rune(code))
	})
}

// escape keeps a value of ImageJ's notes on its line, and from being found as a key.
func escape(text string) string {
	var b strings.Builder
	for _, code := range utf16.Encode([]rune(text)) {
		if code < ' ' || code > '~' || code == '\\' || code == '=' {
			fmt.Fprintf(&b, `\u%04X`, code)
		} else {
			b.WriteByte(byte(code))
		}
	}
	return b.String()
}

// These keys are this package's own. They tell a picture's colours from three stains, and an unknown spacing from one of 1.
const colourNote, depthNote = "colours", "depth"
