package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func outcomeFor(t *testing.T, arguments ...string) (o outcome) {
	t.Helper()
	var out bytes.Buffer
	if err := run(append(arguments, "--json"), &out); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(out.Bytes(), &o); err != nil {
		t.Fatal(err)
	}
	return o
}

func TestEachModelRecoversWhatItSimulated(t *testing.T) {
	if testing.Short() {
		t.Skip("statistical")
	}
	for name, truth := range map[string]map[int]float64{
		"kidiq": {1: 0.6, 2: 18}, "radon": {0: -0.7, 2: 0.3, 3: 0.7}, "glmm": {1: 1.2, 4: 0.05}, "nile": {0: math.Log(120)},
		"lasso": {2: 500, 10: 54}, "traffic": {2: 0.8}, "field-poisson": {0: 0.5}, "field-laplace": {0: 0.5},
	} {
		o := outcomeFor(t, name, "--draws", "60")
		for i, want := range truth {
			if !(math.Abs(o.Mean[i]-want) < 4*o.SD[i]) {
				t.Errorf("%s: %s is %v ± %v, and was simulated as %v", name, o.Names[i], o.Mean[i], o.SD[i], want)
			}
		}
	}
}

func TestBothFormsOfTheSchoolsAgree(t *testing.T) {
	a, b := outcomeFor(t, "schools", "--draws", "20000"), outcomeFor(t, "--draws", "20000", "schools-centred")
	for i, name := range a.Names {
		if b.Names[i] != name || math.Abs(a.Mean[i]-b.Mean[i]) > 4.5*math.Hypot(a.MCSE[i], b.MCSE[i]) {
			t.Errorf("%s is %v, and %s is %v", name, a.Mean[i], b.Names[i], b.Mean[i])
		}
	}
}

func TestAFileForAnotherModelIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "data.json")
	if err := os.WriteFile(path, []byte(`{"data": {"J": 1, "county_idx": [2], "floor_measure": [0], "log_radon": [1]}}`), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, m := range catalogue {
		if err := run([]string{m.name, path}, new(bytes.Buffer)); err == nil || !strings.Contains(err.Error(), "is not for "+m.name) {
			t.Errorf("%s: %v", m.name, err)
		}
	}
}
