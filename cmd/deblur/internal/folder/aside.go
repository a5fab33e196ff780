package folder

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"example.com/carom/internal/atomicfile"
)

// asidePath is where a file of an earlier job waits. The name is not one that a user would choose.
func (f *Folder) asidePath(e *entry) string { return f.path("." + e.Name + ".carom.old") }

// SwitchJob sets the folder's job aside, and has store commit another. The earlier one is kept
// until there are new results, and RestoreJob brings it back. So does Open, after a kill in between.
func (f *Folder) SwitchJob(store func(*Folder) error) error {
	if err := f.dropAside(); err != nil {
		return err
	}
	for _, e := range f.manifest.Files {
		if e.ofJob() && f.intact(e) && !slices.ContainsFunc(f.manifest.Aside, named(e.Name)) {
			f.manifest.Aside = append(f.manifest.Aside, e)
		}
	}
	if err := f.exchange(store); err != nil {
		f.discard()
		return f.Abandon(err)
	}
	return nil
}

func (f *Folder) exchange(store func(*Folder) error) error {
	f.manifest.Switching = true
	if err := f.saveManifest(); err != nil {
		return err
	}
	for _, e := range f.manifest.Aside {
		if err := atomicfile.Rename(f.path(e.Name), f.asidePath(e)); err != nil {
			return err
		}
	}
	f.forget((*entry).ofJob)
	if err := store(f); err != nil {
		return err
	}
	f.manifest.Switching = false
	return f.saveManifest()
}

// Abandon restores the earlier job, after a failure of the new one. If that was in writing, it adds what is left.
func (f *Folder) Abandon(failure error) error {
	if f.RestoreJob() != nil || !errors.Is(failure, atomicfile.ErrWrite) { // Open tries again
		return failure
	}
	left := f.Path + " is as it was"
	if f.madeInVain() {
		left = "the new folder " + f.Path + " is removed"
	}
	return fmt.Errorf("%w; the run had no checkpoint, so nothing of it is kept, and %s: make room, or choose another folder", failure, left)
}

// recoverJob ends a switch that a kill broke off. A job that is whole and displaced no other is kept,
// so that whoever has seen its job.json can resume it.
func (f *Folder) recoverJob() error {
	broken := func(e *entry) bool { return e.ofJob() && !f.intact(e) }
	if len(f.manifest.Aside) > 0 || slices.ContainsFunc(f.manifest.Files, broken) {
		return f.RestoreJob()
	}
	f.manifest.Switching = false
	return f.saveManifest()
}

// Recover does what Open would after a kill, for those who read a folder's job before they open it.
func Recover(dir string) error {
	var m manifest
	if ReadJSON(filepath.Join(dir, ManifestName), &m) != nil || !m.Switching {
		return nil
	}
	f, err := Open(dir)
	if err == nil {
		f.Close()
	}
	return err
}

// RestoreJob undoes SwitchJob, however far either of them has come before.
func (f *Folder) RestoreJob() error {
	f.manifest.Switching = true
	if err := f.saveManifest(); err != nil {
		return err
	}
	newer := func(e *entry) bool {
		earlierInPlace := slices.ContainsFunc(f.manifest.Aside, named(e.Name)) && !present(f.asidePath(e))
		return e.ofJob() && !earlierInPlace
	}
	if err := f.remove(newer); err != nil {
		return err
	}
	for _, e := range f.manifest.Aside {
		if !present(f.asidePath(e)) {
			continue
		}
		if err := f.MayWrite(e.Name); err != nil {
			return err
		}
		if err := atomicfile.Rename(f.asidePath(e), f.path(e.Name)); err != nil {
			return err
		}
	}
	f.forget((*entry).ofJob)
	f.manifest = manifest{Files: append(f.manifest.Files, f.manifest.Aside...)}
	return f.saveManifest()
}

func (f *Folder) dropAside() error {
	for _, e := range f.manifest.Aside {
		if err := atomicfile.Remove(f.asidePath(e)); err != nil {
			return err
		}
	}
	f.manifest.Aside = nil
	return nil
}

// ClaimCheckpoint counts a checkpoint, which a sampler is about to write by itself, among the files of the job.
func (f *Folder) ClaimCheckpoint(name string) error {
	if err := f.MayWrite(name); err != nil {
		return err
	}
	f.forget(named(name))
	f.manifest.Files = append(f.manifest.Files, &entry{Name: name, Role: checkpointRole})
	return f.saveManifest()
}

// Replacing reports whether the results in a folder are still those of a job that has been set aside.
func Replacing(dir string) bool {
	var m manifest
	return ReadJSON(filepath.Join(dir, ManifestName), &m) == nil && len(m.Aside) > 0
}
