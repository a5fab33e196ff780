package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/testkit"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"deblur": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("DATA", testkit.Must(filepath.Abs("../../testdata")))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"run": runWords, "crop": crop, "rms": rms, "shape": shape, "field": field, "refused": refused, "halve": halve, "tint": tint,
			"point": point, "measured": measured, "described": described, "copydir": copyDir, "unfinish": unfinish,
		},
	})
}

func load(ts *testscript.TestScript, name string) *imageio.Image {
	m, err := imageio.Read(ts.MkAbs(name), imageio.Options{})
	if err != nil { // it may be a stack
		m, err = imageio.Read(ts.MkAbs(name), imageio.Options{Volume: true})
	}
	ts.Check(err)
	return m
}

func numbers(args []string) (values []float64) {
	for _, arg := range args {
		values = append(values, testkit.Must(strconv.ParseFloat(arg, 64)))
	}
	return values
}

// run ARGS... runs deblur, and splits each argument at its spaces, so that a variable may hold many.
func runWords(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(ts.Exec("deblur", strings.Fields(strings.Join(args, " "))...))
}

// crop IN OUT TOP LEFT ROWS COLS [SCALE OFFSET] writes part of an image.
func crop(ts *testscript.TestScript, _ bool, args []string) {
	m, n := load(ts, args[0]), append(numbers(args[2:]), 1, 0)
	for c, channel := range m.Channels {
		m.Channels[c] = mat.DenseCopyOf(channel.Slice(int(n[0]), int(n[0]+n[2]), int(n[1]), int(n[1]+n[3])))
		m.Channels[c].Apply(func(_, _ int, x float64) float64 { return x*n[4] + n[5] }, m.Channels[c])
	}
	save(ts, args[1], m)
}

// copydir IN OUT copies a folder.
func copyDir(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.CopyFS(ts.MkAbs(args[1]), os.DirFS(ts.MkAbs(args[0]))))
}

// unfinish DIR takes a run back to the moment when its job.json appeared.
func unfinish(ts *testscript.TestScript, _ bool, args []string) {
	type entry struct{ Name, Role, SHA256 string }
	var manifest struct {
		Format    int
		Files     []entry
		Switching bool
	}
	path := ts.MkAbs(filepath.Join(args[0], folder.ManifestName))
	ts.Check(folder.ReadJSON(path, &manifest))
	listed := manifest.Files
	manifest.Files, manifest.Switching = nil, true
	for _, e := range listed {
		if e.Role == "job" {
			manifest.Files = append(manifest.Files, e)
		} else {
			ts.Check(os.Remove(filepath.Join(filepath.Dir(path), e.Name)))
		}
	}
	ts.Check(os.WriteFile(path, testkit.Must(json.Marshal(manifest)), 0o666))
}

// halve IN OUT writes the first half of a file.
func halve(ts *testscript.TestScript, _ bool, args []string) {
	content := ts.ReadFile(args[0])
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(content[:len(content)/2]), 0o644))
}

// tint IN OUT writes a grey image in orange.
func tint(ts *testscript.TestScript, _ bool, args []string) {
	m := load(ts, args[0])
	for _, share := range []float64{0.6, 0.2} {
		var channel mat.Dense
		channel.Scale(share, m.Channels[0])
		m.Channels = append(m.Channels, &channel)
	}
	save(ts, args[1], m)
}

// point FILE ROW COL FLUX adds a point source to a grey image.
func point(ts *testscript.TestScript, _ bool, args []string) {
	m, n := load(ts, args[0]), numbers(args[1:])
	m.Channels[0].RawRowView(int(n[0]))[int(n[1])] += n[2]
	save(ts, args[0], m)
}

func save(ts *testscript.TestScript, name string, m *imageio.Image) {
	f := testkit.Must(os.Create(ts.MkAbs(name)))
	defer f.Close()
	ts.Check(folder.Writers[filepath.Ext(name)](f, m))
}

func within(ts *testscript.TestScript, what string, x float64, limits []string) {
	if n := numbers(limits); !(n[0] <= x && x <= n[1]) {
		ts.Fatalf("%s is %g, not from %g to %g", what, x, n[0], n[1])
	}
}

// rms A B LOW HIGH checks the distance between two images.
func rms(ts *testscript.TestScript, _ bool, args []string) {
	a, b := load(ts, args[0]), load(ts, args[1])
	for c := range a.Channels {
		var gap mat.Dense
		gap.Sub(a.Channels[c], b.Channels[c])
		within(ts, "the distance", gap.Norm(2)/math.Sqrt(float64(len(gap.RawMatrix().Data))), args[2:])
	}
}

// shape FILE [PLANESx]ROWSxCOLSxCHANNELS/DEPTH checks an image's form.
func shape(ts *testscript.TestScript, _ bool, args []string) {
	m := load(ts, args[0])
	size := strings.ReplaceAll(picture.SizeText(picture.ShapeOf(m)), "×", "x")
	if got := fmt.Sprintf("%sx%d/%d", size, len(m.Channels), m.Depth); got != args[1] {
		ts.Fatalf("%s is %s", args[0], got)
	}
}

// described FILE PATTERN checks an image's metadata, as JSON.
func described(ts *testscript.TestScript, negated bool, args []string) {
	if text := testkit.Must(json.Marshal(load(ts, args[0]).Metadata)); regexp.MustCompile(args[1]).Match(text) == negated {
		ts.Fatalf("%s has the metadata %s", args[0], text)
	}
}

// field DIR NAME LOW HIGH checks a number in a summary.
func field(ts *testscript.TestScript, _ bool, args []string) {
	var summary map[string]json.RawMessage
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(filepath.Join(args[0], "summary.json"))), &summary))
	within(ts, args[1], numbers([]string{string(summary[args[1]])})[0], args[2:])
}

// measured DIR REGION NAME LOW HIGH checks a number of a region in a summary.
func measured(ts *testscript.TestScript, _ bool, args []string) {
	var summary struct{ Regions []map[string]json.RawMessage }
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(filepath.Join(args[0], "summary.json"))), &summary))
	for _, r := range summary.Regions {
		if string(r["name"]) == strconv.Quote(args[1]) {
			within(ts, args[2], numbers([]string{string(r[args[2]])})[0], args[3:])
			return
		}
	}
	ts.Fatalf("there is no region %s", args[1])
}

// refused STATUS PATTERN ARGS... checks that deblur fails with that status and one line that matches.
func refused(ts *testscript.TestScript, _ bool, args []string) {
	exit, ok := errors.AsType[*exec.ExitError](ts.Exec("deblur", args[2:]...))
	if !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("deblur ended with %v, want status %s", exit, args[0])
	}
	if message := ts.ReadFile("stderr"); !regexp.MustCompile(`\Adeblur: .*` + args[1] + `.*\n\z`).MatchString(message) {
		ts.Fatalf("the error is %q", message)
	}
}
