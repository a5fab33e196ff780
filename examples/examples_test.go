package examples_test

import (
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestEveryExampleRuns(t *testing.T) {
	if testing.Short() {
		t.Skip("builds programs")
	}
	dir := t.TempDir()
	if out, err := exec.Command("go", "build", "-o", dir+string(filepath.Separator), "./...").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	for command, want := range map[string]string{
		"laplace --json": `"ess_per_second":[`,
		"gaussian":       "zigzag",
		"logistic":       "simulated",
		"circular":       "simulated",
		"nuclear":        "hbps",
		"trend":          "events/s",
	} {
		words := strings.Fields(command)
		run := exec.Command(filepath.Join(dir, words[0]), append(words[1:], "--time", "100ms")...)
		run.Dir = dir
		if out, err := run.CombinedOutput(); err != nil || !strings.Contains(string(out), want) {
			t.Errorf("%s ended with %v, and printed %s", command, err, out)
		}
		plot, err := os.Open(filepath.Join(dir, words[0]+".png"))
		if err == nil {
			_, err = png.Decode(plot)
			plot.Close()
		}
		if err != nil {
			t.Errorf("%s: %v", command, err)
		}
	}
}
