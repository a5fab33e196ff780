package spectral

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/parallel"
)

// BenchmarkFilter gives the least time of a convolution on one worker. If a C compiler and FFTW are there, it gives FFTW's time too.
func BenchmarkFilter(b *testing.B) {
	fftw := filepath.Join(b.TempDir(), "fftw")
	if out, err := exec.Command("cc", "-O3", "-march=native", "-ffast-math", "-o", fftw, "testdata/fftw.c", "-lfftw3f").CombinedOutput(); err != nil {
		b.Logf("FFTW is left out: %v\n%s", err, out)
		fftw = ""
	}
	for _, size := range []box.Point{
		box.Pt(48, 48, 1), box.Pt(256, 256, 1), box.Pt(300, 300, 1), box.Pt(1024, 1024, 1), box.Pt(4000, 3000, 1),
		box.Pt(64, 64, 32), box.Pt(256, 256, 96),
	} {
		b.Run(fmt.Sprintf("%d×%d×%d", size.Z, size.Y, size.X), func(b *testing.B) {
			f, pixels := NewFilter(size, parallel.NewScheduler(1)), float64(size.Count())
			f.SetKernel([]float64{1}, box.Cube(1), box.Point{})
			for p := range box.Sized(size).Points {
				*f.Image().Cell(p) = float32(size.Index(p) % 7)
			}
			least := time.Hour
			for b.Loop() {
				began := time.Now()
				if err := f.Apply(b.Context()); err != nil {
					b.Fatal(err)
				}
				least = min(least, time.Since(began))
			}
			b.ReportMetric(float64(least)/pixels, "ns/pixel")
			if fftw != "" {
				b.ReportMetric(timeFFTW(b, fftw, size)/pixels, "FFTW-ns/pixel")
			}
		})
	}
}

func timeFFTW(b *testing.B, program string, size box.Point) (nanoseconds float64) {
	out, err := exec.Command(program, fmt.Sprint(size.Z), fmt.Sprint(size.Y), fmt.Sprint(size.X)).Output()
	if err == nil {
		_, err = fmt.Sscan(string(out), &nanoseconds)
	}
	if err != nil {
		b.Fatal(err)
	}
	return nanoseconds
}
