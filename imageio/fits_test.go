package imageio_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
	"example.com/carom/internal/fitsheader"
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
			cards := fitsheader.Header(got.Metadata.Cards).Without(func(key string) bool { return key == "COMMENT" || key == "HISTORY" })
			if len(cards.Content()) != 1 || cards.Text("BUNIT") != "adu" {
				t.Errorf("%s has the cards %q", path, cards)
			}
		}
	}
}

func TestASectionIsAnImageOfItsOwn(t *testing.T) {
	section := imageio.Box{Plane: 1, Planes: 2, Row: 1, Rows: 3, Col: 2, Cols: 15}
	for name, c := range map[string]struct {
		options imageio.Options
		want    imageio.Box
		first   int
	}{
		"named.fits[SCI,2][3:17,2:4,2:3]":   {imageio.Options{Volume: true}, section, 0},
		"named.fits[2][ 3:17, 2:4, 2:3 ]":   {imageio.Options{Volume: true, Box: imageio.Box{Plane: 1, Row: 2, Col: 5}}, imageio.Box{Plane: 2, Planes: 1, Row: 3, Rows: 1, Col: 7, Cols: 10}, 0},
		"named.fits[SCI,2][*,*]":            {imageio.Options{Volume: true}, wholeStack, 0},
		"cz-sized.fits.gz[3:17,2:4,2:3,2]":  {imageio.Options{Volume: true}, section, 400},
		"cz-sized.fits.bz2[3:17,2:4,2:3,*]": {imageio.Options{Volume: true, Channel: 2}, section, 400},
		"cz-sized.fits[*,5:5,3:3,2:2]":      {imageio.Options{}, imageio.Box{Plane: 2, Planes: 1, Row: 4, Rows: 1, Cols: 19}, 400},
	} {
		checkStack(t, name, testkit.Must(imageio.Read("testdata/stacks/"+name, c.options)), c.want, c.first)
	}
	tiled := testkit.Must(imageio.Read("testdata/tiles/rice-unsigned.fz[16:22,2:6]", imageio.Options{}))
	boxed := testkit.Must(imageio.Read("testdata/tiles/rice-unsigned.gz", imageio.Options{Box: imageio.Box{Row: 1, Rows: 5, Col: 15, Cols: 7}}))
	if !mat.Equal(tiled.Channels[0], boxed.Channels[0]) {
		t.Error("a section of compressed tiles differs from the box")
	}
}

func TestASectionKeepsItsPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cube.fits")
	header := fitsHeader("SIMPLE=T", "BITPIX=8", "NAXIS=3", "NAXIS1=9", "NAXIS2=8", "NAXIS3=7", "CRPIX1=10", "CRPIX2=20", "CRPIX3=30", "DATASEC='[1:9,1:8]'")
	if err := os.WriteFile(path, append(header, make([]byte, fitsheader.BlockSize)...), 0o666); err != nil {
		t.Fatal(err)
	}
	for section, want := range map[string][3]float64{"[2:9,3:8,4:7]": {9, 18, 26}, "[1:5,*,*]": {10, 20, 29}} {
		cards := fitsheader.Header(testkit.Must(imageio.ReadHeader(path+section, imageio.Options{Page: 2})).Metadata.Cards)
		if got := [3]float64{cards.Number("CRPIX1", 0), cards.Number("CRPIX2", 0), cards.Number("CRPIX3", 0)}; got != want || cards.Has("DATASEC") {
			t.Errorf("%s has the cards %q", section, cards)
		}
	}
}

func TestUnitsAreSpeltAsFITSHasThem(t *testing.T) {
	for unit, want := range map[string]imageio.Voxel{
		"Å": {Width: 2, Unit: "Angstrom"}, "\u212b": {Width: 2, Unit: "Angstrom"}, "µm": {Width: 2, Unit: "um"},
		"nanometer": {Width: 2, Unit: "nm"}, "inch": {Width: 50.8, Unit: "mm"}, "arcsec": {Width: 2, Unit: "arcsec"},
	} {
		var file bytes.Buffer
		m := &imageio.Image{Channels: []*mat.Dense{testkit.Noise(2, 2, 1)}, Metadata: imageio.Metadata{Voxel: imageio.Voxel{Width: 2, Height: 2, Unit: unit}}}
		if err := imageio.WriteFITS(&file, m); err != nil {
			t.Fatal(err)
		}
		if want.Height = want.Width; testkit.Must(decode(file.Bytes(), imageio.Options{})).Metadata.Voxel != want {
			t.Errorf("%s did not come back as %+v", unit, want)
		}
	}
}

func fitsHeader(cards ...string) (header []byte) {
	for _, card := range cards {
		key, value, _ := strings.Cut(card, "=")
		header = fmt.Appendf(header, "%-80s", fitsheader.Card(key, value))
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
		copy(file[bytes.LastIndex(file, fmt.Appendf(nil, "%-8s=", key)):], fmt.Sprintf("%-80s", fitsheader.Card(key, value)))
		return file
	}
	flipped := testkit.Must(os.ReadFile("testdata/tiles/plio.gz"))
	flipped[len(flipped)-6] ^= 1
	for want, content := range map[string][]byte{
		"funpack":                 edited("ZCMPTYPE", "'HCOMPRESS_1'"),
		"a row for each":          edited("ZNAXIS2", "1000000"),
		"no valid ZTILE1":         edited("ZTILE1", "0"),
		"tiles is damage":         edited("PCOUNT", "40"),
		"checksum":                flipped,
		"cut off":                 flipped[:len(flipped)/2],
		"as bzip2, it is cut off": testkit.Must(os.ReadFile("testdata/stacks/cz-sized.fits.bz2"))[:200],
		"has no end":              gzipped(append([]byte("SIMPLE  ="), bytes.Repeat([]byte{' '}, 6<<20)...)),
	} {
		if _, err := decode(content, imageio.Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error with %s", err, want)
		}
	}
}

func TestTheColourFITSOfVersion010IsColour(t *testing.T) {
	file := append(fitsHeader("SIMPLE=T", "BITPIX=-64", "NAXIS=3", "NAXIS1=1", "NAXIS2=1", "NAXIS3=3"), make([]byte, fitsheader.BlockSize)...)
	file[fitsheader.BlockSize+8] = 0x40 // green is 2
	if m := testkit.Must(decode(file, imageio.Options{})); len(m.Channels) != 3 || m.Channels[1].At(0, 0) != 2 {
		t.Errorf("got %+v", m)
	}
	if m := testkit.Must(decode(file, imageio.Options{Page: 2})); len(m.Channels) != 1 || m.Channels[0].At(0, 0) != 2 {
		t.Errorf("its second page is %+v", m)
	}
}
