package fitsheader

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The keywords of a world coordinate system (WCS). A last letter names one of the alternate systems.
var (
	isWCS            = keys(`(CTYPE|CUNIT|CRPIX|CRVAL|CDELT|CROTA)\d[A-Z]? (CD|PC|PV)\d+_\d+[A-Z]? (CD|PC)00\d00\d [AB]P?_(ORDER|DMAX|\d+_\d+)`)
	isWCSDetail      = keys(`(WCSAXES|WCSNAME|LONPOLE|LATPOLE)[A-Z]? LONGPOLE PROJP\d PS\d_\d+[A-Z]?`)
	isCelestialFrame = keys(`(RADESYS|EQUINOX)[A-Z]? RADECSYS EPOCH`)

	axisKey   = regexp.MustCompile(`^(CTYPE|CRPIX|CRVAL|CDELT)(\d)([A-Z]?)$`)
	matrixKey = regexp.MustCompile(`^(CD|PC|LTM)(\d)_(\d)([A-Z]?)$`)
	sipKey    = regexp.MustCompile(`^[AB]P?_(\d+)_(\d+)$`)
)

// HasWCS reports whether any card places the pixels.
func (h Header) HasWCS() bool { return h.hasAny(isWCS) }

var oldMatrixKey = regexp.MustCompile(`^(CD|PC)(?:00(\d)00(\d)|0?(\d)_0?(\d))$`)

// modern respells the keywords of the standard's drafts, such as CD001002 and PC01_02, which readers still take.
func modern(key string) string { return oldMatrixKey.ReplaceAllString(key, "$1$2${4}_$3$5") }

// modernised returns the header followed by its old keywords under their modern names.
func (h Header) modernised() Header {
	all := slices.Clone(h)
	for _, card := range h {
		if key := Key(card); modern(key) != key {
			value, _, _ := parse(card)
			all = append(all, Card(modern(key), value))
		}
	}
	return all
}

// hasCD reports whether a system has a CD matrix, which then stands for both CDELT and PC.
func (h Header) hasCD(system string) bool {
	return slices.ContainsFunc([]string{"CD1_1", "CD1_2", "CD2_1", "CD2_2"}, func(key string) bool { return h.Has(key + system) })
}

// Step returns the size of a pixel along an axis, counted from 1, and its unit. It is 0 if the header gives none.
func (h Header) Step(axis int) (size float64, unit string) {
	h, n := h.modernised(), strconv.Itoa(axis)
	unit = h.Text("CUNIT" + n)
	if unit == "" && celestial.MatchString(h.Text("CTYPE"+n)) {
		unit = "deg"
	}
	mixed := []string{"1", "2"} // by any rotation
	if axis > 2 {
		mixed = []string{n}
	}
	for _, i := range mixed {
		identity := 0.0
		if i == n {
			identity = 1
		}
		switch element := i + "_" + n; {
		case h.hasCD(""):
			size = math.Hypot(size, h.Number("CD"+element, 0))
		case h.Has("CDELT"+n) || h.Has("PC"+n+"_"+n):
			size = math.Hypot(size, h.Number("CDELT"+i, 1)*h.Number("PC"+element, identity))
		}
	}
	return size, unit
}

var celestial = regexp.MustCompile(`^(RA--|DEC-|.LON|.LAT)-`)

// A Grid is a new set of pixels, which covers a part of an old one.
type Grid struct {
	// Origin is how many old pixels lie before the first new one, by axis.
	Origin []float64
	// Zoom is how many new pixels span an old one, along the first two axes.
	Zoom float64
}

func (g Grid) zoom(axis int) float64 {
	if axis <= 2 {
		return g.Zoom
	}
	return 1
}

func (g Grid) origin(axis int) float64 {
	if axis < 1 || axis > len(g.Origin) {
		return 0
	}
	return g.Origin[axis-1]
}

// place returns the new coordinate of an old one. The first pixel runs from 0.5 to 1.5.
func (g Grid) place(axis int, p float64) float64 {
	if g.zoom(axis) == 1 {
		return p - g.origin(axis)
	}
	return g.Zoom*(p-0.5-g.origin(axis)) + 0.5
}

var isOfDetectorGrid = keys(`(DATA|TRIM|BIAS|CCD|AMP|DET|ORIG)SEC[A-D]? CCDSUM CCDBIN[12] CCD[XY]BIN [XY]BINNING [XY]ORGSUBF`)

// Cropped leaves out the cards that tie the pixels to the detector's.
func (h Header) Cropped() Header { return h.Without(isOfDetectorGrid) }

// On returns the header of another grid, so that every point keeps its world coordinates in every system.
func (h Header) On(g Grid) Header {
	if g.zoom(1) != 1 || g.origin(1) != 0 || g.origin(2) != 0 {
		h = h.Cropped()
	}
	moved := slices.Clone(h)
	for k, card := range h {
		value, comment, _ := parse(card)
		x := number(value)
		if y := g.move(Key(card), x); y != x && !math.IsNaN(y-y) {
			moved[k] = Clean(NumberCard(Key(card), y) + " " + comment)
		}
	}
	for _, card := range h.modernised().defaults() {
		value, _, _ := parse(card)
		if x := g.move(Key(card), number(value)); x != number(value) {
			moved = append(moved, NumberCard(Key(card), x))
		}
	}
	return moved
}

// defaults returns the cards that the header's systems imply by leaving them out.
func (h Header) defaults() (implied Header) {
	seen := map[string]bool{}
	imply := func(key string, x float64) {
		if !seen[key] && !h.Has(key) {
			implied = append(implied, NumberCard(key, x))
		}
		seen[key] = true
	}
	for _, card := range h {
		if m := axisKey.FindStringSubmatch(Key(card)); m != nil && !seen["CRPIX"+m[2]+m[3]] {
			imply("CRPIX"+m[2]+m[3], 0)
			if !h.hasCD(m[3]) {
				imply("CDELT"+m[2]+m[3], 1)
			}
		}
	}
	if h.Has("LTV1") || h.Has("LTM1_1") { // IRAF's physical coordinates
		for _, axis := range []int{1, 2} {
			imply(fmt.Sprint("LTV", axis), 0)
			imply(fmt.Sprintf("LTM%d_%[1]d", axis), 1)
		}
	}
	return implied
}

var (
	isPixelSide = keys(`PIXSCALE PI?XSCAL[12] PIXELSCL CCDSCALE SECPIX[12]? [XY]PIXELSZ [XY]PIXSZ PIXSIZE[12]?`)
	isPixelArea = keys(`PIXAR_SR PIXAR_A2`)
)

// move returns the value that a keyword has on the grid.
func (g Grid) move(key string, x float64) float64 {
	whole := func(digits string) int { n, _ := strconv.Atoi(digits); return n }
	if m := axisKey.FindStringSubmatch(key); m != nil && m[1] == "CRPIX" {
		return g.place(whole(m[2]), x)
	} else if m != nil && m[1] == "CDELT" {
		return x / g.zoom(whole(m[2]))
	}
	if m := matrixKey.FindStringSubmatch(modern(key)); m != nil {
		row, col := g.zoom(whole(m[2])), g.zoom(whole(m[3]))
		return map[string]float64{"CD": x / col, "PC": x * (row / col), "LTM": x * row}[m[1]]
	}
	if m := sipKey.FindStringSubmatch(key); m != nil { // a polynomial from pixels to pixels
		return x * math.Pow(g.Zoom, float64(1-whole(m[1])-whole(m[2])))
	}
	switch {
	case key == "LTV1" || key == "LTV2":
		return g.place(whole(key[3:]), x)
	case key == "CNPIX1" || key == "CNPIX2": // the corner of a cut-out from a plate of the Digitized Sky Survey
		return g.Zoom * (x + g.origin(whole(key[5:])))
	case strings.HasSuffix(key, "_DMAX"):
		return x * g.Zoom
	case isPixelSide(key):
		return x / g.Zoom
	case isPixelArea(key):
		return x / (g.Zoom * g.Zoom)
	}
	return x
}
