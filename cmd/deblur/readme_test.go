package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"example.com/carom/internal/manual"
	"example.com/carom/internal/testkit"
)

// Each command runs as it is written, but for a limit on its draws.
func TestREADMECommandsRun(t *testing.T) {
	commands := manual.Commands(string(testkit.Must(os.ReadFile("../../README.md"))))
	if len(commands) < 3 {
		t.Fatalf("the README has %d commands, and needs one each for a photograph, stars and a stack", len(commands))
	}
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "testdata"), os.DirFS("../../testdata")); err != nil {
		t.Fatal(err)
	}
	for _, args := range commands {
		command := exec.CommandContext(t.Context(), "deblur", append(args, "--draws", "2")...)
		command.Dir = dir
		if output, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%v: %v\n%s", args, err, output)
		}
		for _, name := range []string{"mean.png", "sd.png", "report.html"} {
			if _, err := os.Stat(filepath.Join(dir, args[slices.Index(args, "-o")+1], name)); err != nil {
				t.Errorf("%v: %v", args, err)
			}
		}
	}
}
