// Package catalogue reads tables of regions as spreadsheets and photometry programs save them.
package catalogue

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/carom/restore"
)

// Read reads a table with a header and a region in each line, and returns any doubts about it.
// Without a column of names, the regions are numbered from 1. Columns for planes count only in a volume, since a z may be a redshift.
func Read(r io.Reader, volume bool) (regions []restore.Region, doubts []string, _ error) {
	lines, doubts, err := readLines(r)
	if err != nil {
		return nil, nil, err
	}
	h, err := findHeader(lines)
	if err != nil {
		return nil, nil, err
	}
	c, seen := catalogue{header: h, volume: volume}, map[string]int{}
	for k, line := range lines[h.line:] {
		number, cells := h.line+k+1, split(line, h.delimiter)
		if len(cells) == 0 {
			continue
		}
		if strings.HasPrefix(strings.TrimSpace(line), "#") {
			trial := c // a comment has no say in the decimal mark
			if _, err := trial.region(cells, 1); err == nil {
				return nil, nil, fmt.Errorf("line %d may be a comment or a region: delete it, or put its name in quotes", number)
			}
			continue
		}
		region, err := c.region(cells, len(regions)+1)
		if err != nil && strings.Count(line, `"`)%2 == 1 {
			err = errors.New("a quote has no partner: add it, or remove the line break from its cell")
		}
		if err != nil {
			return nil, nil, fmt.Errorf("in line %d, %w", number, err)
		}
		if first, taken := seen[region.Name]; taken {
			return nil, nil, fmt.Errorf("lines %d and %d are both named %s: rename or remove one", first, number, region.Name)
		}
		seen[region.Name], regions = number, append(regions, region)
	}
	switch {
	case len(regions) == 0:
		return nil, nil, errors.New("it has no regions: add a line for each below the header")
	case c.grouped != "" && !c.comma && h.delimiter != ';':
		return nil, nil, fmt.Errorf("%q may be a fraction or thousands: save the numbers with a decimal point, and no grouping", c.grouped)
	case slices.ContainsFunc(regions, func(r restore.Region) bool { return r.Circle.Radius > 0 }) && h.titles[h.index("row")] == "y":
		doubts = append(doubts, "x and y are taken as the column and row counted from 0, though DS9 and SExtractor count from 1: if that is right, name them col and row")
	}
	return regions, doubts, nil
}

// A catalogue is a table that is being read.
type catalogue struct {
	header
	volume bool
	// point and comma are the decimal marks seen so far, and grouped a number whose comma might mark thousands.
	point, comma bool
	grouped      string
}

func (c *catalogue) region(cells []string, ordinal int) (restore.Region, error) {
	r := restore.Region{Name: strconv.Itoa(ordinal)}
	if len(cells) > len(c.titles) {
		return r, fmt.Errorf("there are %d cells under %d titles: give each column a title, and put quotes round a name that holds %q",
			len(cells), len(c.titles), c.delimiter)
	}
	if c.has("name") {
		r.Name = unmarkText(c.cell(cells, "name"))
	}
	round := c.has(circleColumns...) && (c.cell(cells, "radius") != "" || !c.has(boxColumns...))
	columns, shape := boxColumns, ""
	switch given := func(name column) bool { return c.volume && c.cell(cells, name) != "" }; {
	case round && given("plane"):
		columns, shape = sphereColumns, "sphere:"
	case round:
		columns, shape = circleColumns, "circle:"
	case given("front") && given("planes"):
		columns = blockColumns
	case given("front") || given("planes") || given("plane"):
		return r, errors.New("a box's planes need two numbers: give it the columns front and planes")
	}
	n, err := c.numbers(cells, columns)
	if err != nil {
		return r, err
	}
	if k := slices.IndexFunc(n, func(x float64) bool { return x != math.Trunc(x) || x < 0 || x >= 1e9 }); k >= 0 && !round {
		return r, fmt.Errorf("%s is %g: give a rectangle whole numbers of pixels, from 0 up", columns[k], n[k])
	}
	var words []string
	for _, x := range n {
		words = append(words, strconv.FormatFloat(x+0, 'f', -1, 64))
	}
	name := r.Name
	if err := r.UnmarshalText([]byte("_=" + shape + strings.Join(words, ","))); err != nil {
		return r, errors.Unwrap(err)
	}
	r.Name = name
	return r, r.Validate()
}

var (
	decimal   = regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,2})?$`)
	thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)
)

func (c *catalogue) numbers(cells []string, columns []column) (values []float64, _ error) {
	for _, name := range columns {
		cell := strings.Replace(c.cell(cells, name), "\u2212", "-", 1)
		x, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
		switch {
		case err != nil || !decimal.MatchString(cell):
			return nil, fmt.Errorf("%s is %.40q, which is not a plain number: correct it, or remove the line", c.titles[c.index(name)], cell)
		case thousands.MatchString(cell):
			c.grouped = cell
		default:
			c.point, c.comma = c.point || strings.Contains(cell, "."), c.comma || strings.Contains(cell, ",")
		}
		if c.point && (c.comma || c.grouped != "") {
			return nil, fmt.Errorf("%q mixes points and commas with the numbers before it: use one decimal mark, and no grouping", cell)
		}
		values = append(values, x)
	}
	return values, nil
}
