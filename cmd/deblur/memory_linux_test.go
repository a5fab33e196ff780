//go:build !race

package main

import (
	"image"
	"image/png"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"

	"example.com/carom/internal/testkit"
)

func TestWhatWillNotFitIsRefusedInOneLine(t *testing.T) {
	small := testkit.Must(filepath.Abs(testkit.Data("kinks/y.npy")))
	t.Chdir(t.TempDir())
	file := testkit.Must(os.Create("large.png"))
	defer file.Close()
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(file, image.NewGray(image.Rect(0, 0, 5000, 5000))); err != nil {
		t.Fatal(err)
	}
	// A folder from a larger machine is refused by the size of its arrays, which may as well be holes.
	deblur(t, small, "--psf", "box:3", "--sigma", "8", "--alpha", "0.25", "--draws", "2", "-o", "large")
	for _, name := range []string{"large/job_observed.npy", "large/sd.npy"} {
		if err := os.Truncate(name, 1<<30); err != nil {
			t.Fatal(err)
		}
	}
	for _, args := range [][]string{
		{"simulate", "large.png", "--psf", "box:3", "--sigma", "1", "-o", "out.npy"},
		{"large.png", "--psf", "box:3", "--boundary", "periodic", "-o", "out"},
		{"large.png", "--psf", "box:3", "--boundary", "periodic", "--sampler", "map", "-o", "out"},
		{small, "--psf", "box:3", "--chains", "10000", "-o", "out"},
		{"compare", "large.png", "--psf", "box:3", "-o", "out"},
		{"compare", small, "--psf", "box:3", "--reference", "large", "-o", "out"},
		{"resume", "large"},
		{"merge", "large", "-o", "out"},
	} {
		out, _ := exec.Command("sh", append([]string{"-c", `ulimit -v 2097152; exec deblur "$@"`, "sh"}, args...)...).CombinedOutput()
		if !regexp.MustCompile(`\Adeblur: .*needs about .*iB of memory.*\n\z`).Match(out) {
			t.Errorf("%v said %q", args, out)
		}
	}
}

// With the C library's own settings, a few threads would take all the address space that the cap leaves.
func TestManyThreadsFitUnderACap(t *testing.T) {
	script := `ulimit -v 2097152; GOMAXPROCS=64 exec deblur "$0" --psf box:3 --sigma 2 --alpha 0.1 --tile 16 --draws 2 -o "$1"`
	if out, err := exec.Command("sh", "-c", script, testkit.Data("camera.png"), t.TempDir()).CombinedOutput(); err != nil {
		t.Errorf("%v: %.300s", err, out)
	}
}

func TestPiecesStayUnderTheCap(t *testing.T) {
	testkit.Statistical(t)
	const limit = 100 << 20
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 1))
	picture := image.NewGray(image.Rect(0, 0, 700, 600))
	for at := range picture.Pix {
		picture.Pix[at] = uint8(100 + at%700/10 + random.IntN(8))
	}
	file := testkit.Must(os.Create(filepath.Join(dir, "y.png")))
	defer file.Close()
	if err := png.Encode(file, picture); err != nil {
		t.Fatal(err)
	}
	for memory, fits := range map[string]bool{"100M": true, "1G": false} {
		command := exec.Command("deblur", file.Name(), "--psf", "box:3", "--sigma", "2", "--alpha", "0.2", "--draws", "10", "--memory", memory, "-o", filepath.Join(dir, memory))
		if out, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		if peak := int64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) << 10; (peak < limit) != fits {
			t.Errorf("with --memory %s, it took %d MiB", memory, peak>>20)
		}
	}
}
