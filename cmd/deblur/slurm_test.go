//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.com/carom/internal/testkit"
)

// scripts/slurm/test.sh tries the scripts on a real Slurm. This tries what they do without one.
func TestASlurmFolderServesOneRequest(t *testing.T) {
	dir, input := filepath.Join(t.TempDir(), "résultat d'essai"), filepath.Join(t.TempDir(), "y.npy")
	provide := func(name string) {
		if err := os.WriteFile(input, testkit.Must(os.ReadFile(testkit.Data(name))), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	expect := func(succeeds bool, says, script string, args ...string) {
		t.Helper()
		command := exec.Command(filepath.Join("../../scripts/slurm", script), append([]string{dir}, args...)...)
		command.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=1", "LC_ALL=C")
		if out, err := command.CombinedOutput(); (err == nil) != succeeds || !strings.Contains(string(out), says) {
			t.Errorf("%s %v ended with %v, and said %q", script, args, err, out)
		}
	}
	request := func(alpha string) []string {
		return []string{input, "--psf", "box:3", "--sigma", "8", "--draws", "4", "--alpha", alpha}
	}
	provide("kinks/y.npy")
	expect(false, "must be a positive", "task.sh", request("0")...) // which does not use the folder up
	expect(true, "4 draws", "task.sh", request("0.25")...)
	expect(true, "resuming", "task.sh", request("0.25")...)
	expect(false, "choose another folder", "task.sh", request("0.5")...)
	provide("kinks/mean.npy")
	expect(false, "choose another folder", "task.sh", request("0.25")...)
	expect(true, "task-0 holds no run", "merge.sh", "2")
	expectStopped(t, filepath.Join(dir, "merged"))
}
