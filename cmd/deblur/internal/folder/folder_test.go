package folder

import (
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/carom/internal/atomicfile"
	"example.com/carom/internal/testkit"
)

// files are contents by name.
type files map[string]string

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (fs files) addTo(f *Folder) {
	for name, content := range fs {
		f.Add(name, func(w io.Writer) error { _, err := io.WriteString(w, content); return err })
	}
}

func (fs files) store(f *Folder) error { fs.addTo(f); return f.Commit() }

func (fs files) put(t *testing.T, dir string) {
	for name, content := range fs {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
	}
}

// expect checks everything in a folder but its own accounts.
func expect(t *testing.T, dir string, sets ...files) {
	t.Helper()
	got, want := files{}, files{}
	for _, set := range sets {
		maps.Copy(want, set)
	}
	for _, e := range testkit.Must(os.ReadDir(dir)) {
		if e.Name() != lockName && e.Name() != ManifestName {
			got[e.Name()] = string(testkit.Must(os.ReadFile(filepath.Join(dir, e.Name()))))
		}
	}
	if !maps.Equal(got, want) {
		t.Fatalf("the folder holds %.40q, want %.40q", got, want)
	}
}

func open(t *testing.T, dir string) *Folder {
	f, err := Open(dir)
	check(t, err)
	t.Cleanup(f.Close)
	return f
}

// afterAKill opens a copy of a folder as it is at this moment.
func afterAKill(t *testing.T, f *Folder) *Folder {
	_ = f.batch.Wait()
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS(f.Path)))
	return open(t, dir)
}

var (
	oldJob, oldCheckpoint = files{"job.json": "old", "job_a.npy": "old"}, files{"checkpoint.bin": checkpointMagic + "old"}
	oldResults            = files{SummaryName: "old", "mean.npy": "old", "any.name": "old"}
	newJob, newResults    = files{"job.json": "new", "job_b.npy": "new"}, files{SummaryName: "new", "mean.npy": "new"}
	mine                  = files{
		"mean.fits": "mine", "job_c.npy": "mine", "job.json.old": "mine", "checkpoint.bin.old": "mine",
		"mean.npy.partial": "mine", ".lock.partial": "mine",
	}
)

// used returns a folder with a finished run and the user's files.
func used(t *testing.T) *Folder {
	dir := t.TempDir()
	mine.put(t, dir)
	f := open(t, dir)
	check(t, f.SwitchJob(oldJob.store))
	check(t, f.ClaimCheckpoint("checkpoint.bin"))
	oldCheckpoint.put(t, dir)
	oldResults.addTo(f)
	check(t, f.ReplaceResults())
	return afterAKill(t, f)
}

// expectAllKnown checks that whatever is not the user's is still known as deblur's.
func expectAllKnown(t *testing.T, f *Folder) {
	t.Helper()
	check(t, f.ReplaceAll())
	expect(t, f.Path, mine)
}

func TestOnlyWhatWasWrittenIsRemoved(t *testing.T) {
	f := used(t)
	edited := files{"any.name": "odd"}
	edited.put(t, f.Path)
	check(t, f.SwitchJob(newJob.store))
	newResults.addTo(f)
	check(t, f.ReplaceResults())
	expect(t, f.Path, mine, edited, newJob, newResults)
}

func TestAFileInTheWayStopsEverything(t *testing.T) {
	for _, name := range []string{"mean.npy", "sd.npy"} { // an edited result, and a new name
		f := used(t)
		newResults.addTo(f)
		files{"sd.npy": "new"}.addTo(f)
		late := files{name: "odd"}
		late.put(t, f.Path)
		if err := f.ReplaceResults(); !errors.Is(err, ErrInTheWay) {
			t.Errorf("with %s in the way, the error is %v", name, err)
		}
		expect(t, f.Path, mine, oldJob, oldCheckpoint, oldResults, late)
	}
}

func TestAJobThatCannotBeStoredLeavesTheEarlierOne(t *testing.T) {
	f := used(t)
	if err := f.SwitchJob(files{"job.json": "new", "job_c.npy": "new"}.store); !errors.Is(err, ErrInTheWay) {
		t.Errorf("the error is %v", err)
	}
	expect(t, f.Path, mine, oldJob, oldCheckpoint, oldResults)
	expectAllKnown(t, f)
}

func TestAKillWhileJobsAreSwitchedLeavesOneWhole(t *testing.T) {
	f := used(t)
	var killed []*Folder
	check(t, f.SwitchJob(func(f *Folder) error {
		// One file is not yet set aside, or is back already.
		first := f.manifest.Aside[0]
		check(t, os.Rename(f.asidePath(first), f.path(first.Name)))
		killed = append(killed, afterAKill(t, f))
		check(t, os.Rename(f.path(first.Name), f.asidePath(first)))

		newJob.addTo(f)
		killed = append(killed, afterAKill(t, f))
		err := f.Commit()
		killed = append(killed, afterAKill(t, f))
		return err
	}))
	for _, k := range killed {
		expect(t, k.Path, mine, oldJob, oldCheckpoint, oldResults)
		expectAllKnown(t, k)
	}

	// A third job that fails brings back the second, and nothing of the first.
	f = afterAKill(t, f)
	check(t, f.SwitchJob(files{"job.json": "third", "job_a.npy": "third"}.store))
	check(t, f.RestoreJob())
	expect(t, f.Path, mine, newJob, oldResults)
	expectAllKnown(t, f)
}

func TestAKillAmongTheRenamesLeavesEachFileKnown(t *testing.T) {
	f := used(t)
	newResults.addTo(f)
	check(t, f.announce(resultRole))
	check(t, os.Rename(atomicfile.Partial(f.path("mean.npy")), f.path("mean.npy")))
	expectAllKnown(t, afterAKill(t, f))
}

func TestAManifestReachesNothingOutsideItsFolder(t *testing.T) {
	for _, text := range []string{"mine", `{"format": 2, "files": [null]}`, `{"format": 2, "files": [{"name": "../a"}]}`} {
		dir := t.TempDir()
		files{ManifestName: text}.put(t, dir)
		if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), "move it away") {
			t.Errorf("for %s the error is %v", text, err)
		}
	}
}

func TestTheFilesOfFormat1AreRecognised(t *testing.T) {
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS(testkit.Data("format1"))))
	read := func(name string) string { return string(testkit.Must(os.ReadFile(filepath.Join(dir, name)))) }
	kept := files{
		"mean_2024.npy": read("mean.npy"), "draws.npy": read("mean.npy"), "map.png": read("mean.png"), // copies
		"job_mine.npy": read("mean.npy"), "checkpoint.bin.old": read("checkpoint.bin"),
		"sd.npy":      strings.Replace(read("sd.npy"), ",), }", "), } ", 1), // as NumPy saves it
		"sd.png":      "mine",
		"report.html": read("report.html") + "<p>A note",
		"upper.npy":   read("lower.npy"),
	}
	kept.put(t, dir)
	now := time.Now()
	for _, e := range testkit.Must(os.ReadDir(dir)) {
		check(t, os.Chtimes(filepath.Join(dir, e.Name()), now, now))
	}
	check(t, os.Chtimes(filepath.Join(dir, "upper.npy"), now, now.Add(time.Minute)))
	check(t, open(t, dir).ReplaceAll())
	expect(t, dir, kept)
}

func TestAFirstJobOutlivesAKillOnceItIsWhole(t *testing.T) {
	check(t, open(t, t.TempDir()).SwitchJob(func(f *Folder) error {
		newJob.addTo(f)
		check(t, f.announce(jobRole))
		check(t, os.Rename(atomicfile.Partial(f.path("job_b.npy")), f.path("job_b.npy")))
		expect(t, afterAKill(t, f).Path)
		check(t, os.Rename(atomicfile.Partial(f.path("job.json")), f.path("job.json")))
		expect(t, afterAKill(t, f).Path, newJob)
		f.discard()
		return nil
	}))
}

func TestWhatFormat1WroteOverALaterFolderIsKnown(t *testing.T) {
	dir := used(t).Path
	for _, e := range testkit.Must(os.ReadDir(testkit.Data("format1"))) {
		files{e.Name(): string(testkit.Must(os.ReadFile(testkit.Data("format1/" + e.Name()))))}.put(t, dir)
	}
	f := afterAKill(t, &Folder{Path: dir})
	check(t, f.MayWrite("job.json", "job_observed.npy", SummaryName, "mean.npy", "report.html"))
	expectAllKnown(t, f)
}
