package imageio_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
	"example.com/carom/internal/testkit"
)

func TestExtraChannelsAreNeitherOpacityNorDropped(t *testing.T) {
	for _, name := range []string{"four.npy", "four.tif", "unspecified.tif", "five.tif"} {
		path := "testdata/doubtful/" + name
		if _, err := imageio.Read(path, imageio.Options{}); !errors.Is(err, imageio.ErrExtraChannels) {
			t.Errorf("%s gave %v", name, err)
		}
		for holds, options := range map[string]imageio.Options{
			"the first":    {Extra: imageio.ExtraPages, Page: 1},
			"the fourth":   {Extra: imageio.ExtraPages, Page: 4},
			"colour":       {Extra: imageio.ExtraIgnore},
			"holed colour": {Extra: imageio.ExtraOpacity},
		} {
			checkFormula(t, holds+" of "+name, testkit.Must(imageio.Read(path, options)))
		}
	}
	checkFormula(t, "the second of two", testkit.Must(imageio.Read("testdata/doubtful/two.npy", imageio.Options{Page: 2})))
}

func TestARawFileIsRefusedAndNotItsThumbnailRead(t *testing.T) {
	if _, err := imageio.Read("testdata/doubtful/raw.tif", imageio.Options{}); !strings.Contains(fmt.Sprint(err), "raw file") {
		t.Errorf("got %v", err)
	}
}

func TestStoredNumbers(t *testing.T) {
	if _, err := imageio.Read("testdata/doubtful/curve.tif", imageio.Options{}); !errors.Is(err, imageio.ErrCalibration) {
		t.Errorf("an unknown curve gave %v", err)
	}
	for name, want := range map[string]float64{"doubtful/curve.tif": 3, "grey-calibrated.tif": 32774, "grey-white-is-zero.tif": 252} {
		if got := testkit.Must(imageio.Read("testdata/"+name, imageio.Options{Stored: true})).Channels[0].At(0, 1); got != want {
			t.Errorf("%s stores %v, want %v", name, got, want)
		}
	}
}

// A run keeps its observation as .npy, so no guess about channels or labels may touch one.
func TestAnArrayOfAnyShapeReadsBackAsWritten(t *testing.T) {
	for size := range 5 * 5 * 2 {
		rows, cols, written := 1+size%5, 1+size/5%5, new(imageio.Image)
		for c := range 1 + 2*(size/25) {
			channel := mat.NewDense(rows, cols, nil)
			channel.Apply(func(i, j int, _ float64) float64 { return float64(i + j + c) }, channel)
			if rows*cols > 1 {
				channel.Set(rows-1, cols-1, math.NaN())
			}
			written.Channels = append(written.Channels, channel)
		}
		var file bytes.Buffer
		if err := imageio.WriteNPY(&file, written); err != nil {
			t.Fatal(err)
		}
		back := testkit.Must(decode(file.Bytes(), imageio.Options{}))
		for c, channel := range written.Channels {
			if r, _ := back.Dims(); r != rows || !floats.Same(back.Channels[c].RawMatrix().Data, channel.RawMatrix().Data) {
				t.Errorf("channel %d of %d×%d came back changed", c, rows, cols)
			}
		}
	}
}

func TestAProfileIsKept(t *testing.T) {
	for _, path := range fixtures("stacks/profiled.*") {
		m := testkit.Must(imageio.Read(path, imageio.Options{}))
		var file bytes.Buffer
		if err := imageio.WritePNG(&file, m); err != nil {
			t.Fatal(err)
		}
		back := testkit.Must(decode(file.Bytes(), imageio.Options{})).Metadata
		if len(back.Profile) < 128 || !back.Encoded || !bytes.Equal(back.Profile, m.Metadata.Profile) {
			t.Errorf("%s came back with %+v", path, back)
		}
	}
	if m := testkit.Must(imageio.Read("testdata/grey-as-rgb.png", imageio.Options{})); m.Metadata.Encoded {
		t.Error("a PNG with no tag is taken for encoded")
	}
}
