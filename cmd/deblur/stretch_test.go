package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
	"example.com/carom/internal/testkit"
)

func TestDimPicturesAreBrightened(t *testing.T) {
	ramp := mat.NewDense(16, 16, nil)
	ramp.Apply(func(row, col int, _ float64) float64 { return float64(100 + 10*(row+col)) }, ramp)
	var file bytes.Buffer
	if err := imageio.WritePNG(&file, &imageio.Image{Channels: []*mat.Dense{ramp}, Depth: 16}); err != nil {
		t.Fatal(err)
	}
	input := filepath.Join(t.TempDir(), "dim.png")
	if err := os.WriteFile(input, file.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
	for flags, want := range map[string]bool{"": false, "--positive": true, "--positive --stretch linear": false} {
		out := t.TempDir()
		args := append(strings.Fields("--psf box:1 --sigma 2 --alpha 0.1 --draws 2 "+flags), input, "-o", out)
		if output, err := exec.CommandContext(t.Context(), "deblur", args...).CombinedOutput(); err != nil {
			t.Fatalf("%q: %v\n%s", flags, err, output)
		}
		peak := mat.Max(testkit.Must(imageio.Read(filepath.Join(out, "mean.png"), imageio.Options{})).Channels[0])
		if (peak == 65535) != want {
			t.Errorf("with %q, the brightest pixel of mean.png is %v", flags, peak)
		}
	}
}
