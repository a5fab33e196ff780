// Package folder writes and reads the folders that deblur leaves its results in.
package folder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/gofrs/flock"

	"example.com/carom/cmd/deblur/internal/machine"
	"example.com/carom/internal/atomicfile"
)

const lockName = ".lock"

// ours matches every file that deblur writes in a folder. It touches no other.
var ours = regexp.MustCompile(`^((mean|sd|lower|upper|mcse|rhat|map|draws|(mean|lower|upper)_\d+)\.(npy|png|tif|fits)|` +
	`(job\.json|job_(observed|psf)\.npy|checkpoint\.bin)(\.old)?|summary\.json|report\.html|compare(_\w+)?\.(csv|png))$`)

// A Folder gathers files, and puts them in place together. One process has it at a time.
type Folder struct {
	Path  string
	lock  *flock.Flock
	made  bool
	batch atomicfile.Batch
	added []string
}

// Open makes a folder ready for writing. The caller must Close it.
func Open(path string) (*Folder, error) {
	_, err := os.Stat(path)
	f := &Folder{Path: path, lock: flock.New(filepath.Join(path, lockName), flock.SetPermissions(0o666)), made: err != nil}
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the folder %s: %w: choose another with -o", path, cause(err))
	}
	// Some network file systems have no locks. There, only the refusal to overwrite keeps runs apart.
	if locked, err := f.lock.TryLock(); err == nil && !locked {
		return nil, fmt.Errorf("another run is using %s: wait for it, or choose another folder with -o", path)
	}
	probe := filepath.Join(path, lockName+atomicfile.Suffix)
	if err := os.WriteFile(probe, []byte{0}, 0o666); err != nil {
		f.Close()
		return nil, fmt.Errorf("cannot write in the folder %s: %w: choose another with -o", path, cause(err))
	}
	return f, os.Remove(probe)
}

func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// Close drops whatever was added and not committed, and the folder itself if Open made it for nothing.
func (f *Folder) Close() {
	f.batch.Discard()
	if f.made && len(f.Contents()) == 0 {
		_ = os.Remove(f.lock.Path())
		_ = os.Remove(f.Path) // it fails, rightly, if anything else is there
	}
	_ = f.lock.Close()
}

// Contents lists the files that deblur has left in the folder.
func (f *Folder) Contents() (names []string) {
	entries, _ := os.ReadDir(f.Path)
	for _, entry := range entries {
		if ours.MatchString(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	return names
}

// Reserve fails unless the disk has room for so many bytes.
func (f *Folder) Reserve(bytes float64) error {
	if free := float64(machine.Disk(f.Path)); bytes > free {
		return fmt.Errorf("the run needs about %s of disk space, and %s has %s free: make room, or choose another folder",
			machine.Bytes(bytes), f.Path, machine.Bytes(free))
	}
	return nil
}

// Add starts to write a file beside its place. Whatever write reads must not change until Commit.
func (f *Folder) Add(name string, write func(io.Writer) error) {
	f.added = append(f.added, name)
	f.batch.Add(filepath.Join(f.Path, name), write)
}

// AddJSON adds a value as JSON.
func AddJSON[T any](f *Folder, name string, value *T) {
	f.Add(name, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", " ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(value)
	})
}

// ReadJSON reads a file that AddJSON wrote, and checks its format.
func ReadJSON[T any](path string, value *T) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", path, cause(err))
	}
	var version struct{ Format int }
	if err = json.Unmarshal(text, &version); err == nil && (version.Format < 1 || version.Format > Format) {
		return fmt.Errorf("%s has format %d, and this deblur reads up to format %d: use a newer one", path, version.Format, Format)
	}
	if err == nil {
		err = json.Unmarshal(text, value)
	}
	if err != nil {
		return fmt.Errorf("%s is damaged (%w): restore it from a copy, or start again", path, err)
	}
	return nil
}

// Commit puts the added files in place, in their order. If any could not be written, nothing changes.
func (f *Folder) Commit() error { return f.batch.Commit() }

// SetAside renames files until Replace removes them, or restore puts them back in place of any new ones.
func (f *Folder) SetAside(names ...string) (restore func() error, _ error) {
	const suffix = ".old"
	rename := func(from, to string) (err error) {
		for _, name := range names {
			failure := os.Rename(filepath.Join(f.Path, name+from), filepath.Join(f.Path, name+to))
			if !errors.Is(failure, fs.ErrNotExist) {
				err = errors.Join(err, failure)
			}
		}
		return err
	}
	return func() error { return errors.Join(f.remove(names...), rename(suffix, "")) }, rename("", suffix)
}

// remove removes files, if they are there.
func (f *Folder) remove(names ...string) error {
	for _, name := range names {
		if err := os.Remove(filepath.Join(f.Path, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// Replace commits, and then removes what an earlier result left, except the files to keep.
func (f *Folder) Replace(keep ...string) error {
	if err := f.Commit(); err != nil {
		return err
	}
	return f.remove(slices.DeleteFunc(f.Contents(), func(name string) bool {
		return slices.Contains(f.added, name) || slices.Contains(keep, name)
	})...)
}

// Holds reports whether a path is that of a file which the folder's results could replace.
func (f *Folder) Holds(path string) bool {
	return slices.ContainsFunc(f.Contents(), func(name string) bool {
		// A job's own copies of its inputs are written again as they were read.
		return !strings.HasPrefix(name, "job_") && SameFile(path, filepath.Join(f.Path, name))
	})
}

// SameFile reports whether two paths lead to one file.
func SameFile(a, b string) bool {
	one, errA := os.Stat(a)
	other, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(one, other)
}
