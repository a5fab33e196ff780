//go:build unix

package main

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/internal/atomicfile"
	"example.com/carom/internal/testkit"
)

// await returns once a file exists, or the process has ended.
func await(path string, ended <-chan error) {
	for len(ended) == 0 {
		if _, err := os.Stat(path); err == nil {
			return
		}
		time.Sleep(50 * time.Microsecond)
	}
}

func begin(t *testing.T, args ...string) (*os.Process, <-chan error) {
	command, ended := exec.Command("deblur", args...), make(chan error, 1)
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	go func() { ended <- command.Wait() }()
	return command.Process, ended
}

func sameArrays(t *testing.T, got, want string) {
	for _, path := range testkit.Must(filepath.Glob(filepath.Join(want, "*.npy"))) {
		if !bytes.Equal(testkit.Must(os.ReadFile(path)), testkit.Must(os.ReadFile(filepath.Join(got, filepath.Base(path))))) {
			t.Errorf("%s differs", filepath.Base(path))
		}
	}
}

func TestKilledTwentyTimesItEndsTheSame(t *testing.T) {
	testkit.Statistical(t)
	args := []string{
		testkit.Data("camera-blurred.png"), "--psf", "motion:9,30", "--draws", "70", "--save-draws", "3",
		"--checkpoint-every", "1ms", "-q", "-o",
	}
	want, got, rng := t.TempDir(), t.TempDir(), rand.New(rand.NewPCG(1, 1))
	deblur(t, append(args, want, "--checkpoint-every", "1h")...)

	args = append(args, got)
	partial, kills := atomicfile.Partial(filepath.Join(got, "checkpoint.bin")), 0
	for kills < 20 {
		process, ended := begin(t, append(args, "--workers", strconv.Itoa(1+kills%3))...)
		await(filepath.Join(got, "job.json"), ended)
		if kills > 1 { // the first two fall before any checkpoint
			_ = os.Remove(partial)
			await(partial, ended)
		}
		if kills%3 != 2 { // the others fall during a write
			time.Sleep(time.Duration(rng.IntN(300)) * time.Millisecond)
		}
		_ = process.Kill()
		if err := <-ended; err == nil {
			break
		} else if !strings.Contains(err.Error(), "killed") {
			t.Fatal(err)
		}
		args, kills = []string{"resume", got, "-q"}, kills+1
	}
	t.Logf("killed %d times", kills)
	deblur(t, "resume", got, "-q")
	sameArrays(t, got, want)
}

func TestASignalLeavesValidResultsAndTheFolderIsLocked(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		dir := t.TempDir()
		process, ended := begin(t, kinks("--alpha", "0.25", "--time", "1h", "--checkpoint-every", "10ms", "-o", dir)...)
		await(filepath.Join(dir, "checkpoint.bin"), ended)
		out, _ := exec.Command("deblur", "resume", dir).CombinedOutput()
		if !strings.Contains(string(out), "another run is using") {
			t.Errorf("a second run said %q", out)
		}
		if err := process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		var summary folder.Summary
		if err := <-ended; err != nil {
			t.Fatalf("after %v: %v", signal, err)
		}
		err := folder.ReadJSON(filepath.Join(dir, folder.SummaryName), &summary)
		if err != nil || summary.Finished || summary.Draws < 2 {
			t.Errorf("after %v: %+v, with error %v", signal, summary, err)
		}
	}
}

// A limit on the size of files stands in for a full disk.
func TestAFailedWriteKeepsEarlierResults(t *testing.T) {
	want, got := t.TempDir(), t.TempDir()
	deblur(t, kinks("--alpha", "0.25", "--draws", "10", "-o", want)...)
	deblur(t, kinks("--alpha", "0.25", "--draws", "10", "-o", got)...)
	out, err := exec.Command("sh", "-c", `ulimit -f 8; exec deblur resume "$0" --draws 20`, got).CombinedOutput()
	if err == nil || !strings.Contains(string(out), "cannot write") || strings.Count(string(out), "\n") != 1 {
		t.Errorf("it ended with %v, and said %q", err, out)
	}
	sameArrays(t, got, want)
	deblur(t, "resume", got, "--draws", "20")
}

func TestAJobThatWillNotFitIsRefused(t *testing.T) {
	if _, err := os.Stat("/proc/meminfo"); err != nil {
		t.Skip("the memory is known only on Linux")
	}
	script := `ulimit -v 2097152; exec deblur "$0" --psf box:3 --chains 200 -o "$1"`
	out, _ := exec.Command("sh", "-c", script, testkit.Data("camera.png"), t.TempDir()).CombinedOutput()
	if !strings.Contains(string(out), "GiB of memory for this run") {
		t.Errorf("it said %q", out)
	}
}
