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

func TestSlurmTasksShareAnAdaptivePrior(t *testing.T) {
	mocks := t.TempDir()
	if err := os.WriteFile(filepath.Join(mocks, "sbatch"), []byte("#!/bin/sh\necho 7\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	const twoJobs, threeJobs = "7 7\n", "7 7 7\n" // the third estimates the weights
	for flags, want := range map[string]string{
		"--sigma 1": twoJobs, "--noise poisson": threeJobs, "--gamma srgb": threeJobs, "--gamma=1.8": threeJobs,
		"--gamma 1": twoJobs, "--gamma srgb --no-positive": twoJobs, "--gamma srgb --alpha 1": twoJobs,
		"--no-checkpoint": "submit.sh: a task needs its checkpoint",
	} {
		command := exec.Command("../../scripts/slurm/submit.sh", append([]string{t.TempDir(), "2", "y.npy"}, strings.Fields(flags)...)...)
		command.Env = append(os.Environ(), "PATH="+mocks+":"+os.Getenv("PATH"))
		if out, _ := command.CombinedOutput(); !strings.HasPrefix(string(out), want) {
			t.Errorf("%s gave %q, want %q", flags, out, want)
		}
	}
}

// Real clusters with names need a database, so mocks stand in for them.
func TestSubmittingToANamedCluster(t *testing.T) {
	mocks, dir := t.TempDir(), t.TempDir()
	calls := filepath.Join(mocks, "calls")
	submit := func(options, squeue string) (said string, called []string) {
		_ = os.Remove(calls)
		for name, script := range map[string]string{"sbatch": `echo '7;far'`, "squeue": squeue} {
			if err := os.WriteFile(filepath.Join(mocks, name), []byte("#!/bin/sh\necho "+name+` "$@" >>"$CALLS"; `+script+"\n"), 0o777); err != nil {
				t.Fatal(err)
			}
		}
		command := exec.Command("../../scripts/slurm/submit.sh", dir, "2", "y.npy", "--prior", "adaptive")
		command.Env = append(os.Environ(), "PATH="+mocks+":"+os.Getenv("PATH"), "CALLS="+calls, "SBATCH_OPTIONS="+options)
		out, _ := command.CombinedOutput()
		return string(out), strings.Split(strings.TrimSpace(string(testkit.Must(os.ReadFile(calls)))), "\n")
	}
	const accepted = "7;far 7;far 7;far\n"
	for _, throttle := range []string{"-a 0-1%1", "-a0-1%1", "--array 0-1%1", "--array=0-1%1", "--arr=0-1%1"} {
		said, called := submit("-M near,far "+throttle+" -A lab", "echo CLUSTER: far")
		if said != accepted {
			t.Fatalf("with %s it said %q", throttle, said)
		}
		for k, call := range called[len(called)-3:] { // the estimate, the array and the merge
			if strings.Contains(call, "0-1%1") != (k == 1) || !strings.Contains(call, " -A lab ") ||
				strings.Contains(call, " --clusters=far --dependency=afterany:7 ") != (k > 0) {
				t.Errorf("with %s it ran %s", throttle, call)
			}
		}
	}
	for squeue, want := range map[string]string{
		"echo CLUSTER: far; echo 7_1 R":                                    "job 7;far is still using",
		"echo slurm_load_jobs error: Socket timed out >&2; exit 1":         "Socket timed out",
		"echo slurm_load_jobs error: Invalid job id specified >&2; exit 1": accepted,
	} {
		if said, called := submit("", squeue); !strings.Contains(said, want) || !strings.HasSuffix(called[0], " --clusters=far --jobs=7") ||
			strings.HasPrefix(called[len(called)-1], "sbatch") != (want == accepted) {
			t.Errorf("after %q it said %q, and ran %q", squeue, said, called)
		}
	}
}

func TestATaskCutsItsPictureToFitItsGrant(t *testing.T) {
	dir := t.TempDir()
	for _, want := range []string{"To fit in 70 MiB", "resuming"} {
		command := exec.Command("../../scripts/slurm/task.sh", dir, testkit.Data("camera-blurred.png"),
			"--psf", "box:3", "--sigma", "2", "--alpha", "0.1", "--sampler", "map", "--time", "10ms")
		command.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=0", "SLURM_MEM_PER_NODE=70")
		if out, err := command.CombinedOutput(); err != nil || !strings.Contains(string(out), want) {
			t.Errorf("it ended with %v and said %q, want %q", err, out, want)
		}
	}
}
