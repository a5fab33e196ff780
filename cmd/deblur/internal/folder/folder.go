// Package folder writes and reads the folders that deblur leaves its results in.
//
// A folder may hold the user's files too, under any name. So it keeps a manifest of what was
// written there, and removes or replaces a file only if the content is still the same.
package folder

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"

	"example.com/carom/internal/atomicfile"
	"example.com/carom/internal/fitsheader"
	"example.com/carom/internal/machine"
)

const lockName = ".lock"

// A Folder gathers files, and puts them in place together. One process has it at a time.
type Folder struct {
	Path     string
	lock     *flock.Flock
	made     bool
	manifest manifest
	batch    atomicfile.Batch
	added    []*entry
}

// Open makes a folder ready for writing. The caller must Close it.
func Open(path string) (*Folder, error) {
	_, err := os.Stat(path)
	f := &Folder{Path: path, lock: flock.New(filepath.Join(path, lockName), flock.SetPermissions(0o666)), made: err != nil}
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the folder %s: %w: choose another with -o", path, cause(err))
	}
	// Some network file systems have no locks. There, only the refusal to overwrite keeps runs apart.
	if locked, err := f.lock.TryLock(); locked {
		atomicfile.Sweep(path)
	} else if err == nil {
		return nil, fmt.Errorf("another run is using %s: wait for it, or choose another folder with -o", path)
	}
	if err = f.probe(); err == nil {
		err = f.readManifest()
	}
	if err == nil && f.manifest.Switching {
		err = f.recoverJob()
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *Folder) probe() error {
	probe := atomicfile.Partial(f.lock.Path())
	if err := os.WriteFile(probe, []byte{0}, 0o666); err != nil {
		return fmt.Errorf("cannot write in the folder %s: %w: choose another with -o", f.Path, cause(err))
	}
	return atomicfile.Remove(probe)
}

func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

func (f *Folder) path(name string) string { return filepath.Join(f.Path, name) }

// Close drops whatever was added and not committed, and the folder itself if Open made it for nothing.
func (f *Folder) Close() {
	f.discard()
	defer f.lock.Close()
	if !f.madeInVain() {
		return
	}
	// Elsewhere the file must go while it is locked, or another run could lock it in between. Windows removes no file that is open.
	if os.Remove(f.lock.Path()) != nil && f.lock.Close() == nil {
		_ = atomicfile.Remove(f.lock.Path())
	}
	_ = os.Remove(f.Path) // it fails, rightly, if anything else is there
}

func (f *Folder) madeInVain() bool { return f.made && len(f.manifest.Files) == 0 }

func (f *Folder) discard() {
	f.batch.Discard()
	f.batch, f.added = atomicfile.Batch{}, nil
}

// Reserve fails unless the disk has room for so many bytes.
func (f *Folder) Reserve(bytes float64) error {
	if free := float64(machine.Disk(f.Path)); bytes > free {
		return fmt.Errorf("the run needs about %s of disk space, and %s has %s free: make room, or choose another folder",
			machine.Bytes(bytes), f.Path, machine.Bytes(free))
	}
	return nil
}

// Add starts to write a file beside its place. Whatever write reads must not change until it is committed.
func (f *Folder) Add(name string, write func(io.Writer) error) {
	e := &entry{Name: name}
	f.added = append(f.added, e)
	f.batch.Add(f.path(name), func(w io.Writer) error {
		sum := sha256.New()
		err := write(io.MultiWriter(w, sum))
		e.SHA256 = hex.EncodeToString(sum.Sum(nil))
		return err
	})
}

// Wait returns once the files that were added are written, and need their memory no more.
func (f *Folder) Wait() error { return f.batch.Wait() }

// AddJSON adds a value as JSON.
func AddJSON[T any](f *Folder, name string, value *T) { f.Add(name, asJSON(value)) }

func asJSON[T any](value *T) func(io.Writer) error {
	return func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", " ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(value)
	}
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

// Commit puts the added files in place, in their order, as files of the job. If any could not be
// written, or a file of the user's is in the way, nothing changes.
func (f *Folder) Commit() error { return f.commit(jobRole) }

// CommitPreview is Commit for files that the job's results will make needless.
func (f *Folder) CommitPreview() error { return f.commit(previewRole) }

func (f *Folder) commit(r role) error {
	defer f.discard()
	if err := f.announce(r); err != nil {
		return err
	}
	if err := f.batch.Commit(); err != nil {
		return err
	}
	f.forget(f.superseded)
	return f.saveManifest()
}

// ReplaceResults is like Commit for results. It then removes the earlier ones, any preview, and any job that was set aside.
func (f *Folder) ReplaceResults() error {
	return f.replace(func(e *entry) bool { return e.Role == resultRole || e.Role == previewRole })
}

// ReplaceAll is ReplaceResults for results that no job in the folder leads to. It removes the job as well.
func (f *Folder) ReplaceAll() error { return f.replace(func(*entry) bool { return true }) }

func (f *Folder) replace(outdated func(*entry) bool) error {
	defer f.discard()
	if err := f.announce(resultRole); err != nil {
		return err
	}
	// The summary goes first and comes last, so that it never stands beside another run's results.
	if err := f.remove(func(e *entry) bool { return e.Name == SummaryName }); err != nil {
		return err
	}
	stale := func(e *entry) bool { return outdated(e) && !f.adds(e.Name) }
	if err := errors.Join(f.remove(stale), f.dropAside()); err != nil {
		return err
	}
	if err := f.batch.Commit(); err != nil {
		return err
	}
	f.forget(stale)
	f.forget(f.superseded)
	return f.saveManifest()
}

// announce lists the added files in the manifest, beside those that they will replace.
// However far the renaming then gets, each file is known.
func (f *Folder) announce(r role) error {
	if err := f.batch.Wait(); err != nil {
		return err
	}
	for _, e := range f.added {
		if err := f.MayWrite(e.Name); err != nil {
			return err
		}
		e.Role = r
	}
	f.manifest.Files = append(f.manifest.Files, f.added...)
	return f.saveManifest()
}

func (f *Folder) adds(name string) bool { return slices.ContainsFunc(f.added, named(name)) }

func (f *Folder) superseded(e *entry) bool { return f.adds(e.Name) && !slices.Contains(f.added, e) }

// SameFile reports whether two paths lead to one file. Either may name an extension of it.
func SameFile(a, b string) bool {
	a, _ = fitsheader.SplitPath(a)
	b, _ = fitsheader.SplitPath(b)
	one, errA := os.Stat(a)
	other, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(one, other)
}
