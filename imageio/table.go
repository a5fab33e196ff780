package imageio

import (
	"encoding/csv"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
)

// mostTextRows bounds the memory that a table takes before its size is known.
const mostTextRows = 1 << 18

// A table is the outline of a text, as one delimiter splits it.
type table struct {
	*textFile
	delimiter rune
	rows      []row // those with something in them
	numbers   int   // how many of its cells look like numbers
}

// A row is the outline of a line.
type row struct {
	line                  int
	cells, numbers, words int
	first, end            int // the cells outside these are empty
	fractions             int // numbers with a decimal mark or an exponent
	quoted                int // cells in quotes
	opensQuoted           bool
	gaps                  int // rows of empty cells just above it
}

// findDelimiter takes the first that gives mostly numbers, in several columns, near the top of the file.
// A comma comes late, since it may be a decimal mark.
func (f *textFile) findDelimiter() rune {
	const enoughBytes = 1 << 18
	best := &table{delimiter: '\t'}
	for _, delimiter := range "\t;|, " {
		t, words, wide := f.outline(delimiter, enoughBytes), 0, 0
		for _, r := range t.rows {
			if r.numbers > 0 {
				words += r.words
			}
			if r.numbers > 1 {
				wide += r.numbers
			}
		}
		if wide > words && 2*wide > t.numbers {
			return delimiter
		}
		if t.numbers > best.numbers {
			best = t
		}
	}
	return best.delimiter
}

// outline stops early once it has seen enough bytes, in more rows than a heading would take.
func (f *textFile) outline(delimiter rune, enoughBytes int64) *table {
	const enoughRows = 16
	t, gaps := &table{textFile: f, delimiter: delimiter}, 0
	for number, line := range f.lines {
		r := t.outlineRow(line)
		if r.end == 0 {
			if t.isGap(line) {
				gaps++
			}
			continue
		}
		if len(t.rows) == mostTextRows {
			f.err = fmt.Errorf("it has over %d lines: save it as .npy or TIFF", mostTextRows)
			break
		}
		r.line, r.gaps, gaps = number, gaps, 0
		t.rows, t.numbers = append(t.rows, r), t.numbers+r.numbers
		if enoughBytes -= int64(len(line)); enoughBytes < 0 && len(t.rows) >= enoughRows {
			break
		}
	}
	return t
}

func (t *table) outlineRow(line string) row {
	r := row{quoted: strings.Count(line, `"`) / 2, opensQuoted: strings.HasPrefix(line, `"`)}
	for k, cell := range t.cells(line) {
		r.cells++
		switch {
		case cell == "":
			continue
		case !looksNumeric(cell):
			r.words++
		case strings.ContainsAny(cell, ".,eE"):
			r.fractions++
			fallthrough
		default:
			r.numbers++
		}
		if r.end == 0 {
			r.first = k
		}
		r.end = k + 1
	}
	return r
}

// isGap reports whether a line with nothing in it is a row of empty cells, and not just blank.
func (t *table) isGap(line string) bool {
	return strings.Contains(line, `"`) || t.delimiter != ' ' && strings.ContainsRune(line, t.delimiter)
}

// cells yields a line's cells with their columns, and without their padding and quotes.
func (t *table) cells(line string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		k := 0
		for cell := range t.split(line) {
			if !yield(k, strings.Trim(strings.TrimSpace(cell), `"'`)) {
				return
			}
			k++
		}
	}
}

func (t *table) split(line string) iter.Seq[string] {
	if strings.Contains(line, `"`) {
		if t.delimiter == ' ' {
			line = strings.TrimSpace(strings.ReplaceAll(line, "\t", " "))
		}
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = t.delimiter, true, t.delimiter != '\t'
		if cells, err := reader.Read(); err == nil {
			return slices.Values(cells)
		}
	}
	if t.delimiter == ' ' {
		return strings.FieldsFuncSeq(line, func(r rune) bool { return r == ' ' || r == '\t' })
	}
	return strings.SplitSeq(line, string(t.delimiter))
}

// A block is a rectangle of a table.
type block struct {
	*table
	rows       []row
	first, end int // columns
}

// body returns the rectangle that holds the numbers, and the rows of titles and headings above it.
func (t *table) body() (b block, above []row) {
	width := 0
	for _, r := range t.rows {
		width = max(width, r.numbers)
	}
	prose := func(r row) bool {
		return r.words > 0 && (r.numbers == 0 || r.numbers <= r.words && r.numbers < width-1)
	}
	b = block{table: t, rows: t.rows, first: math.MaxInt}
	for prose(b.rows[0]) {
		b.rows = b.rows[1:]
	}
	above = t.rows[:len(t.rows)-len(b.rows)]
	for prose(b.rows[len(b.rows)-1]) {
		b.rows = b.rows[:len(b.rows)-1]
	}
	for _, r := range b.rows {
		b.first, b.end = min(b.first, r.first), max(b.end, r.end)
	}
	return b, above
}

// without cuts off the first rows and columns.
func (b block) without(l Labels) block {
	b.rows, b.first = b.rows[min(l.Rows, len(b.rows)):], b.first+min(l.Cols, b.end-b.first)
	return b
}

// shape counts the inner rows of empty cells in.
func (b block) shape() Shape {
	s := Shape{Rows: len(b.rows), Cols: b.end - b.first, Channels: 1}
	for _, r := range b.without(Labels{Rows: 1}).rows {
		s.Rows += r.gaps
	}
	return s
}

// filledLines yields the text of each row, with its index in b.rows.
func (b block) filledLines(yield func(int, string) bool) {
	i := 0
	for number, line := range b.lines {
		if i == len(b.rows) {
			return
		}
		if number == b.rows[i].line {
			if !yield(i, line) {
				return
			}
			i++
		}
	}
}

// A place is where a cell lies in a block's shape, and in the file.
type place struct{ row, col, line int }

// all yields the cells of the rows that have something in them.
func (b block) all(yield func(place, string) bool) {
	var at place
	for i, line := range b.filledLines {
		if at.line = b.rows[i].line; i > 0 {
			at.row += 1 + b.rows[i].gaps
		}
		for k, cell := range b.cells(line) {
			if k >= b.end {
				break
			}
			if at.col = k - b.first; at.col >= 0 && !yield(at, cell) {
				return
			}
		}
	}
}

// row returns the cells of a row, or none if there is no such row.
func (b block) row(i int) (cells []string) {
	b.rows = b.rows[min(i, len(b.rows)):min(i+1, len(b.rows))]
	for _, cell := range b.all {
		cells = append(cells, cell)
	}
	return cells
}

// column returns the cells of a column, or none if there is no such column.
func (b block) column(j int) (cells []string) {
	b.first, b.end = b.first+j, min(b.first+j+1, b.end)
	for _, cell := range b.all {
		cells = append(cells, strings.Clone(cell[:min(len(cell), mostNumberBytes+1)])) // so as not to keep its line
	}
	return cells
}
