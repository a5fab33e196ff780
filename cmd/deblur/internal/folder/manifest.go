package folder

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/carom/internal/atomicfile"
)

// ManifestName is the file that lists what deblur has written in a folder. It is not hidden, so that it is copied with the rest.
const ManifestName = "deblur-files.json"

type manifest struct {
	Format int `json:"format"`
	// Files may list a name twice while one file replaces another.
	Files []*entry `json:"files"`
	// Aside are the files of an earlier job, which lie under other names until the new one has results.
	Aside []*entry `json:"aside,omitempty"`
	// Switching is true while neither job is whole.
	Switching bool `json:"switching,omitzero"`
}

// A role is what a file is for.
type role string

const (
	jobRole        role = "job"
	checkpointRole role = "checkpoint"
	resultRole     role = "result"
	// A preview lasts until its job has results.
	previewRole role = "preview"
)

// An entry is a file as it was written. A checkpoint has no sum, since the sampler keeps replacing it.
type entry struct {
	Name   string `json:"name"`
	Role   role   `json:"role"`
	SHA256 string `json:"sha256,omitzero"`
}

func (e *entry) ofJob() bool { return e.Role != resultRole }

func named(name string) func(*entry) bool { return func(e *entry) bool { return e.Name == name } }

// checkpointMagic begins a checkpoint of any format.
const checkpointMagic = "CAROMCKP"

// intact reports whether the file is there as it was written.
func (f *Folder) intact(e *entry) bool {
	path := f.path(e.Name)
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	if e.Role == checkpointRole {
		return bytes.HasPrefix(ends(path), []byte(checkpointMagic))
	}
	sum, err := checksum(path)
	return err == nil && sum == e.SHA256
}

func checksum(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	return hex.EncodeToString(sum.Sum(nil)), err
}

func present(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func (f *Folder) readManifest() error {
	path := f.path(ManifestName)
	if !present(path) {
		f.manifest.Files = f.recognise()
		return nil
	}
	var m manifest
	err := ReadJSON(path, &m)
	if m.Format == 0 || slices.ContainsFunc(slices.Concat(m.Files, m.Aside), func(e *entry) bool {
		return e == nil || !filepath.IsLocal(e.Name) || filepath.Base(e.Name) != e.Name
	}) {
		return fmt.Errorf("%s is not a list of files that this deblur can read: move it away, or use a newer deblur", path)
	}
	if f.manifest = m; err == nil {
		f.catchUp()
	}
	return err
}

func (f *Folder) saveManifest() error {
	if len(f.manifest.Files)+len(f.manifest.Aside) == 0 {
		return atomicfile.Remove(f.path(ManifestName))
	}
	f.manifest.Format = Format
	return atomicfile.Write(f.path(ManifestName), asJSON(&f.manifest))
}

// find returns the name of one of the chosen files that is intact, or "".
func (f *Folder) find(chosen func(*entry) bool) string {
	for _, e := range f.manifest.Files {
		if chosen(e) && f.intact(e) {
			return e.Name
		}
	}
	return ""
}

// remove removes those of the chosen files that are intact.
func (f *Folder) remove(chosen func(*entry) bool) error {
	for _, e := range f.manifest.Files {
		if chosen(e) && f.intact(e) {
			if err := atomicfile.Remove(f.path(e.Name)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *Folder) forget(chosen func(*entry) bool) {
	f.manifest.Files = slices.DeleteFunc(f.manifest.Files, chosen)
}

// Example returns the name of a file that deblur has left in the folder, or "" if there is none.
func (f *Folder) Example() string { return f.find(func(*entry) bool { return true }) }

// Owns reports whether a file is there as deblur left it.
func (f *Folder) Owns(name string) bool { return f.find(named(name)) != "" }

// Holds reports whether a path leads to a file that deblur has left in the folder.
func (f *Folder) Holds(path string) bool {
	return f.find(func(e *entry) bool { return SameFile(path, f.path(e.Name)) }) != ""
}

// HoldsResult is Holds, but for the job's own copies of its inputs, which a new job stores again.
func (f *Folder) HoldsResult(path string) bool {
	return f.find(func(e *entry) bool { return e.Role != jobRole && SameFile(path, f.path(e.Name)) }) != ""
}

// ErrInTheWay is the failure to write where the user has a file.
var ErrInTheWay = errors.New("move, rename or remove it")

// MayWrite fails if a file of the user's has any of the names. Committing checks that
// in any case. This is for finding it out before the work is done.
func (f *Folder) MayWrite(names ...string) error {
	var taken []string
	for _, name := range names {
		if present(f.path(name)) && !f.Owns(name) {
			taken = append(taken, name)
		}
	}
	if len(taken) == 0 {
		return nil
	}
	why := "no run in this folder is known to have written it"
	if slices.ContainsFunc(f.manifest.Files, named(taken[0])) {
		why = "it has been changed since deblur wrote it"
	}
	err := fmt.Errorf("%s is in the way, and %s: %w", f.path(taken[0]), why, ErrInTheWay)
	if len(taken) > 1 {
		err = fmt.Errorf("%w, and likewise %s", err, strings.Join(taken[1:], ", "))
	}
	return err
}

// MayBegin is MayWrite for work that has not begun, and so could go elsewhere.
func (f *Folder) MayBegin(names ...string) error {
	if err := f.MayWrite(names...); err != nil {
		return fmt.Errorf("%w, or choose another folder", err)
	}
	return nil
}
