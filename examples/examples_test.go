package examples_test

import (
	"image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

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
