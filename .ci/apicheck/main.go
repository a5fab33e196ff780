// Command apicheck prints what a program that compiled against a release might no longer find in a module.
//
//	apicheck NEW OLD...
//
// Each is a file that apidiff -m -w wrote. It is apidiff, except that an internal type may move to another internal package.
package main

import (
	"archive/zip"
	"fmt"
	"go/token"
	"go/types"
	"io/fs"
	"log"
	"os"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 3 {
		log.Fatal("usage: apicheck NEW OLD...")
	}
	current, err := read(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	status := 0
	for _, path := range os.Args[2:] {
		release, err := read(path)
		if err != nil {
			log.Fatal(err)
		}
		if found := breaks(release, current); len(found) > 0 {
			fmt.Printf("the API in %s is broken:\n- %s\n", path, strings.Join(found, "\n- "))
			status = 1
		}
	}
	os.Exit(status)
}

// read returns the packages that a program can import. The file is a zip archive with export data for each.
func read(path string) (*apidiff.Module, error) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil, err
	}
	defer archive.Close()
	name, err := fs.ReadFile(archive, "module")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	module := &apidiff.Module{Path: string(name)}
	for _, file := range archive.File {
		importPath, isPackage := strings.CutSuffix(file.Name, ".x")
		if !isPackage || isInternal(importPath) {
			continue
		}
		data, err := file.Open()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		p, err := gcexportdata.Read(data, token.NewFileSet(), map[string]*types.Package{}, importPath)
		if data.Close(); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		module.Packages = append(module.Packages, p)
	}
	return module, nil
}
