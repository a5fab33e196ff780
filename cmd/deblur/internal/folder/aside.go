package folder

import (
	"os"
	"path/filepath"
	"slices"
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
		_ = f.RestoreJob() // if that fails too, Open tries again
		return err
	}
	return nil
}

func (f *Folder) exchange(store func(*Folder) error) error {
	f.manifest.Switching = true
	if err := f.saveManifest(); err != nil {
		return err
	}
	for _, e := range f.manifest.Aside {
		if err := os.Rename(f.path(e.Name), f.asidePath(e)); err != nil {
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
		if err := os.Rename(f.asidePath(e), f.path(e.Name)); err != nil {
			return err
		}
	}
	f.forget((*entry).ofJob)
	f.manifest = manifest{Files: append(f.manifest.Files, f.manifest.Aside...)}
	return f.saveManifest()
}

func (f *Folder) dropAside() error {
	for _, e := range f.manifest.Aside {
		if err := removeFile(f.asidePath(e)); err != nil {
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
