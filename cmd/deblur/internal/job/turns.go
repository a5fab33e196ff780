package job

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"time"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/internal/engine"
	"example.com/carom/restore"
)

// TurnsName is the file that stands for job.json in a folder whose pieces are restored in turn.
const TurnsName = "pieces.json"

// Turns is its content. Each piece is a job in a folder within.
type Turns struct {
	Format  int    `json:"format"`
	Command string `json:"command"`
	Count   int    `json:"count"`
	// Memory is the cap that was asked for, in bytes, or zero.
	Memory int64 `json:"memory"`
	// Quick is as in a Spec.
	Quick bool `json:"quick,omitzero"`
}

// LoadTurns returns nil if a folder has none.
func LoadTurns(dir string) (*Turns, error) {
	path, t := filepath.Join(dir, TurnsName), new(Turns)
	if !exists(path) {
		return nil, nil
	}
	err := folder.ReadJSON(path, t)
	if err == nil && (t.Count < 1 || t.Count > MostPieces) {
		err = fmt.Errorf("%s is damaged (a number is out of range): restore it from a copy, or start again", path)
	}
	return t, err
}

// Dirs returns the pieces' folders.
func (t *Turns) Dirs(dir string) (dirs []string) {
	for k := range t.Count {
		dirs = append(dirs, filepath.Join(dir, fmt.Sprintf("piece_%0*d", len(strconv.Itoa(t.Count)), k+1)))
	}
	return dirs
}

// Store writes every piece's job, so that no input is needed again. Its own file comes last, so a break leaves all or none.
func (t *Turns) Store(out *folder.Folder, read func(k int) (*Spec, *restore.Fit, error)) (err error) {
	var made []string
	defer func() {
		for k := 0; err != nil && k < len(made); k++ {
			_ = os.RemoveAll(made[k]) // the first error is the one to tell
		}
	}()
	for k, dir := range t.Dirs(out.Path) {
		j, fit, err := read(k)
		if err != nil {
			return err
		}
		if k == 0 {
			if err := out.MayBegin(append(j.joinedNames(), TurnsName)...); err != nil {
				return err
			}
		}
		fresh := !exists(dir)
		own, err := folder.Open(dir)
		if err != nil {
			return err
		}
		if fresh {
			made = append(made, dir)
		}
		err = own.SwitchJob(j.store(fit))
		if own.Close(); err != nil {
			return err
		}
	}
	t.Format, made = folder.Format, nil
	return out.SwitchJob(func(out *folder.Folder) error {
		folder.AddJSON(out, TurnsName, t)
		return out.Commit()
	})
}

// Deepen has quick pieces go on to sample.
func (t *Turns) Deepen(out *folder.Folder) error {
	if !t.Quick {
		return nil
	}
	t.Quick, t.Command = false, withoutQuick(t.Command)
	folder.AddJSON(out, TurnsName, t)
	return out.Commit()
}

// ErrStopped is returned when a signal leaves some pieces unfinished. Nothing is lost.
var ErrStopped = errors.New("deblur resume will go on from there, and join the pieces")

// Run does what is left of the pieces, and joins them. Any limits are as in Resume, with the time shared out.
func (t *Turns) Run(ctx context.Context, s *Session, limits Limits) (*folder.Summary, error) {
	dirs := t.Dirs(s.Out.Path)
	limits.Time = portion(limits.Time, 1/float64(t.Count))
	if !t.Quick && limits.Time == 0 {
		if err := t.preview(ctx, s, limits); err != nil {
			return nil, err
		}
	}
	due := func(dir string) bool {
		done := Finished(dir)
		return limits != (Limits{}) || done == nil || done.Quick() && !t.Quick
	}
	if err := t.each(ctx, s, "piece", limits, due, func(j *Spec) {
		if !t.Quick {
			j.Deepen()
		}
	}); err != nil {
		return nil, err
	}
	debug.FreeOSMemory()
	whole, err := gatherPieces(dirs, false)
	if err != nil {
		return nil, err
	}
	summary := whole.summary(s)
	if err := whole.addResults(s.Out, summary); err != nil {
		return nil, err
	}
	return summary, s.Out.ReplaceResults()
}

// preview finds every piece's first picture before any is sampled. Their estimates are stored, so that is no extra work.
// A limit on time is shared out by piece, and leaves no room for it.
func (t *Turns) preview(ctx context.Context, s *Session, limits Limits) error {
	found := false
	due := func(dir string) bool {
		j, err := loadSpec(dir)
		fresh := err == nil && !j.Start && !j.Quick && j.Time == 0 && j.Sampler != restore.Mode && Finished(dir) == nil && !exists(filepath.Join(dir, CheckpointName))
		found = found || fresh
		return fresh
	}
	if err := t.each(ctx, s, "first picture, piece", Limits{}, due, func(j *Spec) { j.previewing = true }); err != nil || !found {
		return err
	}
	if whole, err := gatherPieces(t.Dirs(s.Out.Path), false); err == nil && whole.Quick { // otherwise some are sampled already
		return whole.preview(s, limits)
	}
	return nil
}

// each resumes the pieces that are due, once their jobs are adjusted.
func (t *Turns) each(ctx context.Context, s *Session, label string, limits Limits, due func(dir string) bool, adjust func(*Spec)) error {
	for k, dir := range t.Dirs(s.Out.Path) {
		if !due(dir) {
			continue
		}
		debug.FreeOSMemory() // the room is about to be measured
		s.Stage(fmt.Sprintf("%s %d of %d: ", label, k+1, t.Count))
		if err := takeTurn(ctx, *s, dir, limits, adjust); err != nil {
			return fmt.Errorf("%s: %w", dir, err)
		}
		if engine.Closed(s.Stop) {
			return fmt.Errorf("the run was stopped at piece %d of %d: %w", k+1, t.Count, ErrStopped)
		}
	}
	return nil
}

func takeTurn(ctx context.Context, s Session, dir string, limits Limits, adjust func(*Spec)) (err error) {
	if s.Out, err = folder.Open(dir); err != nil {
		return err
	}
	defer s.Out.Close()
	j, fit, err := Load(dir)
	if err == nil {
		s.Began = time.Now()
		adjust(j)
		_, err = j.Resume(ctx, &s, fit, limits)
	}
	return err
}
