package imageio

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

// Labels counts the rows at the top of a matrix as text, and the columns at its left, that
// label the others and are not pixels. Titles and headings of words are not counted.
type Labels struct{ Rows, Cols int }

// A LabelError is returned for a matrix as text whose first row or column may be either
// labels or pixels. Setting Options.Labels to one of its fields settles it.
type LabelError struct {
	Likely  Labels // with the doubtful row or column
	Certain Labels // without it
}

func (e *LabelError) Error() string {
	switch {
	case e.Likely.Cols == e.Certain.Cols:
		return "its first row goes in even steps, and may be column numbers"
	case e.Likely.Rows == e.Certain.Rows:
		return "its first column goes in even steps, and may be row numbers"
	}
	return "its first row and column may be column and row numbers"
}

// indexName matches what pandas, R and people call a column of row numbers.
var indexName = regexp.MustCompile(`(?i)^(index|idx|rows?|id|no\.?|unnamed: \d|level_\d|x|\.\.\.\d)$`)

// markedLabels returns the labels that the file's form proves, and the names of the columns beside them, if any.
func (b block) markedLabels(above []row) (l Labels, heading []string) {
	if l = b.numberedHeader(); l.Rows > 0 {
		heading = b.row(0)
		// pandas gives the index's name a row of its own.
		if rest := b.without(Labels{Rows: 1}); len(rest.rows) > 1 && rest.rows[0].numbers == 0 && !areNames(rest.column(0)) {
			l.Rows++
		}
	} else {
		heading = b.heading(above)
	}
	for rest := b.without(l); rest.end-rest.first > 1; rest = b.without(l) {
		cells := rest.column(0)
		index := l.Cols < len(heading) && isIndex(heading[l.Cols], valuesOf(cells), len(heading))
		if !index && !areNames(cells) && !(l.Cols == 0 && rest.quotesOnlyFirstColumn()) {
			break
		}
		l.Cols++
	}
	return l, heading[min(l.Cols, len(heading)):]
}

// isIndex reports whether a column labels the rows, by its name in a heading of some width.
func isIndex(name string, values series, width int) bool {
	if name == "" { // one word beside it may be a title
		return values.areMonotone() || width > 2 && !slices.ContainsFunc(values, math.IsNaN)
	}
	return indexName.MatchString(name) && values.count()
}

// heading returns the names of the columns from a row above them. The first are empty if
// they were left out, as R and pandas do above their row labels.
func (b block) heading(above []row) []string {
	for _, r := range slices.Backward(above) {
		names := block{b.table, []row{r}, b.first, b.end}.row(0)
		switch filled, width := r.numbers+r.words, b.end-b.first; {
		case len(names) == width && !slices.Contains(names[min(max(1, r.first-b.first), width/2):], ""):
			return names
		case r.cells == b.end-1 && filled == width-1 && (r.quoted > 0 || valuesOf(b.column(0)).count()):
			return append([]string{""}, names...) // other words are as likely a title
		}
	}
	return nil
}

// numberedHeader finds a first row of numbers that is set apart from the others, by a
// corner above the rows' labels or by the way that it is written.
func (b block) numberedHeader() Labels {
	if len(b.rows) < 2 {
		return Labels{}
	}
	head, top, rest := b.rows[0], b.row(0), b.without(Labels{Rows: 1})
	if corner := slices.IndexFunc(top, looksNumeric); corner > 0 {
		if l := (Labels{1, corner}); b.hasCorner(top[:corner], valuesOf(top[corner:])) {
			return l
		}
		return Labels{}
	}
	across := valuesOf(top)
	every := func(holds func(row) bool) bool {
		return !slices.ContainsFunc(rest.rows, func(r row) bool { return !holds(r) })
	}
	switch {
	case head.cells == b.end-1 && across.count() && every(func(r row) bool { return r.cells >= b.end }):
		if side := rest.column(0); areNames(side) || valuesOf(side).count() {
			return Labels{1, 1} // the corner was left out
		}
	case head.quoted == len(top) && head.fractions == 0 && across.areMonotone() && every(func(r row) bool { return r.quoted == 0 }),
		len(top) >= 3 && top[0] == "0" && across.count() && head.fractions == 0 &&
			every(func(r row) bool { return r.fractions == len(top) }):
		return Labels{Rows: 1}
	}
	return Labels{}
}

// hasCorner reports whether the cells before a first row's numbers are a table's corner, and not
// missing pixels, the row's own name or a slip.
func (b block) hasCorner(corner []string, across series) bool {
	rest := b.without(Labels{Rows: 1})
	side := rest.column(0)
	if areNames(side) {
		return corner[0] == "" && len(corner) == 1
	}
	if rest.rows[0].numbers == 0 { // the index's name
		side = side[min(1, len(side)):]
	}
	down := valuesOf(side)
	switch last := len(corner) - 1; {
	case last > 0:
		return across.count() && down.count() && indexName.MatchString(corner[last]) && valuesOf(rest.column(last)).count()
	case corner[0] != "":
		return (across.count() || across.areEven()) && down.areMonotone()
	case across.count() && down.count():
		return true
	}
	return across.areEven() && len(down) >= 3 && down.areMonotone() && !valuesOf(rest.without(Labels{Cols: 1}).row(0)).areEven()
}

// quotesOnlyFirstColumn reports whether whole numbers are quoted there and nowhere else, as R does with row names.
func (b block) quotesOnlyFirstColumn() bool {
	return !slices.ContainsFunc(b.rows, func(r row) bool { return r.quoted != 1 || !r.opensQuoted }) &&
		!slices.ContainsFunc(b.column(0), func(cell string) bool { return strings.Trim(cell, "-0123456789") != "" })
}

func areNames(cells []string) bool {
	return len(cells) > 1 && !slices.ContainsFunc(cells, looksNumeric) &&
		slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
}

// seemingLabels returns the first row or column, or both, if only their values suggest that they
// are labels. marked and heading are what markedLabels found.
func (b block) seemingLabels(marked Labels, heading []string) (l Labels) {
	if len(b.rows) < 2 || b.end-b.first < 2 {
		return l
	}
	// A column that is named like a pixel's, beside row labels, is not a second set of them.
	rowsLabelled := marked.Cols > 0 && len(heading) > 0 && strings.ContainsAny(heading[0], "0123456789")
	across := func(b block) bool { return marked.Rows == 0 && !rowsLabelled && seemsAxis(b.row) }
	down := func(b block) bool { return !rowsLabelled && seemsAxis(b.column) }
	corner := slices.IndexFunc(valuesOf(b.row(0)), func(x float64) bool { return !math.IsNaN(x) })
	if corner > 0 && across(b.without(Labels{Cols: corner})) {
		return Labels{1, corner}
	}
	if (corner == 1 || across(b.without(Labels{Cols: 1}))) && down(b.without(Labels{Rows: 1})) {
		return Labels{1, 1}
	}
	if across(b) {
		l.Rows = 1
	}
	if down(b) {
		l.Cols = 1
	}
	return l
}

// seemsAxis reports whether the first of some rows or columns numbers the others or gives their
// coordinates. Where those next to it go on in the same way, it is part of a ramp.
func seemsAxis(line func(int) []string) bool {
	first := valuesOf(line(0))
	if !first.areEven() || len(first) < 5 && !first.count() {
		return false
	}
	next := line(1)
	if slices.ContainsFunc(next, func(cell string) bool { return cell != "" && !looksNumeric(cell) }) {
		return false // that word is the clearer fault
	}
	second := valuesOf(next)
	if numbering := first.count() && (first[0] == 0 || first[0] == 1); !numbering || !second.areEven() {
		return !second.areEven()
	}
	rise, third := second[0]-first[0], valuesOf(line(2))
	return rise == 0 || len(third) > 0 && !(third.areEven() && third[0]-second[0] == rise)
}
