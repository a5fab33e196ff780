package imageio_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/imageio"
	"example.com/carom/internal/fits"
	"example.com/carom/internal/testkit"
)

func TestTilesAreWhatFunpackMakesOfThem(t *testing.T) {
	for _, path := range fixtures("tiles/*.fz") {
		for _, box := range []imageio.Box{{}, {Row: 1, Rows: 5, Col: 15, Cols: 7}} {
			options := imageio.Options{Volume: true, Box: box}
			if strings.Contains(path, "cubes") {
				options.Channel, options.Box.Plane = 2, box.Row
			}
			got := testkit.Must(imageio.Read(path, options))
			want := testkit.Must(imageio.Read(strings.TrimSuffix(path, "fz")+"gz", options))
			if !floats.Same(got.Channels[0].RawMatrix().Data, want.Channels[0].RawMatrix().Data) || got.Depth != want.Depth || got.Planes != want.Planes {
				t.Errorf("%+v of %s differs", box, path)
			}
			cards := fits.Header(got.Metadata.Cards).Without(func(key string) bool { return key == "COMMENT" || key == "HISTORY" })
			if len(cards) != 1 || cards.Text("BUNIT") != "adu" {
				t.Errorf("%s has the cards %q", path, cards)
			}
		}
	}
}

func fitsHeader(cards ...string) (header []byte) {
	for _, card := range cards {
		key, value, _ := strings.Cut(card, "=")
		header = fmt.Appendf(header, "%-80s", fits.Card(key, value))
	}
	return fmt.Appendf(nil, "%-2880s", string(header)+"END")
}

func gzipped(content []byte) []byte {
	var packed bytes.Buffer
	z := testkit.Must(gzip.NewWriterLevel(&packed, gzip.BestSpeed))
	z.Write(content)
	z.Close()
	return packed.Bytes()
}

func TestASmallGzipIsNotUnpackedIntoMemory(t *testing.T) {
	const side = 4000
	packed := gzipped(append(fitsHeader("SIMPLE=T", "BITPIX=8", "NAXIS=2", "NAXIS1=4000", "NAXIS2=4000"), make([]byte, side*side)...))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := decode(packed, imageio.Options{Admit: func(imageio.Shape) error { return os.ErrInvalid }})
	if !errors.Is(err, os.ErrInvalid) {
		t.Errorf("got %v", err)
	}
	testkit.Must(decode(packed, imageio.Options{Box: imageio.Box{Row: side - 9, Col: side - 9}}))
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > side*side/8 {
		t.Errorf("it allocated %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}

func TestDamagedFITSIsRefused(t *testing.T) {
	rice := testkit.Must(os.ReadFile("testdata/tiles/rice-bytes.fz"))
	edited := func(key, value string) []byte {
		file := slices.Clone(rice)
		copy(file[bytes.LastIndex(file, fmt.Appendf(nil, "%-8s=", key)):], fmt.Sprintf("%-80s", fits.Card(key, value)))
		return file
	}
	flipped := testkit.Must(os.ReadFile("testdata/tiles/plio.gz"))
	flipped[len(flipped)-6] ^= 1
	for want, content := range map[string][]byte{
		"funpack":         edited("ZCMPTYPE", "'HCOMPRESS_1'"),
		"a row for each":  edited("ZNAXIS2", "1000000"),
		"no valid ZTILE1": edited("ZTILE1", "0"),
		"tiles is damage": edited("PCOUNT", "40"),
		"checksum":        flipped,
		"cut off":         flipped[:len(flipped)/2],
		"has no end":      gzipped(append([]byte("SIMPLE  ="), bytes.Repeat([]byte{' '}, 6<<20)...)),
	} {
		if _, err := decode(content, imageio.Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error with %s", err, want)
		}
	}
}

func TestTheColourFITSOfVersion010IsColour(t *testing.T) {
	file := append(fitsHeader("SIMPLE=T", "BITPIX=-64", "NAXIS=3", "NAXIS1=1", "NAXIS2=1", "NAXIS3=3"), make([]byte, fits.BlockSize)...)
	file[fits.BlockSize+8] = 0x40 // green is 2
	if m := testkit.Must(decode(file, imageio.Options{})); len(m.Channels) != 3 || m.Channels[1].At(0, 0) != 2 {
		t.Errorf("got %+v", m)
	}
	if m := testkit.Must(decode(file, imageio.Options{Page: 2})); len(m.Channels) != 1 || m.Channels[0].At(0, 0) != 2 {
		t.Errorf("its second page is %+v", m)
	}
}
