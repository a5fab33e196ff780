package imageio_test

import (
	"bytes"
	"io"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
)

func TestStripsMakeTheSameFilesAsPlanes(t *testing.T) {
	header := imageio.Header{Shape: imageio.Shape{Planes: 2, Rows: 5, Cols: 6, Channels: 3}}
	rowsOf := func(plane, first, rows int) (*imageio.Image, error) {
		m := new(imageio.Image)
		for c := range 3 {
			channel := mat.NewDense(rows, 6, nil)
			channel.Apply(func(i, j int, _ float64) float64 { return float64(1000*c + 100*plane + 10*(first+i) + j) }, channel)
			m.Channels = append(m.Channels, channel)
		}
		return m, nil
	}
	planes := imageio.Stack{Header: header, Strip: func(k, _ int) (*imageio.Image, error) { return rowsOf(k, 0, 5) }}
	strips := imageio.Stack{Header: header, Strip: func(k, first int) (*imageio.Image, error) { return rowsOf(k, first, min(2, 5-first)) }}
	overlong := imageio.Stack{Header: header, Strip: func(k, first int) (*imageio.Image, error) { return rowsOf(k, first, 2) }}
	for format, write := range map[string]func(imageio.Stack, io.Writer) error{
		"npy": imageio.Stack.WriteNPY, "TIFF": imageio.Stack.WriteTIFF, "FITS": imageio.Stack.WriteFITS,
	} {
		var got, want bytes.Buffer
		if write(planes, &want) != nil || write(strips, &got) != nil || !bytes.Equal(got.Bytes(), want.Bytes()) {
			t.Errorf("%s differs", format)
		}
		if write(overlong, io.Discard) == nil {
			t.Errorf("%s takes a strip that passes the last row", format)
		}
	}
}
