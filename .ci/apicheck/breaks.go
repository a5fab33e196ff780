package main

import (
	"go/token"
	"go/types"
	"regexp"
	"strings"

	"golang.org/x/exp/apidiff"
)

func isInternal(path string) bool { return strings.Contains(path+"/", "/internal/") }

// breaks returns apidiff's incompatible changes, less those that only move an internal type.
//
// apidiff knows such a type by its path and name alone. With the path set aside, it is held to its fields and methods instead.
func breaks(release, current *apidiff.Module) (found []string) {
	changes := append(apidiff.ModuleChanges(release, current).Changes, apidiff.Changes(exposed(release), exposed(current)).Changes...)
	internalPath := regexp.MustCompile(regexp.QuoteMeta(release.Path) + `(/[\w-]+)*/internal(/[\w-]+)*\.`)
	for _, change := range changes {
		_, both, _ := strings.Cut(internalPath.ReplaceAllString(change.Message, "internal."), ": changed from ")
		before, after, retyped := strings.Cut(both, " to ")
		if moved := retyped && before == after && internalPath.MatchString(change.Message); !change.Compatible && !moved {
			found = append(found, change.Message)
		}
	}
	return found
}

// exposed returns a package with a variable for each thing that a program can use of the internal types that a module's API leads to.
func exposed(module *apidiff.Module) *types.Package {
	w := walk{module: module.Path, seen: map[string]bool{}, obtained: map[string]bool{}, members: types.NewPackage("exposed", "exposed")}
	// A struct that one pass finds may let a program call more in the next.
	for known := -1; known < len(w.obtained); clear(w.seen) {
		known = len(w.obtained)
		for _, p := range module.Packages {
			for _, name := range p.Scope().Names() {
				if token.IsExported(name) {
					w.visit(p.Scope().Lookup(name).Type())
				}
			}
		}
	}
	return w.members
}

type walk struct {
	module         string
	seen, obtained map[string]bool // named types, in this pass and in any
	members        *types.Package
}

func (w walk) visit(t types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		for argument := range t.TypeArgs().Types() {
			w.visit(argument)
		}
		w.visitNamed(t.Origin())
	case *types.Map:
		w.visit(t.Key())
		w.visit(t.Elem())
	case interface{ Elem() types.Type }:
		w.visit(t.Elem())
	case *types.Signature:
		if !w.callable(t) {
			return
		}
		for _, list := range []*types.Tuple{t.Params(), t.Results()} {
			for v := range list.Variables() {
				w.visit(v.Type())
			}
		}
	case *types.Struct, *types.Interface:
		for _, member := range members(t) {
			w.visit(member)
		}
	}
}

// callable is false if a function takes an internal struct that a program can neither name nor obtain,
// as do the methods by which chain.Run starts a sampler.
func (w walk) callable(f *types.Signature) bool {
	for parameter := range f.Params().Variables() {
		t, named := types.Unalias(parameter.Type()).(*types.Named)
		if _, isStruct := parameter.Type().Underlying().(*types.Struct); named && isStruct && isInternal(t.Obj().Pkg().Path()) && !w.obtained[t.Origin().String()] {
			return false
		}
	}
	return true
}

func (w walk) visitNamed(t *types.Named) {
	p := t.Obj().Pkg()
	if p == nil || !strings.HasPrefix(p.Path()+"/", w.module+"/") || w.seen[t.String()] {
		return
	}
	w.seen[t.String()], w.obtained[t.String()] = true, true
	usable := members(t)
	if _, isStruct := t.Underlying().(*types.Struct); !isStruct {
		usable["(underlying type)"] = t.Underlying()
	} else if types.Comparable(t) {
		usable["(==)"] = types.Typ[types.Bool]
	}
	for name, member := range usable {
		if isInternal(p.Path()) {
			w.members.Scope().Insert(types.NewVar(token.NoPos, w.members, "Internal type "+t.Obj().Name()+", "+name, member))
		}
		w.visit(member)
	}
}

// members returns the types of the exported fields and methods, with those that are promoted. A pointer's methods have a star.
func members(t types.Type) map[string]types.Type {
	found := map[string]types.Type{}
	for prefix, receiver := range map[string]types.Type{"": t, "*": types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				found[prefix+method.Obj().Name()] = method.Obj().Type()
			}
		}
	}
	seen := map[*types.Struct]bool{}
	for next := []types.Type{t}; len(next) > 0; next = next[1:] {
		outer := next[0].Underlying()
		if pointer, ok := outer.(*types.Pointer); ok {
			outer = pointer.Elem().Underlying()
		}
		s, ok := outer.(*types.Struct)
		if !ok || seen[s] {
			continue
		}
		seen[s] = true
		for field := range s.Fields() {
			if _, hidden := found[field.Name()]; field.Exported() && !hidden {
				found[field.Name()] = field.Type()
			}
			if field.Embedded() {
				next = append(next, field.Type())
			}
		}
	}
	return found
}
