package imageio_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
	"example.com/carom/internal/testkit"
)

// fixtures returns the files that testdata/make.py wrote, whose names begin with what they hold.
func fixtures(pattern string) []string {
	return slices.DeleteFunc(testkit.Must(filepath.Glob("testdata/"+pattern)), func(path string) bool {
		return strings.HasSuffix(path, ".py")
	})
}

func decode(content []byte, options imageio.Options) (*imageio.Image, error) {
	return imageio.Decode(bytes.NewReader(content), int64(len(content)), options)
}

func checkFormula(t *testing.T, name string, m *imageio.Image) {
	t.Helper()
	channels, tolerance := 1, 0.0
	if strings.Contains(name, "colour") {
		channels = 3
	}
	if strings.Contains(name, "jp") {
		tolerance = 1
	}
	if rows, cols := m.Dims(); rows != 5 || cols != 19 || len(m.Channels) != channels {
		t.Fatalf("%s is %d×%d×%d", name, rows, cols, len(m.Channels))
	}
	for c, channel := range m.Channels {
		for at, got := range channel.RawMatrix().Data {
			want, hole := float64(7*(at/19)+3*(at%19)+40*c), at == 0 && strings.Contains(name, "holed")
			if math.IsNaN(got) != hole || math.Abs(got-want) > tolerance {
				t.Fatalf("%s: value %d of channel %d is %v, want %v", name, at, c, got, want)
			}
		}
	}
}

func TestFilesFromOtherLibraries(t *testing.T) {
	for _, path := range fixtures("*.*") {
		m, err := imageio.Read(path, imageio.Options{})
		if strings.Contains(path, "stack") {
			if stack, ok := errors.AsType[*imageio.StackError](err); !ok || stack.Pages != 3 {
				t.Errorf("%s with no page gave %v", path, err)
			}
			m, err = imageio.Read(path, imageio.Options{Page: 2})
		}
		if err != nil {
			t.Fatal(err)
		}
		checkFormula(t, path, m)
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	for _, name := range []string{"grey-u2.fits", "colour-u1.npy", "colour-planar.tif", "holed-transparent.png"} {
		m := testkit.Must(imageio.Read("testdata/"+name, imageio.Options{}))
		for format, write := range map[string]func(io.Writer, *imageio.Image) error{
			"npy":  imageio.WriteNPY,
			"png":  imageio.WritePNG,
			"tiff": imageio.WriteTIFF,
			"fits": imageio.WriteFITS,
		} {
			var file bytes.Buffer
			if err := write(&file, m); err != nil {
				t.Fatal(err)
			}
			back := testkit.Must(decode(file.Bytes(), imageio.Options{}))
			checkFormula(t, name+" as "+format, back)
			if format == "png" && back.Depth != m.Depth {
				t.Errorf("%s came back with %d bits", name, back.Depth)
			}
		}
	}
}

func TestACutOffFileIsNeverMisread(t *testing.T) {
	for _, path := range fixtures("*.*") {
		whole, options := testkit.Must(os.ReadFile(path)), imageio.Options{}
		if strings.Contains(path, "stack") {
			options.Page = 2
		}
		for n := 0; n < len(whole); n += 1 + len(whole)/300 {
			if m, err := decode(whole[:n], options); err == nil { // only padding may be gone
				checkFormula(t, fmt.Sprintf("%s cut at %d", path, n), m)
			}
		}
	}
}

func TestLossyColoursAreAsPillowReadsThem(t *testing.T) {
	for _, path := range fixtures("lossy/*.png") {
		path = strings.TrimSuffix(path, ".png")
		got, want := testkit.Must(imageio.Read(path, imageio.Options{})), testkit.Must(imageio.Read(path+".png", imageio.Options{}))
		for c, channel := range want.Channels {
			// The decoders' inverse transforms differ by a level, which the conversion to RGB can triple.
			near := func(a, b float64) bool { return math.Abs(a-b) <= 3 || math.IsNaN(a) && math.IsNaN(b) }
			if !slices.EqualFunc(got.Channels[c].RawMatrix().Data, channel.RawMatrix().Data, near) {
				t.Errorf("channel %d of %s differs", c, path)
			}
		}
		if !got.Metadata.Encoded && !strings.HasSuffix(path, ".tif") {
			t.Errorf("%s is not marked as gamma-encoded", path)
		}
	}
}

func TestOtherFormatsAreNamedWithAConverter(t *testing.T) {
	zip := func(member string) string { return "PK\x03\x04" + strings.Repeat("\x00", 26) + member }
	for _, c := range []struct{ name, content, format, converter string }{
		{"a", "ZISRAWFILE", "CZI", "bfconvert"},
		{"a", "\xda\xce\xbe\x0a", "ND2", "bfconvert"},
		{"a", "p\x00\x00\x00\xf1\x07\x00\x00*", "LIF", "bfconvert"},
		{"a", strings.Repeat("\xc8\x00\x00\x00", 52) + "MAP ", "MRC", "mrc2tif"},
		{"old.MRC", "\xc8\x00\x00\x00", "MRC", "mrc2tif"},
		{"a", "\x89HDF\r\n\x1a\n", "HDF5", "h5py"},
		{"a", "XISF0100", "XISF", "Siril"},
		{"a", "\x00\x00\x00\x18ftypheic", "HEIC", "heif-convert"},
		{"a", zip("arr_0.npy"), ".npz", "unzip"},
		{"a", zip("0/.zarray"), "Zarr", "zarr"},
		{"a/zarr.json", "{}", "Zarr", "zarr"},
		{"a", "II*\x00\x10\x00\x00\x00CR\x02", "raw", "dcraw"},
		{"a", "\x00\x00\x00\x18ftypcrx ", "raw", "dcraw"},
		{"a", "FUJIFILMCCD-RAW", "raw", "dcraw"},
		{"a", "IIU\x00", "raw", "dcraw"},
	} {
		folder := t.TempDir()
		path := filepath.Join(folder, c.name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(c.content+"\x00\x01\x00\x00"), 0o666)); err != nil {
			t.Fatal(err)
		}
		given, _, _ := strings.Cut(c.name, "/")
		_, err := imageio.Read(filepath.Join(folder, given), imageio.Options{})
		if said := fmt.Sprint(err); !strings.Contains(said, c.format) || !strings.Contains(said, c.converter) {
			t.Errorf("%s gave %v", c.format, err)
		}
	}
}

func TestSpreadsheets(t *testing.T) {
	want := []float64{1234.5, -0.25, 3, 4, 0.05, math.NaN()}
	for name, text := range map[string]string{
		"commas":                  "1234.5,-0.25,3\n4,5e-2,\n",
		"spaces and comments":     "# PSF, 2 by 3\n 1234.5  -.25 3\n4 0.05 nan",
		"byte-order mark, CRLF":   "\ufeff1234.5,-0.25,3\r\n4,0.05,NA\r\n\r\n",
		"old Mac, tabs":           "1234.5\t-0.25\t3\r4\t0.05\t\r",
		"decimal commas":          "sep=;\n1234,5;-0,25;3\n4;5,0E-02;#N/A\n",
		"spaces, decimal commas":  "1234,5 -0,25 3\n4 0,05 NaN\n",
		"quoted, grouped":         `"1,234.5","-0.25","3"` + "\n" + `"4","5%",""`,
		"grouped the other way":   "1.234,5;\u22120,25;3\n4;0,05;\n",
		"title, blanks and notes": "Measured PSF 2024,,,\n,,,\n,a,b,c\n,1234.5,-0.25,3\n\n,4,0.05,\nSource: lab 3,,,\n",
		"named rows":              "x;a;b;c\nfirst;1234.5;-0.25;3\nsecond;4;0.05;\n",
		"pandas":                  ",0,1,2\n0,1234.5,-0.25,3\n1,4,0.05,\n",
		"Windows-1252":            "Gr\xf6\xdfe\n1\xa0234,5;-0,25;3\n4;0,05;\n",
		"UTF-16": "\xff\xfe" + strings.Join(strings.Split("1234.5\t-0.25\t3\n4\t0.05\t\n", ""),
			"\x00") + "\x00",
	} {
		m, err := decode([]byte(text), imageio.Options{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if rows, _ := m.Dims(); rows != 2 || !floats.Same(m.Channels[0].RawMatrix().Data, want) {
			t.Errorf("%s gave\n%v", name, mat.Formatted(m.Channels[0]))
		}
	}
	for text, want := range map[string][]float64{
		"1.955;512\n7;2.000": {1955, 512, 7, 2000},
		"1,500;2,250":        {1.5, 2.25},
		"0,1,2\n3,4,5":       {0, 1, 2, 3, 4, 5},
	} {
		if got := testkit.Must(decode([]byte(text), imageio.Options{})).Channels[0].RawMatrix().Data; !slices.Equal(got, want) {
			t.Errorf("%q gave %v", text, got)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	npy := func(header string) string {
		return "\x93NUMPY\x01\x00" + string([]byte{byte(len(header)), 0}) + header + "12345678"
	}
	for want, content := range map[string]string{
		"empty":             "",
		"not PNG, JPEG":     "?\x01\x00\x01\x00\x00",
		"unpacked":          "\x1f\x8b\x08",
		"line 2 has 2":      "1,2,3\n4,5\n",
		"#DIV/0!":           "#DIV/0!,2,3\n4,5,6\n",
		`"4x"`:              "1,2,3\n4x,5,6\n7,8,9",
		"fraction or":       "1,500;20\n3;4",
		"1-dimensional":     npy("{'descr': '<f8', 'fortran_order': False, 'shape': (1,), }"),
		"c8 is not a real":  npy("{'descr': '<c8', 'fortran_order': False, 'shape': (1, 1), }"),
		"above the limit":   npy("{'descr': '<f8', 'fortran_order': False, 'shape': (100000, 100000), }"),
		"cut off":           npy("{'descr': '<f8', 'fortran_order': False, 'shape': (16000, 16000), }"),
		"it has no pixels:": npy("{'descr': '<f8', 'fortran_order': False, 'shape': (0, 5), }"),
	} {
		if _, err := decode([]byte(content), imageio.Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error with %s", err, want)
		}
	}
}
