package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/internal/machine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/restore"
)

// pieceFlags are for a picture that is restored in overlapping pieces.
type pieceFlags struct {
	memoryFlag
	Crop   cropBox  `placeholder:"TOP,LEFT,ROWS,COLS" help:"Restore only this part, in the input's pixels, from the observations round it too. A volume keeps its planes, or takes FRONT,TOP,LEFT,PLANES,ROWS,COLS."`
	Piece  fraction `placeholder:"K/N" help:"Restore only the K-th of N overlapping pieces, counting from 1. deblur merge joins their folders."`
	Margin margin   `placeholder:"[PLANES,]N" help:"How far a piece or a crop sees beyond its own part, in the input's pixels. The default comes from the PSF and the posterior."`
}

// A fraction is given as K/N.
type fraction struct{ number, of int }

func (f *fraction) UnmarshalText(text []byte) error {
	above, below, _ := strings.Cut(string(text), "/")
	f.number, _ = strconv.Atoi(above) // what is no number is out of range
	f.of, _ = strconv.Atoi(below)
	if f.number < 1 || f.number > f.of || f.of > job.MostPieces {
		return fmt.Errorf("must be K/N, with K from 1 to N and N up to %d, not %q", job.MostPieces, text)
	}
	return nil
}

// A margin is given as one number, as PLANES,N, or as ROWS,COLS after any planes.
type margin []int

func (m *margin) UnmarshalText(text []byte) error {
	for field := range strings.SplitSeq(string(text), ",") {
		n, err := strconv.ParseUint(field, 10, 20)
		if *m = append(*m, int(n)); err != nil || n == 0 || len(*m) > 3 {
			return fmt.Errorf("must be one, two or three whole numbers of at least 1, not %q", text)
		}
	}
	return nil
}

func (m margin) point(volume bool) box.Point {
	last := len(m) - 1
	switch {
	case !volume:
		return box.Pt(m[last], m[max(0, last-1)], 0)
	case len(m) == 3:
		return box.Pt(m[2], m[1], m[0])
	}
	return box.Pt(m[last], m[last], m[0])
}

// runPiece restores the one that --piece names.
func (s *sampleCommand) runPiece(ctx context.Context, c *console) error {
	if s.Pieces.Crop != (cropBox{}) {
		return usagef("--piece is of the whole picture: leave out that or --crop")
	}
	if err := s.Problem.checkCuttable(); err != nil {
		return usageError{err}
	}
	cutter, err := s.newCutter(c)
	if err != nil {
		return err
	}
	// Neither the machine nor the time may have a say, or the tasks would disagree.
	if err := cutter.survey(ctx, float64(cmp.Or(s.Pieces.Memory, machine.Unlimited)), 0); err != nil {
		return err
	}
	split, err := cutter.splitter.Into(s.Pieces.Piece.of)
	if err != nil {
		return usagef("--piece: %w", err)
	}
	if err := cutter.splitter.Afford(split, s.Pieces.Piece.number-1, cutter.workers); err != nil {
		return err
	}
	j, err := cutter.piece(ctx, split, s.Pieces.Piece.number-1)
	if err != nil {
		return err
	}
	return s.begin(ctx, c, j)
}

// runTurns restores all the pieces of a picture that was refused as a whole, and joins them.
func (s *sampleCommand) runTurns(ctx context.Context, c *console, refusal error) error {
	if err := s.Problem.checkCuttable(); err != nil {
		return fmt.Errorf("%w; %w", refusal, err)
	}
	cutter, err := s.newCutter(c)
	if err != nil {
		return err
	}
	room := float64(machine.LastingMemory())
	out, err := s.Out.open(append(s.Problem.inputs(), s.Answers.Region...)...)
	if err != nil {
		return err
	}
	defer out.Close()
	// The least margin shows what is hopeless before any work is done.
	if _, err := cutter.plan(out, room); err != nil {
		return err
	}
	limit := time.Duration(s.Limits.Time)
	if err := cutter.survey(ctx, room, limit/5); err != nil {
		return err
	}
	split, err := cutter.plan(out, room)
	if err != nil {
		return err
	}
	turns := &job.Turns{Command: cutter.spec.Command, Count: split.Len(), Memory: int64(s.Pieces.Memory), Quick: s.Quick}
	for _, dir := range turns.Dirs(out.Path) {
		if _, err := os.Stat(filepath.Join(dir, folder.SummaryName)); err == nil && !s.Out.Overwrite {
			return fmt.Errorf("%s already holds results: choose another folder, or add --overwrite", dir)
		}
	}
	if !s.Session.Quiet {
		fmt.Fprintf(c.out, "To fit in %s of memory, the picture is restored in %d pieces, which with their margins are %.1f times its size.\n",
			machine.Bytes(room), split.Len(), split.Overlap())
	}
	cutter.spec.Time = max(limit-time.Since(c.began), limit/2) / time.Duration(split.Len())
	if err := turns.Store(out, func(k int) (*job.Spec, *restore.Fit, error) {
		j, err := cutter.piece(ctx, split, k)
		return j.spec, j.fit, err
	}); err != nil {
		return err
	}
	c.warn(cutter.surveyed.Warnings...)
	return s.Session.conduct(c, out, func(session *job.Session) (*folder.Summary, error) { return turns.Run(ctx, session, job.Limits{}) })
}

// runOrFinishTurns is to runTurns as runOrFinish is to a whole run.
func (s *sampleCommand) runOrFinishTurns(ctx context.Context, c *console, refusal error) error {
	spec, err := s.spec(c)
	if turns, _ := job.LoadTurns(s.Out.Output); err != nil || turns == nil || s.Out.Overwrite || essence(turns.Command) != essence(spec.Command) {
		return s.runTurns(ctx, c, refusal)
	}
	return (&resumeCommand{Dir: s.Out.Output, sessionFlags: s.Session, again: true}).Run(ctx, c)
}

func (f *problemFlags) checkCuttable() error {
	switch {
	case f.Boundary == blur.Periodic:
		return errors.New("a periodic picture cannot be cut into pieces: use --boundary free")
	case f.Weights != "":
		return errors.New("pieces find their weights together: leave out --weights, or give numbers or maps")
	}
	return nil
}

func (s *sampleCommand) newCutter(c *console) (*cutter, error) {
	spec, err := s.spec(c)
	if err != nil {
		return nil, err
	}
	source, err := s.Problem.source(spec)
	if err != nil {
		return nil, err
	}
	cutter := &cutter{source: source, command: s, workers: s.Session.workers()}
	return cutter, cutter.begin()
}
