// Package atomicfile writes files that are either whole or as they were.
package atomicfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/rogpeppe/go-internal/robustio"
	"golang.org/x/sync/errgroup"
)

const partialSuffix = ".carom.partial"

// Partial returns where a file lies while it is being written. The name is not one that a user would
// choose, and it is the same each time, so that a killed writer's leftovers do not pile up.
func Partial(path string) string {
	dir, name := filepath.Split(path)
	return dir + "." + name + partialSuffix
}

// Rename is os.Rename. On Windows it tries for up to two seconds, since a virus scanner or an indexer may have the file open.
func Rename(from, to string) error { return robustio.Rename(from, to) }

// Remove removes a file if it is there, and tries for as long as Rename does.
func Remove(path string) error {
	if info, err := os.Lstat(path); err == nil && info.IsDir() {
		return os.Remove(path) // never with what it holds
	}
	return robustio.RemoveAll(path)
}

// Sweep removes what killed writers have left in a folder. No other may be at work there.
func Sweep(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, ".") && strings.HasSuffix(name, partialSuffix) {
			_ = os.Remove(filepath.Join(dir, name)) // a leftover takes only room
		}
	}
}

// A Batch writes files beside their places, a few at a time, and moves them there
// once all are on the disk. The zero value is empty.
type Batch struct {
	paths   []string
	writers *errgroup.Group
}

// writers is enough to keep the processors busy while some wait for the disk.
const writers = 4

// Add starts to write a file. Whatever write reads must not change until Wait, Commit or Discard.
func (b *Batch) Add(path string, write func(io.Writer) error) {
	if b.writers == nil {
		b.writers = new(errgroup.Group)
		b.writers.SetLimit(writers)
	}
	b.paths = append(b.paths, path)
	b.writers.Go(func() error { return failure(path, fill(Partial(path), write)) })
}

// Wait returns the first error in writing.
func (b *Batch) Wait() error {
	if b.writers == nil {
		return nil
	}
	return b.writers.Wait()
}

func fill(path string, write func(io.Writer) error) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(f, 1<<16)
	if err = write(w); err == nil {
		err = w.Flush()
	}
	if err == nil {
		err = f.Sync()
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	return err
}

// Commit moves the files to their places, in the order in which they were added. If
// any could not be written, it moves none.
func (b *Batch) Commit() error {
	if err := b.Wait(); err != nil {
		return err
	}
	for ; len(b.paths) > 0; b.paths = b.paths[1:] {
		path := b.paths[0]
		if err := Rename(Partial(path), path); err != nil {
			return fmt.Errorf("cannot write %s, which another program may have open: %w", path, cmp.Or(errors.Unwrap(err), err))
		}
		if len(b.paths) == 1 {
			syncDir(filepath.Dir(path))
		}
	}
	return nil
}

// syncDir makes renames outlast a power cut, on the systems that allow it.
func syncDir(path string) {
	if dir, err := os.Open(path); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
}

// Discard removes whatever has not been committed.
func (b *Batch) Discard() {
	_ = b.Wait()
	for _, path := range b.paths {
		_ = os.Remove(Partial(path)) // a leftover does no harm, and the next write replaces it
	}
	b.paths = nil
}

// Write writes a single file.
func Write(path string, write func(io.Writer) error) error {
	var b Batch
	defer b.Discard()
	b.Add(path, write)
	return b.Commit()
}

// ErrWrite is in the error for a file that could not be filled, as on a full disk. No file of its batch has then moved.
var ErrWrite = errors.New("cannot write")

func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // it names the partial file
	}
	return fmt.Errorf("%w %s: %w", ErrWrite, path, err)
}
