// Package fitsheader handles the parts of FITS that results carry on from their input: cards, world coordinates and FILE[NAME].
//
// The reference is the FITS Standard, version 4.0.
package fitsheader

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A file is made of blocks, and a header of cards, of so many bytes.
const BlockSize, CardSize = 2880, 80

// A Header is a list of cards, without their trailing spaces and without END. No method changes one in place.
type Header []string

// Key returns a card's keyword.
func Key(card string) string { return strings.ToUpper(strings.TrimSpace(card[:min(len(card), 8)])) }

// parse returns a card's value, without its quotes, and its comment from the slash on.
func parse(card string) (value, comment string, ok bool) {
	if len(card) < 9 || card[8] != '=' {
		return "", "", false
	}
	rest := strings.TrimSpace(card[9:])
	if match := quoted.FindStringSubmatch(rest); match != nil {
		return strings.TrimSpace(strings.ReplaceAll(match[1], "''", "'")), strings.TrimSpace(match[2]), true
	}
	value, _, _ = strings.Cut(rest, "/")
	return strings.TrimSpace(value), rest[len(value):], true
}

var quoted = regexp.MustCompile(`^'((?:[^']|'')*)'?(.*)`)

func (h Header) index(key string) int {
	return slices.IndexFunc(h, func(card string) bool { return len(card) > 8 && card[8] == '=' && Key(card) == key })
}

// Has reports whether a keyword has a value.
func (h Header) Has(key string) bool { return h.index(key) >= 0 }

// Text returns the first value of a keyword, or "".
func (h Header) Text(key string) (value string) {
	if k := h.index(key); k >= 0 {
		value, _, _ = parse(h[k])
	}
	return value
}

// Number returns the first value of a keyword, which is NaN if it is not a number.
func (h Header) Number(key string, absent float64) float64 {
	if !h.Has(key) {
		return absent
	}
	return number(h.Text(key))
}

func number(text string) float64 {
	x, err := strconv.ParseFloat(strings.Replace(strings.ToUpper(text), "D", "E", 1), 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// Card returns a card whose value is a logical or a number, already spelt out.
func Card(key, value string) string { return fmt.Sprintf("%-8s= %20s", key, value) }

// NumberCard returns a card with all the digits of a real number.
func NumberCard(key string, x float64) string {
	text := strconv.FormatFloat(x, 'G', -1, 64)
	if mantissa, _, _ := strings.Cut(text, "E"); !strings.Contains(mantissa, ".") {
		text = mantissa + ".0" + text[len(mantissa):]
	}
	return Card(key, text)
}

// TextCard returns a card with the start of a text, in quotes.
func TextCard(key, text string) string {
	return fmt.Sprintf("%-8s= %s", key, quote(fmt.Sprintf("%-8s", text), CardSize-10))
}

// WithHistory adds a text, over as many HISTORY cards as it takes.
func (h Header) WithHistory(text string) Header {
	const key = "HISTORY "
	h = slices.Clone(h)
	for text = printable(text); text != ""; {
		end := min(len(text), CardSize-len(key))
		if space := strings.LastIndex(text[:end], " "); end < len(text) && space > 0 {
			end = space
		}
		h, text = append(h, Clean(key+text[:end])), strings.TrimLeft(text[end:], " ")
	}
	return h
}

// Without leaves out the cards of some keywords, and those that continue their texts.
func (h Header) Without(unwanted func(key string) bool) (kept Header) {
	dropping := false
	for _, card := range h {
		if key := Key(card); key != "CONTINUE" {
			dropping = unwanted(key)
		}
		if !dropping {
			kept = append(kept, card)
		}
	}
	return kept
}

// keys returns the test for some keywords, which are patterns with white space between them.
func keys(patterns string) func(key string) bool {
	return regexp.MustCompile(`^(?:` + strings.Join(strings.Fields(patterns), "|") + `)$`).MatchString
}

var isStructural = keys(`SIMPLE XTENSION BITPIX NAXIS\d* EXTEND GROUPS PCOUNT GCOUNT END BLOCKED BZERO BSCALE BLANK
	CHECKSUM DATASUM EXTNAME EXTVER EXTLEVEL HDUNAME INHERIT NEXTEND TFIELDS THEAP T(TYPE|FORM|UNIT|SCAL|ZERO|NULL|DIM|DISP)\d+
	Z(IMAGE|CMPTYPE|BITPIX|NAXIS\d*|TILE\d+|NAME\d+|VAL\d+|MASKCMP|QUANTIZ|DITHER0|SIMPLE|TENSION|EXTEND|BLOCKED)
	Z(PCOUNT|GCOUNT|HECKSUM|DATASUM|BLANK|SCALE|ZERO)`)

// Content leaves out the cards that say how and where the data are stored.
func (h Header) Content() Header { return h.Without(isStructural) }

// Inheriting returns an extension's content and name, after those cards of the primary header that it does not overrule.
//
// Parts of two coordinate systems would make a third. So an extension with a WCS takes none of the primary's, and takes its
// reference frame only if it asks with INHERIT and states none: a stray EQUINOX of 1950 would turn the default, ICRS, into FK4.
func (h Header) Inheriting(primary Header) Header {
	content := h.Without(func(key string) bool { return key != "EXTNAME" && isStructural(key) })
	if h.Text("INHERIT") == "F" {
		return content
	}
	own := map[string]bool{}
	for _, card := range h {
		if _, _, valued := parse(card); valued {
			own[Key(card)] = true
		}
	}
	placed := h.HasWCS()
	framed := h.hasAny(isCelestialFrame) || placed && h.Text("INHERIT") != "T"
	return slices.Concat(primary.Content().Without(func(key string) bool {
		return own[key] || placed && (isWCS(key) || isWCSDetail(key)) || framed && isCelestialFrame(key)
	}), content)
}

func (h Header) hasAny(wanted func(key string) bool) bool {
	return slices.ContainsFunc(h, func(card string) bool { return wanted(Key(card)) })
}

// These describe the picture as it was: its values and its file, its blur, its sensor, and the size of its grid.
var (
	isOutdated = keys(`(DATA|GOOD)(MIN|MAX|MEAN|MED|RMS) SNR(MIN|MAX|MEAN) NGOODPIX IRAF-(MIN|MAX|TLM) MIPS-(HI|LO)
		C(BLACK|WHITE) DATE FILENAME
		B(MAJ|MIN|PA) CLEANB(MJ|MN|PA) CASAMBM .*FWHM.* .*SEEING.* PSF.* HF[DR] ELLIP(TIC)? ELONGAT.* STREHL OVERSAMP DET_SAMP
		SATURATE? SATUR(AT)?[A-D] SATLEVEL SAT_LEV MAXLIN (BAYER|CFA|DEBAYER).* [XY]BAY(R)?OFF COLORTYP
		IMAGE[WH]`)
	isTableOfDistortion = keys(`(CPDIS|CPERR|DP|CQDIS|CQERR|DQ)\d[A-Z]? D2IM(DIS|ERR)?\d? D2IMEXT NPOLEXT AXISCORR`)
	// Radio software falls back on the beam that AIPS writes into the history.
	isBeamInHistory = regexp.MustCompile(`^HISTORY .*BMAJ *=`).MatchString
)

// Derived returns the cards that hold for an image of new values, in a file by itself.
func (h Header) Derived() Header {
	kept := h.Without(func(key string) bool { return isOutdated(key) || isTableOfDistortion(key) || isStructural(key) })
	kept = slices.DeleteFunc(kept, isBeamInHistory)
	if h.Has("BMAJ") && strings.Contains(strings.ToLower(h.Text("BUNIT")), "beam") { // the unit means nothing without it
		kept = kept.WithHistory(fmt.Sprintf("Values are per beam of the input, of %s by %s deg.", h.Text("BMAJ"), cmp.Or(h.Text("BMIN"), h.Text("BMAJ"))))
	}
	return kept
}

// HasDistortionTables reports whether the WCS has corrections that Derived leaves out, as they lie in other extensions.
func (h Header) HasDistortionTables() bool { return h.hasAny(isTableOfDistortion) }
