package job

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/carom/chain"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/testkit"
	"example.com/carom/restore"
)

func TestALongRunShowsItsFirstPictureUntilItHasResults(t *testing.T) {
	read := func(name string) *imageio.Image {
		return testkit.Must(imageio.Read(testkit.Data(name), imageio.Options{}))
	}
	for _, limits := range []Limits{{Time: time.Hour}, {Draws: 4}} {
		fit := &restore.Fit{Observed: read("kinks/y.npy"), PSF: picture.Filled(imageio.Shape{Rows: 3, Cols: 3, Channels: 1}, 1.0/9), Model: restore.Model{Sigma: 8, Alpha: 0.25}}
		j := &Spec{Chains: 1, Limits: limits, Questions: restore.Questions{Level: 0.9}}
		j.Take(fit)
		out, stop, long := testkit.Must(folder.Open(t.TempDir())), make(chan struct{}), limits.Time > 0
		defer out.Close()
		has := func(name string) bool { return exists(filepath.Join(out.Path, name)) }
		var said string
		testkit.Must(j.Run(t.Context(), &Session{Out: out, Workers: 1, Began: time.Now(), Stop: stop, Progress: func(chain.Progress) {}, Say: func(news string) {
			if !has("preview.png") || !has("preview_sd.npy") || has("mean.npy") || has(folder.SummaryName) {
				t.Error("the folder should hold a preview, and nothing that looks final")
			}
			said = news
			close(stop)
		}}, fit))
		if strings.Contains(said, "roughly 60 minutes") != long || has("preview.png") || !has("mean.npy") {
			t.Errorf("%+v said %q, and should have left only results", limits, said)
		}
	}
}
