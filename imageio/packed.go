package imageio

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"

	"example.com/carom/imageio/internal/fits"
	"example.com/carom/imageio/internal/npy"
	"example.com/carom/imageio/internal/storage"
)

// bzip2Block begins a block, after the four bytes of the file's header.
const bzip2Block = "1AY&SY"

// A packing is a compression of a whole file.
type packing struct {
	name, signature string
	open            func(io.Reader) (io.Reader, error)
}

var packings = []packing{
	{"gzip", "\x1f\x8b", func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }},
	{"bzip2", "BZh", func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }},
}

// unpacked returns the FITS or .npy file within a gzip or a bzip2, and any other file as it is. What is
// within is never held, as it may be a thousand times as large. It is unpacked once to measure and check it.
func (s source) unpacked() (source, error) {
	k := slices.IndexFunc(packings, func(p packing) bool { return s.HasAt(0, p.signature) })
	if k < 0 {
		return s, nil
	}
	z, head := &unpacker{packing: packings[k], packed: s}, make([]byte, len(fits.Signature))
	if _, err := z.ReadAt(head, 0); err != nil && err != io.EOF && s.HasAt(4, bzip2Block) {
		return s, fmt.Errorf("as bzip2, %w", storage.Damaged(err)) // it gives nothing before the end of a block
	} else if string(head) != fits.Signature && !strings.HasPrefix(string(head), npy.Signature) {
		return s, nil
	}
	rest, err := io.Copy(io.Discard, z.stream)
	if err != nil && !errors.Is(err, gzip.ErrHeader) { // which only says that padding follows
		return s, fmt.Errorf("as %s, %w", z.name, storage.Damaged(err))
	}
	z.at += rest
	s.File = storage.Section(z, 0, z.at)
	return s, nil
}

// An unpacker reads at any offset of a packed file's content. To go back, it starts again.
type unpacker struct {
	packing
	packed source
	stream *bufio.Reader
	at     int64
	starts int
}

func (z *unpacker) ReadAt(b []byte, offset int64) (n int, err error) {
	const mostStarts = 32
	if z.stream == nil || offset < z.at {
		if z.starts++; z.starts > mostStarts {
			return 0, fmt.Errorf("its parts lie out of order, which is too slow in a %s: unpack it with %[1]s -d", z.name)
		}
		content, err := z.open(z.packed.reader())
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
