package job

import (
	"os"
	"slices"
	"testing"
	"time"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/internal/testkit"
	"example.com/carom/restore"
)

// A file that fileNames missed would be as safe as the others, but a file in its way would show only after the run.
func TestFileNamesAreThoseThatARunWrites(t *testing.T) {
	for _, sampler := range []restore.Sampler{restore.LBPS, restore.Mode} {
		j, fit, err := Load(testkit.Data("format1"))
		if err != nil {
			t.Fatal(err)
		}
		j.Sampler, j.SaveDraws, j.Extensions = sampler, 1, []string{".fits"}
		out := testkit.Must(folder.Open(t.TempDir()))
		defer out.Close()
		testkit.Must(j.Run(t.Context(), &Session{Out: out, Workers: 2, Began: time.Now()}, fit))
		var written []string
		for _, e := range testkit.Must(os.ReadDir(out.Path)) {
			if out.Owns(e.Name()) {
				written = append(written, e.Name())
			}
		}
		if want := slices.Sorted(slices.Values(j.fileNames())); !slices.Equal(written, want) {
			t.Errorf("%s wrote %v, and not %v", sampler, written, want)
		}
	}
}
