package imageio_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
	"example.com/carom/internal/fitsheader"
	"example.com/carom/internal/testkit"
)

var wholeStack = imageio.Box{Planes: 3, Rows: 5, Cols: 19}

// checkStack compares a box with the formula of testdata/stacks/make.py, whose first value is given.
func checkStack(t *testing.T, name string, m *imageio.Image, b imageio.Box, first int) {
	t.Helper()
	if rows, cols := m.Dims(); max(1, m.Planes) != b.Planes || rows != b.Planes*b.Rows || cols != b.Cols || len(m.Channels) != 1 {
		t.Fatalf("%s has %d planes in %d×%d×%d, want %+v", name, m.Planes, rows, cols, len(m.Channels), b)
	}
	for at, got := range m.Channels[0].RawMatrix().Data {
		z, y, x := b.Plane+at/b.Cols/b.Rows, b.Row+at/b.Cols%b.Rows, b.Col+at%b.Cols
		if want := float64(first + 100*z + 7*y + 3*x); got != want {
			t.Fatalf("%s: value %d of %+v is %v, want %v", name, at, b, got, want)
		}
	}
}

func TestStacksAlongEveryAxis(t *testing.T) {
	for _, path := range slices.Concat(fixtures("stacks/*z-*"), fixtures("stacks/z.npy")) {
		axes, _, _ := strings.Cut(filepath.Base(path), "z")
		options, first := imageio.Options{Volume: true}, 0
		want := imageio.StackError{Pages: 3 << len(axes), Planes: 3, Channels: 1, Timepoints: 1}
		if strings.Contains(axes, "c") {
			options.Channel, first, want.Channels = 2, 400, 2
		}
		if strings.Contains(axes, "t") {
			options.Timepoint, want.Timepoints = 1, 2
		}
		_, err := imageio.Read(path, imageio.Options{})
		if got, ok := errors.AsType[*imageio.StackError](err); !ok || *got != want {
			t.Errorf("%s gave %v, want %+v", path, err, want)
		}
		for _, box := range []imageio.Box{wholeStack, {Plane: 1, Row: 3, Col: 14, Planes: 2, Rows: 2, Cols: 4}, {Plane: 2, Planes: 1, Rows: 1, Cols: 1}} {
			options.Box = box
			checkStack(t, path, testkit.Must(imageio.Read(path, options)), box, first)
		}
		options.Box = imageio.Box{}
		header := testkit.Must(imageio.ReadHeader(path, options))
		v := header.Metadata.Voxel.In("nm")
		if sized := floats.EqualApprox([]float64{v.Width, v.Height, v.Depth}, []float64{65, 130, 200}, 1e-6); sized != strings.Contains(path, "sized") ||
			header.Shape != (imageio.Shape{Planes: 3, Rows: 5, Cols: 19, Channels: 1}) {
			t.Errorf("%s has the header %+v", path, header)
		}
		options.Volume, options.Page = false, 3
		if options.Timepoint > 0 {
			options.Timepoint, first = 2, first+1000
		}
		checkStack(t, path, testkit.Must(imageio.Read(path, options)), imageio.Box{Plane: 2, Planes: 1, Rows: 5, Cols: 19}, first)
	}
}

func TestPlanesThatTifffileStoredAsColours(t *testing.T) {
	for planes, name := range map[int]string{3: "three-as-rgb.tif", 4: "four-as-rgba.tif"} {
		m := testkit.Must(imageio.Read("testdata/stacks/"+name, imageio.Options{Volume: true}))
		checkStack(t, name, m, imageio.Box{Planes: planes, Rows: 5, Cols: 19}, 0)
	}
	if h := testkit.Must(imageio.ReadHeader("testdata/stacks/three-as-rgb.tif", imageio.Options{})); h.Shape.Channels != 3 {
		t.Errorf("as a flat picture it is %+v", h.Shape)
	}
}

func TestASpacingThatImageJLeavesOut(t *testing.T) {
	for name, want := range map[string]float64{"spacing-micron.tif": 1, "spacing-nm.tif": 0} {
		if v := testkit.Must(imageio.ReadHeader("testdata/stacks/"+name, imageio.Options{Volume: true})).Metadata.Voxel; v.Depth != want || v.Width == 0 {
			t.Errorf("%s has the voxel %+v", name, v)
		}
	}
	var file bytes.Buffer
	flat := imageio.Voxel{Width: 0.25, Height: 0.25, Unit: "um"}
	if err := imageio.WriteTIFF(&file, &imageio.Image{Planes: 2, Channels: []*mat.Dense{testkit.Noise(4, 2, 1)}, Metadata: imageio.Metadata{Voxel: flat}}); err != nil {
		t.Fatal(err)
	}
	if v := testkit.Must(decode(file.Bytes(), imageio.Options{Volume: true})).Metadata.Voxel; v != flat {
		t.Errorf("an unknown spacing came back as %+v", v)
	}
}

func TestAFileOfAnOMESetIsKnownByItsName(t *testing.T) {
	const path = "testdata/stacks/set-2.ome.tif"
	checkStack(t, path, testkit.Must(imageio.Read(path, imageio.Options{Volume: true, Channel: 2})), wholeStack, 1400)
	if _, err := decode(testkit.Must(os.ReadFile(path)), imageio.Options{Volume: true, Channel: 2}); !strings.Contains(fmt.Sprint(err), "by its page") {
		t.Errorf("without its name it gave %v", err)
	}
}

func TestABoxOfAnyFileIsAPartOfTheWhole(t *testing.T) {
	for _, path := range fixtures("*.*") {
		options := imageio.Options{Page: 1}
		whole := testkit.Must(imageio.Read(path, options))
		options.Box = imageio.Box{Row: 3, Col: 2, Cols: 16}
		part := testkit.Must(imageio.Read(path, options))
		if h := testkit.Must(imageio.ReadHeader(path, options)); h.Shape != (imageio.Shape{Rows: 2, Cols: 16, Channels: len(part.Channels)}) {
			t.Errorf("%s has the header %+v", path, h.Shape)
		}
		for c, channel := range part.Channels {
			if !mat.Equal(channel, whole.Channels[c%len(whole.Channels)].Slice(3, 5, 2, 18)) {
				t.Errorf("%s gave\n%v", path, mat.Formatted(channel))
			}
		}
	}
}

func TestExtensionsByName(t *testing.T) {
	for _, name := range []string{"named.fits[SCI,2]", "named.fits[sci, 2]", "named.fits[2]", "named.ome.tif[cell 1]", "named.ome.tif[1]"} {
		checkStack(t, name, testkit.Must(imageio.Read("testdata/stacks/"+name, imageio.Options{Volume: true})), wholeStack, 0)
	}
	cards := fitsheader.Header(testkit.Must(imageio.ReadHeader("testdata/stacks/named.fits", imageio.Options{Page: 4})).Metadata.Cards)
	if len(cards) != 3 || cards.Text("EXTNAME") != "SCI" || cards.Text("OBJECT") != "the second chip's" || cards.Text("TELESCOP") != "a/b" {
		t.Errorf("the cards are %q", cards)
	}
}

func TestAWrongPickIsRefused(t *testing.T) {
	for _, c := range []struct {
		name    string
		options imageio.Options
		want    string
	}{
		{"named.fits", imageio.Options{}, "7 images, in the extensions [SCI,1], [SCI,2], [ERR]"},
		{"named.fits[SCI]", imageio.Options{Volume: true}, "extensions [SCI,1], [SCI,2]"},
		{"named.fits[DQ]", imageio.Options{}, "no image named [DQ]: it has [SCI,1]"},
		{"named.fits[2][1:20,*]", imageio.Options{Page: 1}, "does not lie within its [1:19,1:5,1:3]"},
		{"named.fits[2][0:9,*]", imageio.Options{Page: 1}, "counting from 1"},
		{"named.fits[2][*,*,*,*]", imageio.Options{Page: 1}, "does not lie within"},
		{"named.fits[2][9:2,*]", imageio.Options{Page: 1}, "give 2:9"},
		{"named.fits[2][1:9:2,*]", imageio.Options{Page: 1}, "no step"},
		{"z.npy[1:2,1:2]", imageio.Options{}, "only a FITS file has sections"},
		{"z.npy[SCI]", imageio.Options{}, "no extensions"},
		{"z.npy", imageio.Options{Channel: 2, Page: 1}, "no channel 2"},
		{"z.npy", imageio.Options{Volume: true, Page: 1}, "a page is one plane"},
		{"z.npy", imageio.Options{Volume: true, Box: imageio.Box{Plane: 2, Planes: 2}}, "does not lie within"},
		{"tcz-sized.ome.tif", imageio.Options{Volume: true, Channel: 1}, "3 planes × 2 timepoints"},
		{"tcz-sized.ome.tif", imageio.Options{Timepoint: 3}, "timepoints run from 1 to 2"},
	} {
		if _, err := imageio.Read("testdata/stacks/"+c.name, c.options); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s gave %v, want %s", c.name, err, c.want)
		}
	}
}

var stackWriters = map[string]func(io.Writer, *imageio.Image) error{"npy": imageio.WriteNPY, "tiff": imageio.WriteTIFF, "fits": imageio.WriteFITS}

func TestAWrittenStackReadsBack(t *testing.T) {
	voxel := imageio.Voxel{Width: 0.065, Height: 0.13, Depth: 0.2, Unit: "um"}
	for _, planes := range []int{0, 3} {
		for _, channels := range []int{1, 3} {
			m := &imageio.Image{Planes: planes, Metadata: imageio.Metadata{Voxel: voxel}}
			for c := range channels {
				m.Channels = append(m.Channels, testkit.Noise(6, 3, uint64(c)))
			}
			for format, write := range stackWriters {
				var file bytes.Buffer
				if err := write(&file, m); err != nil {
					t.Fatal(err)
				}
				back := testkit.Must(decode(file.Bytes(), imageio.Options{Volume: planes > 0}))
				if back.Planes != planes || !slices.EqualFunc(back.Channels, m.Channels, func(a, b *mat.Dense) bool { return mat.EqualApprox(a, b, 1e-6) }) {
					t.Errorf("%d planes of %d channels came back changed from %s", planes, channels, format)
				}
				if v := back.Metadata.Voxel; format != "npy" && (math.Abs(v.Width-0.065)+math.Abs(v.Height-0.13) > 1e-15 || planes > 0 && v.Depth != 0.2) {
					t.Errorf("%s has the voxel %+v", format, v)
				}
			}
		}
	}
}

func TestAStackPassesOnTheErrorOfAPlane(t *testing.T) {
	s := imageio.Stack{Strip: func(_, _ int) (*imageio.Image, error) { return nil, io.ErrClosedPipe }}
	s.Shape = imageio.Shape{Planes: 2, Rows: 2, Cols: 2, Channels: 1}
	for _, write := range []func(io.Writer) error{s.WriteNPY, s.WriteTIFF, s.WriteFITS} {
		if err := write(io.Discard); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("got %v", err)
		}
	}
}

func TestHeaderTextStaysText(t *testing.T) {
	m := &imageio.Image{Channels: []*mat.Dense{testkit.Noise(2, 2, 1)}, Metadata: imageio.Metadata{
		Voxel: imageio.Voxel{Width: 1, Height: 1, Unit: "x'\nimages=9"},
		Cards: []string{"END", "BZERO   = 5", fmt.Sprintf("%-80sBSCALE  = 2", "COMMENT é\n")},
	}}
	for format, want := range map[string]imageio.Metadata{
		"tiff": {Voxel: m.Metadata.Voxel},
		"fits": {Voxel: imageio.Voxel{Width: 1, Height: 1, Unit: "x' images=9"}, Cards: []string{"COMMENT e"}, BottomUp: true},
	} {
		var file bytes.Buffer
		if err := stackWriters[format](&file, m); err != nil {
			t.Fatal(err)
		}
		back := testkit.Must(decode(file.Bytes(), imageio.Options{}))
		if cards := back.Metadata.Cards; len(cards) > 0 {
			back.Metadata.Cards = cards[6:] // after the voxel's
		}
		if !reflect.DeepEqual(back.Metadata, want) || !mat.EqualApprox(back.Channels[0], m.Channels[0], 1e-6) {
			t.Errorf("%s came back with %+v", format, back.Metadata)
		}
	}
}
