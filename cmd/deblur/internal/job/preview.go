package job

import (
	"cmp"
	"fmt"
	"path/filepath"
	"time"

	"example.com/carom/chain"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/internal/machine"
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// A run that is longer than longRun shows its picture on the way, under names that no result has.
const (
	longRun     = 10 * time.Second
	previewName = "preview"
)

// A forecast is what sampling is expected to take.
type forecast struct {
	time         time.Duration
	memory, disk float64
}

func (j *Spec) forecast(shape, psf imageio.Shape, limits Limits, workers int) forecast {
	run, draws := j.footprint(), cmp.Or(limits.ESS, float64(limits.Draws))
	if limits == (Limits{}) {
		draws = chain.DefaultESS
	} else if limits.Draws > 0 {
		draws = min(draws, float64(limits.Draws))
	}
	f := forecast{run.Time(shape, psf, draws, workers), machine.Overhead + run.Memory(shape, psf, workers), j.diskBytes(shape, 2)}
	if limits.Time > 0 && (draws == 0 || limits.Time < f.time) {
		f.time = limits.Time
	}
	return f
}

func (f forecast) String() string {
	length := fmt.Sprintf("%.0f s", f.time.Seconds())
	if f.time > 90*time.Minute {
		length = fmt.Sprintf("%.0f hours", f.time.Hours())
	} else if f.time > 90*time.Second {
		length = fmt.Sprintf("%.0f minutes", f.time.Minutes())
	}
	return fmt.Sprintf("Sampling should take very roughly %s, and up to %s of memory and %s of disk.", length, machine.Bytes(f.memory), machine.Bytes(f.disk))
}

// commitPreview puts the added files in place. A failure costs the run nothing, so it goes on.
func (s *Session) commitPreview() (news string) {
	if err := s.Out.CommitPreview(); err != nil {
		return fmt.Sprintf("There is no preview: %v.", err)
	}
	return fmt.Sprintf("An approximate picture is in %s.", filepath.Join(s.Out.Path, previewName+".png"))
}

// A previewer shows a whole job's first picture, and later its running mean.
type previewer struct {
	*Spec
	session *Session
	shape   imageio.Shape
	forecast
	shown time.Time
}

// first shows the fit's own picture, if it has one and the run will be long.
func (p *previewer) first(f restore.First) {
	if p.time > longRun && f.Mean != nil {
		p.session.Say(p.show(f.Mean, f.SD) + " " + p.forecast.String())
	} else if p.time > longRun && p.deepened {
		p.session.Say(p.forecast.String())
	}
}

// refresh keeps pace with the checkpoints. It also catches a run that proves longer than was forecast.
func (p *previewer) refresh(state chain.Progress) {
	fresh := p.shown.IsZero()
	if fresh && state.Elapsed < longRun || !fresh && time.Since(p.shown) < max(longRun, p.CheckpointEvery) {
		return
	}
	if mean, sd := state.Moments(); mean != nil {
		if news := p.show(picture.Image(p.shape, mean), picture.Image(p.shape, sd)); fresh {
			p.session.Say(news)
		}
	}
}

func (p *previewer) show(mean, sd *imageio.Image) (news string) {
	out, shown := p.session.Out, *p.trim(mean, p.Bin())
	shown.Depth, p.shown = p.Depth, time.Now()
	out.AddArray(previewName+"_mean", &shown)
	out.AddArray(previewName+"_sd", p.trim(sd, p.Bin()))
	p.addEstimate(out, new(folder.Summary), previewName, &shown)
	return p.session.commitPreview()
}

// preview joins the first pictures of pieces that are about to be sampled in turn.
func (m *mosaic) preview(s *Session, limits Limits) error {
	var all forecast
	for _, t := range m.folders {
		t.Quick = false
		own := t.forecast(t.Upsampled(picture.Shape(t.Piece.Size, t.Channels)), picture.ShapeOf(m.psf), cmp.Or(limits, t.Limits), s.Workers)
		all = forecast{all.time + own.time, max(all.memory, own.memory), all.disk + own.disk}
	}
	if all.time <= longRun {
		return nil
	}
	mean, err := m.fine("mean").projection(m.pictureSide(), 0)
	if err != nil {
		return err
	}
	m.addEstimate(s.Out, new(folder.Summary), previewName, mean)
	for _, name := range []string{"mean", "sd"} {
		s.Out.AddStack(previewName+"_"+name, m.fine(name).stack(imageio.Metadata{}))
	}
	s.Say(s.commitPreview() + " " + all.String())
	return nil
}
