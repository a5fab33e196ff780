package imageio

import (
	"cmp"
	"fmt"
	"math"
)

func openText(s source) ([]dataset, error) {
	f := &textFile{source: s}
	t := f.outline(f.findDelimiter(), math.MaxInt64)
	if f.err != nil || t.numbers == 0 {
		return nil, cmp.Or(f.err, errNotText)
	}
	b, err := t.pixels()
	return lone(&page{shape: b.shape(), read: func(Box) (*Image, error) {
		m, err := t.image(b)
		return m, cmp.Or(f.err, err)
	}}), cmp.Or(f.err, err)
}

// image refuses whatever is not a number, since a row that is dropped would go unnoticed.
func (t *table) image(b block) (*Image, error) {
	mark, err := decimalMark(b.all, t.delimiter)
	if err != nil {
		return nil, err
	}
	m := newImage(b.shape(), 0)
	m.allValues().Change(0, func(float64) float64 { return math.NaN() })
	for at, cell := range b.all {
		x, ok := parseNumber(cell, mark)
		if !ok {
			return nil, fmt.Errorf("line %d holds %.40q, which is not a number: correct it", at.line, cell)
		}
		m.Channels[0].Set(at.row, at.col, x)
	}
	return m, nil
}

// pixels returns the part of the table that is the image, without titles, notes, labels and empty margins.
func (t *table) pixels() (block, error) {
	body, above := t.body()
	if t.Labels != nil {
		if min(t.Labels.Rows, t.Labels.Cols) < 0 {
			return body, fmt.Errorf("it cannot have %d rows and %d columns of labels", t.Labels.Rows, t.Labels.Cols)
		}
		b := body.without(*t.Labels)
		if areNames(b.column(0)) {
			b = b.without(Labels{Cols: 1})
		}
		return b, b.checkLengths()
	}
	labels, heading := body.markedLabels(above)
	b := body.without(labels)
	if err := b.checkLengths(); err != nil {
		return b, err
	}
	if more := b.seemingLabels(labels, heading); more != (Labels{}) {
		return b, &LabelError{Likely: Labels{labels.Rows + more.Rows, labels.Cols + more.Cols}, Certain: labels}
	}
	return b, nil
}

func (b block) checkLengths() error {
	for _, r := range b.rows {
		if r.cells < b.end {
			return fmt.Errorf("line %d has %d values, and others have %d: make the rows one length",
				r.line, max(0, r.cells-b.first), b.end-b.first)
		}
	}
	return nil
}
