package codec_test

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"example.com/carom/internal/codec"
)

var kind = codec.FileKind{Magic: "TEST", Version: 2, Noun: "sample"}

// A sample has an array of more than one block, one too short to transpose, and rows that do not fill a block evenly.
type sample struct {
	long, short []float64
	rows        []byte
}

const width = 7

func newSample() (s sample) {
	for i := range 34_000 {
		s.long = append(s.long, float64(i%3)/4)
	}
	for i := range 600 * width {
		s.rows = append(s.rows, byte(i*i%11))
	}
	s.short = []float64{math.Pi, math.Inf(-1)}
	return s
}

func (s *sample) sync(c *codec.Codec) {
	c.Slice(&s.short)
	if n := c.Length(len(s.rows), 1); c.Reading() {
		s.rows = make([]byte, n)
	}
	c.Rows(s.rows, width)
	c.Slice(&s.long)
}

// testdata/packed.bin is never made anew: large checkpoints are packed as it is.
func TestPackingLosesNothing(t *testing.T) {
	want, dir := newSample(), t.TempDir()
	plain, packed := filepath.Join(dir, "plain"), filepath.Join(dir, "packed")
	sizes := map[string]int64{}
	for _, path := range []string{plain, packed} {
		if err := kind.Write(path, path == packed, want.sync); err != nil {
			t.Fatal(err)
		}
		info, _ := os.Stat(path)
		sizes[path] = info.Size()
	}
	if 5*sizes[packed] > sizes[plain] {
		t.Errorf("packing took %d bytes to %d", sizes[plain], sizes[packed])
	}
	for _, path := range []string{plain, packed, "testdata/packed.bin"} {
		var got sample
		if err := kind.Read(path, func(c *codec.Codec) error { got.sync(c); return nil }); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s was read wrongly, with the error %v", path, err)
		}
	}
}

// Reading bounds a length by the file's size, which must allow for the best packing.
func TestZerosAreNotPackedBeyondBelief(t *testing.T) {
	path, zeros := filepath.Join(t.TempDir(), "zeros"), make([]float64, 100_000)
	if err := kind.Write(path, true, func(c *codec.Codec) { c.Slice(&zeros) }); err != nil {
		t.Fatal(err)
	}
	if err := kind.Read(path, func(c *codec.Codec) error { c.Slice(&zeros); return nil }); err != nil {
		t.Error(err)
	}
}
