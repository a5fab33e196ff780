// Package fits handles the parts of FITS that read no data: headers, world coordinates, the codes of tiles and FILE[NAME].
//
// The reference is the FITS Standard, version 4.0.
package fits

import (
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

// Clean makes any text one card: printable ASCII, and no more than fits.
func Clean(text string) string {
	text = printable(text)
	return strings.TrimRight(text[:min(len(text), CardSize)], " ")
}

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '?'
		}
		return r
	}, text)
}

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
	const room = (CardSize - 12) / 2 // even if it is all quotes
	text = printable(text)
	return fmt.Sprintf("%-8s= '%-8s'", key, strings.ReplaceAll(text[:min(len(text), room)], "'", "''"))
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

// Inheriting returns an extension's header, after those cards of the primary one that it does not overrule.
func (h Header) Inheriting(primary Header) Header {
	own := map[string]bool{}
	for _, card := range h {
		if _, _, valued := parse(card); valued {
			own[Key(card)] = true
		}
	}
	placed := h.HasWCS() // parts of two systems would make a third
	return slices.Concat(primary.Without(func(key string) bool { return own[key] || placed && isWCS(key) }), h)
}

var (
	// These describe the values as they were, or the file that held them.
	isOutdated = keys(`(DATA|GOOD)(MIN|MAX|MEAN|MED|RMS) SNR(MIN|MAX|MEAN) NGOODPIX IRAF-(MIN|MAX|TLM) MIPS-(HI|LO)
		C(BLACK|WHITE) SATURATE SATLEVEL FWHM SEEING DATE FILENAME`)
	isTableOfDistortion = keys(`(CPDIS|CPERR|DP|CQDIS|CQERR|DQ)\d[A-Z]? D2IM(DIS|ERR)?\d? D2IMEXT NPOLEXT AXISCORR`)
)

// Derived returns the cards that hold for an image of new values, in a file by itself.
func (h Header) Derived() Header {
	return h.Without(func(key string) bool { return isOutdated(key) || isTableOfDistortion(key) })
}

// HasDistortionTables reports whether the WCS has corrections that Derived leaves out, as they lie in other extensions.
func (h Header) HasDistortionTables() bool {
	return slices.ContainsFunc(h, func(card string) bool { return isTableOfDistortion(Key(card)) })
}
