package bench

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
	"example.com/carom/internal/testkit"
)

// BenchmarkMemory runs the whole default command on the standard problem at 1024×1024.
func BenchmarkMemory(b *testing.B) {
	dir := b.TempDir()
	program, input, out := filepath.Join(dir, "deblur"), filepath.Join(dir, "y.npy"), filepath.Join(dir, "out")
	run := func(name string, args ...string) *os.ProcessState {
		command := exec.Command(name, args...)
		if said, err := command.CombinedOutput(); err != nil {
			b.Fatalf("%v: %s", err, said)
		}
		return command.ProcessState
	}
	run("go", "build", "-o", program, "../cmd/deblur")
	file := testkit.Must(os.Create(input))
	defer file.Close()
	if err := imageio.WriteNPY(file, &imageio.Image{Channels: []*mat.Dense{mat.DenseCopyOf(large.observe().Observed)}}); err != nil {
		b.Fatal(err)
	}
	pixels := float64(large.side * large.side)
	for b.Loop() {
		state := run(program, input, "--psf", "box:5", "--boundary", "periodic", "--sigma", fmt.Sprint(large.sigma),
			"--alpha", fmt.Sprint(large.alpha), "--seed", "1", "--workers", "2", "--overwrite", "-o", out)
		b.ReportMetric(1024*float64(state.SysUsage().(*syscall.Rusage).Maxrss)/pixels, "resident-B/pixel")
		b.ReportMetric(float64(testkit.Must(os.Stat(filepath.Join(out, "checkpoint.bin"))).Size())/pixels, "checkpoint-B/pixel")
	}
}
