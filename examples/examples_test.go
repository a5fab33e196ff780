package examples_test

import (
	"bytes"
	"cmp"
	"image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
	"example.com/carom/internal/testkit"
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

func TestTheTutorialsProgramPrintsItsTable(t *testing.T) {
	if testing.Short() {
		t.Skip("builds a program")
	}
	page := string(testkit.Must(os.ReadFile("../docs/tutorial.md")))
	_, program, _ := strings.Cut(page, "```go\n")
	program, _, _ = strings.Cut(program, "```")
	path := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(path, []byte(program), 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command("go", "run", path).CombinedOutput()
	row := regexp.MustCompile(`(?m)^ *([a-z]\S*) +(\d\S*) +(\S+)`) // a name, its mean and its MCSE
	got, want := row.FindAllStringSubmatch(string(out), -1), row.FindAllStringSubmatch(page[strings.Index(page, "  MCSE  "):], 9)
	if err != nil || len(got) != len(want) || strings.Contains(string(out), "Warning") {
		t.Fatalf("it ended with %v, and printed %s", err, out)
	}
	number := func(text string) float64 { return testkit.Must(strconv.ParseFloat(text, 64)) }
	for i, g := range got {
		if w := want[i]; g[1] != w[1] || math.Abs(number(g[2])-number(w[2])) > 5*math.Hypot(number(g[3]), number(w[3])) {
			t.Errorf("it printed %q, and the page has %q", g[0], w[0])
		}
	}
}

func TestRestoreGivesTheCommandsMeanAndWarnsOfHotPixels(t *testing.T) {
	if testing.Short() {
		t.Skip("builds programs")
	}
	path := func(name string) string { return filepath.Join(filepath.Dir(t.TempDir()), name) }
	y := testkit.Must(imageio.Read(testkit.Data("camera-blurred.png"), imageio.Options{})).Channels[0].Slice(40, 104, 80, 144).(*mat.Dense)
	for k := range 10 {
		y.Set(5+5*k, 7+k*17%50, 4095)
	}
	var file bytes.Buffer
	if err := cmp.Or(imageio.WriteNPY(&file, &imageio.Image{Channels: []*mat.Dense{mat.DenseCopyOf(y)}}), os.WriteFile(path("y.npy"), file.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	for _, args := range [][]string{
		{"run", "./restore", path("y.npy"), "motion:9,30", path("mean.npy")},
		{"run", "../cmd/deblur", path("y.npy"), "--psf", "motion:9,30", "--prior", "adaptive", "-o", path("out")},
	} {
		if out, err := exec.Command("go", args...).CombinedOutput(); err != nil || !strings.Contains(string(out), "10 pixels are treated as missing") {
			t.Fatalf("%s ended with %v, and printed %s", args[1], err, out)
		}
	}
	if !bytes.Equal(testkit.Must(os.ReadFile(path("mean.npy"))), testkit.Must(os.ReadFile(path("out/mean.npy")))) {
		t.Error("the example's mean is not the command's")
	}
}
