package folder

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A request is what job.json says of the files that were asked for.
type request struct {
	Format     int      `json:"format"`
	Sampler    string   `json:"sampler"`
	SaveDraws  int      `json:"save_draws"`
	Extensions []string `json:"extensions"`
}

// recognise makes a manifest for a folder of format 1, or one that was copied without its own. The files
// are those that the job and the summary call for, if they still have the form that deblur gave them.
func (f *Folder) recognise() (files []*entry) {
	adopt := func(r role, names ...string) {
		for _, name := range names {
			if !hasForm(f.path(name)) {
				continue
			}
			if sum, err := checksum(f.path(name)); err == nil {
				files = append(files, &entry{Name: name, Role: r, SHA256: sum})
			}
		}
	}
	var job request
	hasJob := hasForm(f.path("job.json")) && ReadJSON(f.path("job.json"), &job) == nil
	if hasJob {
		adopt(jobRole, f.jobNames(job)...)
		if job.Sampler != "map" {
			files = append(files, &entry{Name: "checkpoint.bin", Role: checkpointRole})
		}
	}
	var summary Summary
	if hasForm(f.path(SummaryName)) && ReadJSON(f.path(SummaryName), &summary) == nil {
		if !hasJob {
			job = f.guessRequest()
		}
		names := ResultNames(summary.Sampler == "map", job.Extensions, summary.Scales, job.SaveDraws > 0)
		if summary.Format > 1 && len(summary.Regions) > 0 {
			names = append(names, PhotometryName)
		}
		adopt(resultRole, f.unedited(SummaryName, names)...)
	} else if !hasJob && hasForm(f.path("compare.csv")) {
		adopt(resultRole, f.unedited("compare.csv", ComparisonNames)...)
	}
	return files
}

// catchUp adds to the manifest what v0.1.0, which keeps none, has since written in the folder.
func (f *Folder) catchUp() {
	unlisted := func(name string) bool { return hasForm(f.path(name)) && !f.Owns(name) }
	ofFormat1 := func(name string) bool {
		var r request
		return unlisted(name) && ReadJSON(f.path(name), &r) == nil && r.Format == 1
	}
	// A comparison states no format, but its plots lose their form if they are edited.
	job, results := ofFormat1("job.json"), ofFormat1(SummaryName) || !present(f.path(SummaryName)) && unlisted("compare_mse.png")
	if !job && !results {
		return
	}
	for _, e := range f.recognise() {
		if e.ofJob() && job || !e.ofJob() && results {
			f.forget(named(e.Name))
			f.manifest.Files = append(f.manifest.Files, e)
		}
	}
	if job { // no earlier one may come back in its place
		f.manifest.Switching = false
	}
}

func (f *Folder) jobNames(job request) []string {
	if job.Format == 1 {
		return []string{"job.json", "job_observed.npy", "job_psf.npy"}
	}
	names := []string{"job.json"}
	entries, _ := os.ReadDir(f.Path)
	for _, e := range entries {
		if strings.HasPrefix(e.Name(), "job_") && filepath.Ext(e.Name()) == ".npy" {
			names = append(names, e.Name())
		}
	}
	return names
}

// guessRequest serves a merged folder, or one whose job was deleted. A format counts if all the arrays are there in it.
func (f *Folder) guessRequest() request {
	job := request{SaveDraws: 1}
	for _, extension := range []string{".tif", ".fits"} {
		all := true
		for _, array := range arrays {
			all = all && present(f.path(array+extension))
		}
		if all || present(f.path("map"+extension)) && present(f.path("map.npy")) {
			job.Extensions = append(job.Extensions, extension)
		}
	}
	return job
}

// unedited returns the names of the files that are hardly younger than one that was written with
// them. It allows for the time that copying them all might have taken.
func (f *Folder) unedited(witness string, names []string) []string {
	const leastSlack, slackPerByte = 10 * time.Second, time.Microsecond
	changed, slack := map[string]time.Time{}, leastSlack
	for _, name := range names {
		if info, err := os.Stat(f.path(name)); err == nil {
			changed[name] = info.ModTime()
			slack += time.Duration(info.Size()) * slackPerByte
		}
	}
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return changed[name].After(changed[witness].Add(slack))
	})
}
