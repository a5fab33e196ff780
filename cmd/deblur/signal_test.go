//go:build unix

package main

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.com/carom/chain"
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
	return launch(t, exec.Command("deblur", args...))
}

func launch(t *testing.T, command *exec.Cmd) (*os.Process, <-chan error) {
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = command.Process.Kill() })
	ended := make(chan error, 1)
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

// endless is a run that writes checkpoints until it is stopped.
func endless(dir string) []string {
	return kinks("--alpha", "0.25", "--time", "1h", "--checkpoint-every", "10ms", "--workers", "1", "-o", dir)
}

// awaitCheckpoints returns once so many more have been written, or the process has ended.
func awaitCheckpoints(dir string, n int, ended <-chan error) {
	var last time.Time
	for n >= 0 && len(ended) == 0 {
		if info, err := os.Stat(filepath.Join(dir, "checkpoint.bin")); err == nil && !info.ModTime().Equal(last) {
			last, n = info.ModTime(), n-1
		}
		time.Sleep(time.Millisecond)
	}
}

func expectStopped(t *testing.T, dir string) {
	t.Helper()
	var summary folder.Summary
	err := folder.ReadJSON(filepath.Join(dir, folder.SummaryName), &summary)
	if err != nil || summary.Finished || summary.Draws < 2 {
		t.Errorf("the summary is %+v, with error %v", summary, err)
	}
}

func TestASignalLeavesValidResultsAndTheFolderIsLocked(t *testing.T) {
	// A child inherits a signal that is ignored, as under nohup, but not one that is caught.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP)
	defer signal.Reset(syscall.SIGHUP)
	for _, sent := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGUSR1, syscall.SIGUSR2, syscall.SIGXCPU} {
		t.Run(sent.String(), func(t *testing.T) {
			dir := t.TempDir()
			process, ended := begin(t, endless(dir)...)
			awaitCheckpoints(dir, 0, ended)
			if _, err := folder.Open(dir); err == nil || !strings.Contains(err.Error(), "another run is using") {
				t.Errorf("for a second run, the error is %v", err)
			}
			if err := errors.Join(process.Signal(sent), <-ended); err != nil {
				t.Fatal(err)
			}
			expectStopped(t, dir)
		})
	}
}

func TestARunOutlastsASignalUnderNohupAndAClosedPipe(t *testing.T) {
	dir := t.TempDir()
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	reader.Close()
	command := exec.Command("nohup", append([]string{"deblur"}, endless(dir)...)...)
	command.Stdout, command.Stderr = writer, writer
	process, ended := launch(t, command)
	awaitCheckpoints(dir, 0, ended)
	_ = process.Signal(syscall.SIGHUP)
	if awaitCheckpoints(dir, 4, ended); len(ended) > 0 {
		t.Fatalf("it ended at the hangup, with %v", <-ended)
	}
	if err := errors.Join(process.Signal(syscall.SIGTERM), <-ended); err != nil {
		t.Fatal(err)
	}
	expectStopped(t, dir)
}

func TestAMergeWithARunThatASignalStoppedIsNotFinished(t *testing.T) {
	whole, stopped, merged := t.TempDir(), t.TempDir(), t.TempDir()
	deblur(t, kinks("--alpha", "0.25", "--draws", "10", "--seed", "2", "-o", whole)...)
	process, ended := begin(t, endless(stopped)...)
	// A checkpoint can be merged once warm-up is over.
	for len(ended) == 0 {
		awaitCheckpoints(stopped, 1, ended)
		if _, err := chain.Merge(t.Context(), filepath.Join(stopped, "checkpoint.bin")); err == nil {
			break
		}
	}
	if err := errors.Join(process.Signal(syscall.SIGTERM), <-ended); err != nil {
		t.Fatal(err)
	}
	deblur(t, "merge", whole, stopped, "-o", merged)
	expectStopped(t, merged)
}

func TestASignalStopsAComparison(t *testing.T) {
	dir := t.TempDir()
	var said bytes.Buffer
	command := exec.Command("deblur", append([]string{"compare"}, kinks("--alpha", "0.25", "--time", "1h", "-o", dir)...)...)
	command.Stderr = &said
	process, ended := launch(t, command)
	await(filepath.Join(dir, ".lock"), ended)
	_ = process.Signal(syscall.SIGUSR1)
	if err := <-ended; err == nil || !strings.Contains(said.String(), "stopped before any sampler") {
		t.Errorf("it ended with %v, and said %q", err, &said)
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

func TestPiecesInTurnOutliveAKillAndASignal(t *testing.T) {
	testkit.Statistical(t)
	args := []string{testkit.Data("camera-blurred.png"), "--psf", "box:3", "--sigma", "2", "--alpha", "0.1", "--draws", "30", "--memory", "80M", "-q", "-o"}
	want, got := t.TempDir(), t.TempDir()
	deblur(t, append(args, want)...)

	process, ended := begin(t, append(args, got)...)
	await(filepath.Join(got, "piece_1", folder.SummaryName), ended)
	_ = process.Kill()
	<-ended
	process, ended = begin(t, "resume", got)
	await(filepath.Join(got, "piece_2", folder.SummaryName), ended)
	_ = process.Signal(syscall.SIGTERM) // it may have ended
	<-ended
	deblur(t, "resume", got)
	sameArrays(t, got, want)
}

func TestASignalInTheEstimateForPiecesIsNamed(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	var said bytes.Buffer
	command := exec.Command("deblur", testkit.Data("camera-blurred.png"), "--psf", "motion:9,30", "--prior", "adaptive", "--time", "1h", "--memory", "90M", "-o", dir)
	command.Stderr = &said
	process, ended := launch(t, command)
	await(filepath.Join(dir, ".lock"), ended)
	_ = process.Signal(syscall.SIGTERM)
	err := <-ended
	// A fast machine may get as far as the first piece.
	if _, statErr := os.Stat(dir); !strings.Contains(said.String(), "the run was stopped") || (err == nil) != (statErr == nil) {
		t.Errorf("it ended with %v, left the folder with %v, and said %q", err, statErr, &said)
	}
}

func TestAFailedWriteSaysWhatIsLeft(t *testing.T) {
	fresh, used := filepath.Join(t.TempDir(), "new"), t.TempDir()
	deblur(t, kinks("--alpha", "0.25", "--draws", "10", "-o", used)...)
	// One block is too few for the job, and eight for the checkpoint.
	for _, c := range [][3]string{{"1", fresh, " is removed"}, {"8", fresh, " is removed"}, {"8", used, " is as it was"}} {
		args := append([]string{"-c", "ulimit -f " + c[0] + `; exec deblur "$@"`, "sh"}, kinks("--alpha", "0.5", "--draws", "10", "--overwrite", "-o", c[1])...)
		if out, err := exec.Command("sh", args...).CombinedOutput(); err == nil || !strings.Contains(string(out), c[1]+c[2]) {
			t.Errorf("with %s blocks it ended with %v, and said %q", c[0], err, out)
		}
	}
	if _, err := os.Stat(fresh); err == nil {
		t.Error("the new folder is there")
	}
	deblur(t, "resume", used, "--draws", "12")
}
