package imageio

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// mostTextBytes is the size of the largest matrix as text.
const mostTextBytes = 1 << 28

var errNotText = errors.New("it is not PNG, JPEG, TIFF, FITS, .npy or a matrix as text: convert it to one of those")

// asText decodes UTF-8, UTF-16 and Windows-1252, or fails on binary data.
func asText(raw []byte) (string, error) {
	fallback := unicode.UTF8.NewDecoder()
	switch {
	case len(raw) >= 2 && raw[0] != 0 && raw[1] == 0:
		fallback = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case len(raw) >= 2 && raw[0] == 0 && raw[1] != 0:
		fallback = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	case !bytes.Equal(bytes.ToValidUTF8(raw, nil), raw):
		fallback = charmap.Windows1252.NewDecoder()
	}
	decoded, _, err := transform.Bytes(unicode.BOMOverride(fallback), raw)
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "", "\u200b", "", "\x1a", "").Replace(string(decoded))
	if err != nil || strings.ContainsFunc(text, func(r rune) bool { return r < '\t' || r > '\r' && r < ' ' }) {
		return "", errNotText
	}
	return text, nil
}

func decodeText(s source) (*Image, error) {
	head, err := s.bytes(0, min(s.Size(), 512))
	if err != nil {
		return nil, err
	}
	if _, err := asText(head); err != nil {
		return nil, err
	}
	if s.Size() > mostTextBytes {
		return nil, fmt.Errorf("it is text of more than %d bytes: save it as .npy or TIFF", mostTextBytes)
	}
	if _, err := s.page(1); err != nil {
		return nil, err
	}
	raw, err := s.bytes(0, s.Size())
	if err != nil {
		return nil, err
	}
	text, err := asText(raw)
	if err != nil {
		return nil, err
	}
	t := bestTable(text)
	if t.numbers == 0 {
		return nil, errNotText
	}
	m, err := t.image(s)
	if err != nil {
		return nil, fmt.Errorf("as text, %w", err)
	}
	return m, nil
}

// A table is text, split by one delimiter.
type table struct {
	delimiter rune
	rows      []row
	numbers   int // how many of its cells look like numbers
}

type row struct {
	line           int
	cells          []string
	numbers, words int
}

// bestTable takes the first delimiter that gives mostly numbers, in several columns.
// A comma comes late, since it may be a decimal mark.
func bestTable(text string) table {
	var best table
	for _, delimiter := range "\t;|, " {
		t, words, wide := split(text, delimiter), 0, 0
		for _, r := range t.rows {
			if r.numbers > 0 {
				words += r.words
			}
			if r.numbers > 1 {
				wide += r.numbers
			}
		}
		if wide > words && 2*wide > t.numbers {
			return t
		}
		if t.numbers > best.numbers {
			best = t
		}
	}
	return best
}

// spreadsheetError matches a line that begins like a comment, but with a cell such as #DIV/0!.
var spreadsheetError = regexp.MustCompile(`^\s*#(N/A|[A-Z/0]+[!?]|##+[,;\t])`)

func split(text string, delimiter rune) table {
	t, line := table{delimiter: delimiter}, 0
	for content := range strings.Lines(text) {
		line++
		if strings.HasPrefix(strings.TrimSpace(content), "#") && !spreadsheetError.MatchString(content) {
			continue
		}
		r := row{line: line, cells: cellsOf(content, delimiter)}
		for k, cell := range r.cells {
			r.cells[k] = strings.Trim(strings.TrimSpace(cell), `"'`)
			if looksNumeric(r.cells[k]) {
				r.numbers++
			} else if r.cells[k] != "" {
				r.words++
			}
		}
		if r.numbers+r.words > 0 {
			t.rows, t.numbers = append(t.rows, r), t.numbers+r.numbers
		}
	}
	return t
}

func cellsOf(line string, delimiter rune) []string {
	if delimiter == ' ' {
		return strings.FieldsFunc(line, func(r rune) bool { return r == ' ' || r == '\t' || r == '\n' })
	}
	if strings.Contains(line, `"`) {
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = delimiter, true, delimiter != '\t'
		if cells, err := reader.Read(); err == nil || err == io.EOF {
			return cells
		}
	}
	return strings.Split(line, string(delimiter))
}

// image leaves out titles, notes, headings and empty margins. It refuses whatever
// else is not a number, since a row that is dropped would go unnoticed.
func (t table) image(s source) (*Image, error) {
	rows := withoutIndices(body(t.rows))
	first, end := math.MaxInt, 0
	for _, r := range rows {
		first = min(first, slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" }))
		for k, cell := range r.cells {
			if cell != "" {
				end = max(end, k+1)
			}
		}
	}
	unnamed := func(r row) bool { return first >= len(r.cells) || looksNumeric(r.cells[first]) }
	if len(rows) > 1 && !slices.ContainsFunc(rows, unnamed) {
		first++ // the rows have names
	}
	if err := s.admit(Shape{len(rows), end - first, 1}, 0); err != nil {
		return nil, err
	}
	for k, r := range rows {
		if len(r.cells) < end {
			return nil, fmt.Errorf("line %d has %d values, and others have %d: make the rows one length",
				r.line, max(0, len(r.cells)-first), end-first)
		}
		rows[k].cells = r.cells[first:end]
	}
	mark, err := decimalMark(rows, t.delimiter)
	if err != nil {
		return nil, err
	}
	m := newImage(Shape{len(rows), end - first, 1}, 0)
	for i, r := range rows {
		for j, cell := range r.cells {
			x, ok := parseNumber(cell, mark)
			if !ok {
				return nil, fmt.Errorf("line %d holds %.40q, which is not a number: correct it", r.line, cell)
			}
			m.Channels[0].Set(i, j, x)
		}
	}
	return m, nil
}

// body drops the rows before and after the numbers.
func body(rows []row) []row {
	width := slices.MaxFunc(rows, func(a, b row) int { return cmp.Compare(a.numbers, b.numbers) }).numbers
	prose := func(r row) bool {
		return r.words > 0 && (r.numbers == 0 || r.numbers <= r.words && r.numbers < width-1)
	}
	for prose(rows[0]) {
		rows = rows[1:]
	}
	for prose(rows[len(rows)-1]) {
		rows = rows[:len(rows)-1]
	}
	return rows
}

// withoutIndices drops the numbers that pandas puts above the columns, and beside the rows.
func withoutIndices(rows []row) []row {
	counts := func(n int, cell func(int) string) bool {
		start, err := strconv.Atoi(cell(0))
		for k := range n {
			if err != nil || start > 1 || cell(k) != strconv.Itoa(start+k) {
				return false
			}
		}
		return true
	}
	head, rest := rows[0].cells, rows[1:]
	if len(rest) == 0 || len(head) < 3 {
		return rows
	}
	if head[0] == "" && counts(len(head)-1, func(k int) string { return head[1+k] }) &&
		counts(len(rest), func(k int) string { return rest[k].cells[0] }) {
		for _, r := range rest {
			r.cells[0] = ""
		}
		return slices.DeleteFunc(rest, func(r row) bool { return r.numbers+r.words < 2 })
	}
	// Without the corner, only rows that are all written as fractions tell a heading from data.
	whole := func(r row) bool {
		return slices.ContainsFunc(r.cells, func(cell string) bool { return !strings.ContainsAny(cell, ".,eE") })
	}
	if head[0] == "0" && counts(len(head), func(k int) string { return head[k] }) && !slices.ContainsFunc(rest, whole) {
		return rest
	}
	return rows
}
