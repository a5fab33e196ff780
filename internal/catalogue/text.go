package catalogue

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// mostBytes is room for a million sources.
const mostBytes = 64 << 20

var tidy = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "", "\u200b", "", "\x1a", "")

// readLines decodes UTF-8, UTF-16 or Windows-1252, with any line ends.
func readLines(r io.Reader) (lines, doubts []string, _ error) {
	raw, err := io.ReadAll(io.LimitReader(r, mostBytes+1))
	if err != nil {
		return nil, nil, err
	}
	if len(raw) > mostBytes {
		return nil, nil, errors.New("it is too large for a table of regions: keep only the sources in the picture, and the columns that place them")
	}
	decoder := transform.Transformer(transform.Nop)
	switch zero := bytes.IndexByte(raw, 0); {
	case zero == 0: // the zero byte of a first letter gives UTF-16 away
		decoder = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	case zero == 1:
		decoder = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case bytes.HasPrefix(raw, []byte("\xff\xfe")) || bytes.HasPrefix(raw, []byte("\xfe\xff")): // BOMOverride sees to it
	case !utf8.Valid(raw):
		doubts = []string{"the text is not UTF-8, and is read as Windows-1252: if the names come out wrong, save it as UTF-8"}
		decoder = charmap.Windows1252.NewDecoder()
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(decoder), raw)
	if err != nil || bytes.IndexByte(text, 0) >= 0 {
		return nil, nil, errors.New("it is not text: save the table as CSV")
	}
	return strings.Split(tidy.Replace(string(text)), "\n"), doubts, nil
}

// split returns a line's cells without their quotes and padding, up to the last that is not empty.
func split(line string, delimiter rune) []string {
	if delimiter == ' ' {
		line = strings.TrimSpace(strings.ReplaceAll(line, "\t", " "))
	}
	reader := csv.NewReader(strings.NewReader(line))
	reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = delimiter, true, delimiter != '\t'
	cells, _ := reader.Read() // with lazy quotes it fails only on an empty line
	end := 0
	for k := range cells {
		if cells[k] = strings.TrimSpace(cells[k]); cells[k] != "" {
			end = k + 1
		}
	}
	return cells[:end]
}
