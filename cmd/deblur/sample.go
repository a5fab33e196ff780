package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"example.com/carom/chain"
	"example.com/carom/internal/folder"
	"example.com/carom/internal/vec"
	"example.com/carom/lbps"
	"example.com/carom/zigzag"
)

type sampleCommand struct {
	problemFlags
	Output string `short:"o" required:"" placeholder:"DIR" help:"The folder for the results."`

	Sampler string `default:"lbps" enum:"lbps,zigzag" help:"One of ${enum}."`
	Tile    int    `placeholder:"N" help:"Side of a tile, in pixels. The default suits the problem."`
	Block   int    `placeholder:"N" help:"Side of a factor's block, in pixels. The default suits the problem."`

	Time      time.Duration `placeholder:"T" help:"Stop after this wall time, such as 30s or 5m."`
	ESS       float64       `name:"ess" placeholder:"N" help:"Stop at this effective sample size. With no limit given, 400."`
	Draws     int           `placeholder:"N" help:"Stop after this many draws."`
	Workers   int           `placeholder:"N" help:"Goroutines. The default is the number of CPUs."`
	Seed      uint64        `default:"1" help:"The seed of the random numbers."`
	Level     float64       `default:"0.9" help:"Mass of the central credible interval."`
	SaveDraws int           `placeholder:"N" help:"Also write N evenly spaced draws."`
	Quiet     bool          `short:"q" help:"No progress and no summary."`
}

func (s *sampleCommand) Validate() error {
	if !(s.Level > 0 && s.Level < 1) {
		return fmt.Errorf("--level must lie between 0 and 1, not %v", s.Level)
	}
	if s.Time < 0 || !(s.ESS >= 0) || math.IsInf(s.ESS, 1) || min(s.Tile, s.Block, s.Draws, s.Workers, s.SaveDraws) < 0 {
		return errors.New("limits, sizes and counts must not be negative")
	}
	return s.problemFlags.check()
}

func (s *sampleCommand) Run(ctx context.Context, c *console) error {
	observed, posterior, err := s.load()
	if err != nil {
		return err
	}
	out, err := folder.Open(s.Output)
	if err != nil {
		return err
	}
	defer out.Close()

	var sampler chain.Sampler = lbps.Sampler{Model: posterior, Tile: s.Tile, Block: s.Block}
	if s.Sampler == "zigzag" {
		sampler = zigzag.Sampler{Model: posterior, Tile: s.Tile}
	}
	settings := chain.Settings{Time: s.Time, ESS: s.ESS, Draws: s.Draws, Seed: s.Seed, Workers: cmp.Or(s.Workers, runtime.GOMAXPROCS(0)), SaveDraws: s.SaveDraws}
	bar := newProgressBar(c, s.Quiet)
	settings.Progress = bar.show
	result, err := chain.Run(ctx, sampler, settings)
	bar.close()
	if err != nil {
		return err
	}

	seconds := result.Elapsed.Seconds()
	summary := &folder.Summary{
		Input: s.Input, PSF: s.PSF, Boundary: s.Boundary, Sigma: s.Sigma, Alpha: s.Alpha, Level: s.Level,
		Sampler: s.Sampler, Exact: result.Exact, Seed: s.Seed, Kernel: vec.Active().String(), Workers: settings.Workers,
		Seconds: seconds, Draws: result.Draws, WarmUp: result.WarmUp, ESS: result.PooledESS,
		EventsPerSecond: float64(result.Events) / seconds, GradientsPerSecond: float64(result.Gradients) / seconds,
		Warnings: result.Warnings,
	}
	out.AddPosterior(observed, result, summary)
	if s.SaveDraws > 0 {
		out.AddDraws(observed, slices.Concat(result.Saved...))
	}
	if err := out.Commit(summary); err != nil {
		return err
	}
	for _, warning := range summary.Warnings {
		c.warn(warning)
	}
	if !s.Quiet {
		fmt.Fprintf(c.out, "%s: %d draws in %.1f s, worth %.0f independent ones.\nResults are in %s.\n", s.Sampler, result.Draws, seconds, result.PooledESS, s.Output)
	}
	return nil
}
