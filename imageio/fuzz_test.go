package imageio_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"example.com/carom/imageio"
	"example.com/carom/internal/testkit"
)

func seeds(patterns ...string) (files []string) {
	for _, pattern := range patterns {
		for _, path := range fixtures(pattern) {
			files = append(files, string(testkit.Must(os.ReadFile(path))))
		}
	}
	return files
}

// optionsOf takes every choice from some bits.
func optionsOf(bits uint16) imageio.Options {
	take := func(width int) (n int) {
		n, bits = int(bits)&(1<<width-1), bits>>width
		return n
	}
	return imageio.Options{
		Volume: take(1) == 1, Channel: take(2), Timepoint: take(1), Page: take(2), Extra: imageio.Extra(take(2)),
		Extension: []string{"", "1"}[take(1)], Box: imageio.Box{Plane: take(1), Row: take(2), Rows: take(2), Cols: take(2)},
		Admit: func(s imageio.Shape) error {
			if max(1, s.Planes)*s.Rows*s.Cols > 1<<16 {
				return errors.New("too large to be worth the time")
			}
			return nil
		},
	}
}

// fuzz checks that a refusal is one line, and that whatever is read can be written with its metadata and read again.
func fuzz(f *testing.F, files ...string) {
	const volume, firstChannel, firstTimepoint, firstPage = 1, 2, 8, 16
	for _, file := range files {
		f.Add([]byte(file), uint16(firstPage))
		f.Add([]byte(file), uint16(volume|firstChannel|firstTimepoint))
	}
	f.Fuzz(func(t *testing.T, content []byte, bits uint16) {
		m, err := decode(content, optionsOf(bits))
		if err != nil {
			if strings.ContainsAny(err.Error(), "\r\n") {
				t.Errorf("the refusal is %q", err)
			}
			return
		}
		for format, write := range stackWriters {
			var file bytes.Buffer
			if err := write(&file, m); err != nil {
				t.Fatalf("it read a malformed image: %v", err)
			}
			back, err := decode(file.Bytes(), imageio.Options{Volume: m.Planes > 1})
			if err != nil || back.Planes != m.Planes {
				t.Fatalf("as %s, it came back with %v", format, err)
			}
		}
		if m.Depth > 0 && m.Planes == 0 {
			if err := imageio.WritePNG(io.Discard, m); err != nil {
				t.Error(err)
			}
		}
	})
}

func FuzzTIFF(f *testing.F)       { fuzz(f, seeds("*.tif", "doubtful/*.tif")...) }
func FuzzLZMA(f *testing.F)       { fuzz(f, seeds("*lzma.tif")...) }
func FuzzHyperstack(f *testing.F) { fuzz(f, seeds("stacks/*.tif")...) }
func FuzzFITS(f *testing.F)       { fuzz(f, seeds("*.fits", "stacks/*.fits", "*/*.gz")...) }
func FuzzTiles(f *testing.F)      { fuzz(f, seeds("tiles/*.fz")...) }
func FuzzNPY(f *testing.F)        { fuzz(f, seeds("*.npy", "*/*.npy")...) }
func FuzzLossy(f *testing.F)      { fuzz(f, seeds("*.webp", "lossy/*.webp", "lossy/*.jpg")...) }
func FuzzExif(f *testing.F)       { fuzz(f, seeds("*turned*", "stacks/profiled.*")...) }

func FuzzText(f *testing.F) {
	fuzz(f, "1,2\n3,4", "title\n;a;b\n;1,5;(2)\n", ",0,1\n0,1.5,2.5\n1,3,4%", "\xff\xfe1\x00\t\x002\x00",
		"0,1,2\n\"1,234.5\",2.5,1e3\nend", "a 1 2\nb 3 4", `"V1" "V2"`+"\n\"1\" 5 6\n\"2\" 7 8", ",index,0,1\nrow,,,\n0,0,5,6\n,,,\n1,1,7,8")
}
