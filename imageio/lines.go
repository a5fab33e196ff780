package imageio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// mostLineBytes is room for 80,000 numbers with all their digits.
const mostLineBytes = 1 << 21

var errNotText = errors.New("it is not PNG, JPEG, WebP, TIFF, FITS, .npy or a matrix as text: convert it to one of those")

// A textFile is read a line at a time, as often as needed, so that it is never held in memory.
// It keeps its first error in err.
type textFile struct {
	source
	err error
}

// spreadsheetError matches a line that begins like a comment, but with a cell such as #DIV/0!.
var spreadsheetError = regexp.MustCompile(`^\s*#(N/A|[A-Z/0]+[!?]|##+[,;\t])`)

// lines yields the lines that are not comments, with their numbers.
func (f *textFile) lines(yield func(int, string) bool) {
	scanner := bufio.NewScanner(f.decoded())
	scanner.Buffer(make([]byte, 1<<16), mostLineBytes)
	scanner.Split(splitLines)
	for number := 1; f.err == nil && scanner.Scan(); number++ {
		var line string
		line, f.err = asText(scanner.Bytes())
		comment := strings.HasPrefix(strings.TrimSpace(line), "#") && !spreadsheetError.MatchString(line)
		if f.err != nil || !comment && !yield(number, line) {
			return
		}
	}
	if err := scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
		f.err = fmt.Errorf("it has a line of over %d bytes: save it as .npy or TIFF", mostLineBytes)
	} else if err != nil {
		f.err = err
	}
}

// decoded turns UTF-16 into UTF-8. Without a byte-order mark, the zero byte of its first letter gives it away.
func (f *textFile) decoded() io.Reader {
	fallback := transform.Transformer(transform.Nop)
	switch head, err := f.Bytes(0, 2); {
	case err != nil: // it is too short for UTF-16
	case head[0] != 0 && head[1] == 0:
		fallback = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case head[0] == 0 && head[1] != 0:
		fallback = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	}
	return transform.NewReader(f.reader(), unicode.BOMOverride(fallback))
}

// splitLines is a bufio.SplitFunc for lines that end in LF, CRLF or CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexByte(data, '\n')
	if end < 0 {
		end = len(data)
	}
	if cr := bytes.IndexByte(data[:end], '\r'); cr >= 0 {
		end = cr
	}
	switch rest := data[end:]; {
	case bytes.IndexByte(data[:end], 0) >= 0:
		return 0, nil, errNotText
	case bytes.HasPrefix(rest, []byte("\r\n")):
		return end + 2, data[:end], nil
	case len(data) == 0 || len(rest) < 2 && !atEOF:
		return 0, nil, nil
	}
	return min(end+1, len(data)), data[:end], nil
}

var invisibles = strings.NewReplacer("\ufeff", "", "\u200b", "", "\x1a", "")

// asText decodes a line of UTF-8 or Windows-1252, or fails on binary data.
func asText(raw []byte) (_ string, err error) {
	plain := true
	for _, b := range raw {
		plain = plain && (b >= ' ' && b < utf8.RuneSelf || b == '\t')
	}
	if plain {
		return string(raw), nil
	}
	if !utf8.Valid(raw) {
		raw, err = charmap.Windows1252.NewDecoder().Bytes(raw)
	}
	line := invisibles.Replace(string(raw))
	if err != nil || strings.ContainsFunc(line, func(r rune) bool { return r < '\t' || r > '\r' && r < ' ' }) {
		return "", errNotText
	}
	return line, nil
}
