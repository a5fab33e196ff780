package imageio

import (
	"bufio"
	"errors"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"

	"example.com/carom/internal/npy"
)

const gzipSignature = "\x1f\x8b"

// gunzipped returns the FITS or .npy file within a gzip, and any other file as it is. What is
// within is never held, as it may be a thousand times as large. It is unpacked once to measure and check it.
func (s source) gunzipped() (source, error) {
	if head, _ := s.bytes(0, int64(len(gzipSignature))); string(head) != gzipSignature {
		return s, nil
	}
	z, head := &gunzipper{packed: s}, make([]byte, len(fitsSignature))
	if _, err := z.ReadAt(head, 0); err != nil || string(head) != fitsSignature && !strings.HasPrefix(string(head), npy.Magic) {
		return s, nil
	}
	rest, err := io.Copy(io.Discard, z.stream)
	if err != nil && !errors.Is(err, gzip.ErrHeader) { // which only says that padding follows
		return s, damaged(err)
	}
	z.at += rest
	return source{io.NewSectionReader(z, 0, z.at), s.Options}, nil
}

// A gunzipper reads at any offset of a gzip's content. To go back, it starts again.
type gunzipper struct {
	packed source
	stream *bufio.Reader
	at     int64
	starts int
}

func (z *gunzipper) ReadAt(b []byte, offset int64) (n int, err error) {
	const mostStarts = 32
	if z.stream == nil || offset < z.at {
		if z.starts++; z.starts > mostStarts {
			return 0, errors.New("its parts lie out of order, which is too slow in a gzip: unpack it with gunzip")
		}
		content, err := gzip.NewReader(z.packed.reader())
		if err != nil {
			return 0, err
		}
		z.stream, z.at = bufio.NewReader(content), 0
	}
	skipped, err := io.CopyN(io.Discard, z.stream, offset-z.at)
	if z.at += skipped; err != nil {
		return 0, err
	}
	if len(b) <= signatureBytes { // which the next read is likely to take again
		head, err := z.stream.Peek(len(b))
		return copy(b, head), err
	}
	n, err = io.ReadFull(z.stream, b)
	z.at += int64(n)
	return n, err
}
