package catalogue

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A column is one that a catalogue is read for.
type column string

var (
	circleColumns = []column{"row", "col", "radius"}
	boxColumns    = []column{"top", "left", "rows", "cols"}
	sphereColumns = []column{"plane", "row", "col", "radius"}
	blockColumns  = []column{"front", "top", "left", "planes", "rows", "cols"}
	// synonyms stand in for a column that is not there, the first one first.
	synonyms = map[column][]string{
		"name": {"id", "label", "source"},
		"row":  {"y", "ycentroid", "y_centroid"}, "col": {"column", "x", "xcentroid", "x_centroid"},
		"plane": {"z", "zcentroid", "z_centroid"}, "planes": {"depth"},
		"rows": {"height"}, "cols": {"columns", "width"},
	}
	pixelUnit = regexp.MustCompile(`[\s_(\[]+(px|pix|pixels?)[)\]]?$`)
)

// A header is the line that names a catalogue's columns.
type header struct {
	line      int
	delimiter rune
	titles    []string
}

// findHeader passes over any titles and notes above it. It may be written as a comment, as NumPy does.
func findHeader(lines []string) (header, error) {
	const mostNotes = 1000
	err := errors.New("it has no header that names positions in pixels, counted from 0: " +
		"title the columns name,row,col,radius for circles, or name,top,left,rows,cols for rectangles")
	for k, line := range lines[:min(len(lines), mostNotes)] {
		for _, delimiter := range "\t;|, " {
			h := header{k + 1, delimiter, split(strings.ToLower(strings.TrimLeft(line, "# ")), delimiter)}
			for j, title := range h.titles {
				h.titles[j] = pixelUnit.ReplaceAllString(title, "")
			}
			switch {
			case delimiter == ' ' && strings.ContainsAny(line, ",;"): // a sentence about the columns
			case h.has(circleColumns...) || h.has(boxColumns...):
				return h, h.checkRepeats()
			case h.has("row", "col"):
				err = fmt.Errorf("the header in line %d has no radius: add a column of that name, in pixels", h.line)
			}
		}
	}
	return header{}, err
}

// index returns a column's place, or −1.
func (h header) index(c column) int {
	at := slices.Index(h.titles, string(c))
	for _, title := range synonyms[c] {
		if at < 0 {
			at = slices.Index(h.titles, title)
		}
	}
	return at
}

func (h header) has(columns ...column) bool {
	return !slices.ContainsFunc(columns, func(c column) bool { return h.index(c) < 0 })
}

func (h header) checkRepeats() error {
	for _, c := range slices.Concat(sphereColumns, blockColumns, []column{"name"}) {
		if at := h.index(c); at >= 0 && slices.Contains(h.titles[at+1:], h.titles[at]) {
			return fmt.Errorf("the header in line %d has two columns named %s: rename one", h.line, h.titles[at])
		}
	}
	return nil
}

// cell returns "" if there is none.
func (h header) cell(cells []string, c column) string {
	if at := h.index(c); at >= 0 && at < len(cells) {
		return cells[at]
	}
	return ""
}
