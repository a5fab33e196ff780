package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
)

// source is an internal package, and after the line a public one.
const source = `package engine
type Env struct{ Workers int }
type Process interface{ Step() }
type Count struct{ Events int }
func (Count) Total() int { return 0 }
type Rate struct{ Hertz float64 }
type base struct{}
func (base) Name() string { return "" }
type Base struct{ base }
---
package api
import "m/internal/engine"
const Most = 3
type Sampler interface{ Start(engine.Env) engine.Process }
type Local struct{ engine.Base; Tile int }
func (Local) Start(engine.Env) engine.Process { return nil }
func (Local) Exact() bool { return true }
func Convert(engine.Count) engine.Rate { return engine.Rate{} }
func Work() []engine.Count { return nil }
`

type only struct{ *types.Package }

func (p only) Import(string) (*types.Package, error) { return p.Package, nil }

func compile(t *testing.T, text, internalPath string) *apidiff.Module {
	files, paths := token.NewFileSet(), []string{internalPath, "m/api"}
	var last *types.Package
	for k, part := range strings.Split(strings.ReplaceAll(text, "m/internal/engine", internalPath), "---") {
		file, err := parser.ParseFile(files, "", part, 0)
		if err == nil {
			last, err = (&types.Config{Importer: only{last}}).Check(paths[k], files, []*ast.File{file}, nil)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return &apidiff.Module{Path: "m", Packages: []*types.Package{last}}
}

func TestAMoveIsNoBreakAndHidesNone(t *testing.T) {
	release := compile(t, source, "m/internal/engine")
	for _, c := range []struct{ old, new, want string }{
		{"", "", ""},
		{"Step()", "Step(n int)", ""}, // no program can get a Process
		{"Events int", "Events, Rejections int", ""},
		{"const Most = 3", "", "Most: removed"},
		{"Most = 3", "Most = 4", "Most: value changed"},
		{"Tile int", "Tile uint", "Tile: changed"},
		{"Exact()", "exact()", "Exact: removed"},
		{"(Local) Exact", "(*Local) Exact", "Exact: removed"},
		{"Name()", "Label()", "Name, method set of *Local: removed"},
		{"interface{ Start(", "interface{ Stop(); Start(", "Stop: added"},
		{"Start(engine.Env)", "Start(engine.Env, int)", "Start: changed"},
		{"Start(engine.Env)", "Start(engine.Count)", "Start: changed"},
		{"Work() []", "Work() *", "Work: changed"},
		{"Total() int", "Total() uint", "Count, Total: changed"},
		{"Total()", "Sum()", "Count, Total: removed"},
		{"Events int", "events int", "Count, Events: removed"},
		{"Events int", "Events int; _ func()", "Count, (==): removed"},
		{"Hertz", "hertz", "Rate, Hertz: removed"},
	} {
		for _, path := range []string{"m/internal/engine", "m/internal/wing/engine", "m/api/internal/core"} {
			found := strings.Join(breaks(release, compile(t, strings.ReplaceAll(source, c.old, c.new), path)), "\n")
			if !strings.Contains(found, c.want) || (found == "") != (c.want == "") {
				t.Errorf("with %q for %q in %s, the breaks are %q, want %q", c.new, c.old, path, found, c.want)
			}
		}
	}
}

func TestAPublicTypeMayNotBecomeInternal(t *testing.T) {
	if found := breaks(compile(t, source, "m/engine"), compile(t, source, "m/internal/engine")); len(found) == 0 {
		t.Error("it is no break")
	}
}
