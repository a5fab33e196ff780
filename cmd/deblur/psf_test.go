package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/internal/testkit"
)

func writeStack(t *testing.T, values mat.Matrix, planes int, v imageio.Voxel) string {
	file := testkit.Must(os.Create(filepath.Join(t.TempDir(), "stack.tif")))
	defer file.Close()
	m := &imageio.Image{Channels: []*mat.Dense{mat.DenseCopyOf(values)}, Planes: planes, Metadata: imageio.Metadata{Voxel: v}}
	if err := imageio.WriteTIFF(file, m); err != nil {
		t.Fatal(err)
	}
	return file.Name()
}

func TestAMeasuredVolumeIsResampledToTheComputedPSF(t *testing.T) {
	const optics = "confocal:1.4,520,1.515"
	fine := testkit.Must(testkit.Must(parseMicroscope(optics)).PSF(blur.Voxel{Depth: 0.05, Height: 0.03, Width: 0.08}, 25, 45))
	bead := writeStack(t, fine, 25, imageio.Voxel{Depth: 50, Height: 30, Width: 80, Unit: "nm"})
	picture := sampling{volume: true, upsample: 2}
	picture.path = writeStack(t, testkit.Noise(6*20, 20, 1), 6, imageio.Voxel{Depth: 0.25, Height: 0.18, Width: 0.16, Unit: "micron"})

	measured, computed := testkit.Must((&blurFlags{PSF: bead}).readPSF(picture)), testkit.Must((&blurFlags{PSF: optics}).readPSF(picture))
	if len(measured.doubts) != 1 || !strings.Contains(measured.doubts[0], "resampled to 5×15×45") {
		t.Errorf("the warnings are %q", measured.doubts)
	}
	// As two colours, they are laid out with their centres together.
	both := kernelFor(2, append(measured.psfs, computed.psfs...))
	var difference mat.Dense
	difference.Sub(both.Channels[0], both.Channels[1])
	if miss := max(mat.Max(&difference), -mat.Min(&difference)) / mat.Max(both.Channels[1]); both.Planes != 5 || miss > 0.02 {
		t.Errorf("%d planes differ by %g of the peak", both.Planes, miss)
	}
	if _, err := (&blurFlags{PSF: bead}).readPSF(sampling{}); err == nil || !strings.Contains(err.Error(), "--volume") {
		t.Errorf("a volume's PSF for a flat picture gave %v", err)
	}
}
