package chain_test

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
)

// stalling is a sampler whose second chain, from some warm-up step or draw on, finishes only hurried steps.
type stalling struct {
	chain.Sampler
	warm, draws int
	stalled     func()
}

func (s stalling) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	process, err := s.Sampler.Start(ctx, env)
	if err != nil || env.Chain != 1 {
		return process, err
	}
	return &stallingProcess{Process: process, plan: s}, nil
}

type stallingProcess struct {
	engine.Process
	plan    stalling
	hurried bool
}

func (p *stallingProcess) Hurry() { p.hurried = true }

func (p *stallingProcess) stall(ctx context.Context, left *int, err error) error {
	if *left--; *left >= 0 || p.hurried {
		return err
	}
	p.plan.stalled()
	<-ctx.Done()
	return ctx.Err()
}

func (p *stallingProcess) Warm(ctx context.Context) (engine.Warmth, error) {
	warmth, err := p.Process.Warm(ctx)
	return warmth, p.stall(ctx, &p.plan.warm, err)
}

func (p *stallingProcess) Step(ctx context.Context) (engine.Draw, error) {
	draw, err := p.Process.Step(ctx)
	return draw, p.stall(ctx, &p.plan.draws, err)
}

func TestAStopAbandonsAStepAndLeavesNoTrace(t *testing.T) {
	t.Parallel()
	sampler := lbps.Sampler{Model: testkit.Field(3)}
	settings := chain.Settings{Draws: 1500, Chains: 3, SaveDraws: 1000}
	unbroken := testkit.Must(chain.Run(t.Context(), sampler, settings))
	for _, steps := range [][2]int{{5, 0}, {1 << 20, 1}, {1 << 20, 301}} {
		stop := make(chan struct{})
		settings.Stop, settings.Checkpoint = stop, filepath.Join(t.TempDir(), "checkpoint")
		stopped := testkit.Must(chain.Run(t.Context(), stalling{sampler, steps[0], steps[1], sync.OnceFunc(func() { close(stop) })}, settings))
		if err := stopped.WriteNPY(io.Discard); err != nil || !stopped.Stopped || stopped.Draws < 6 {
			t.Errorf("%v: stopped is %v, with %d draws and the error %v", steps, stopped.Stopped, stopped.Draws, err)
		}
		resumed := testkit.Must(chain.Resume(t.Context(), sampler, chain.Settings{Checkpoint: settings.Checkpoint}))
		if !slices.Equal(resumed.SD, unbroken.SD) || resumed.Events != unbroken.Events || resumed.Draws != unbroken.Draws {
			t.Errorf("%v: the resumed run differs from the unbroken one", steps)
		}
	}
}

func TestTimeEndsARunWhoseStepsNeverWould(t *testing.T) {
	t.Parallel()
	sampler := stalling{lbps.Sampler{Model: testkit.Field(3)}, 0, 0, func() {}}
	r := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Time: time.Millisecond, Chains: 2}))
	if r.Stopped || r.Draws < 4 || !strings.Contains(strings.Join(r.Warnings, "\n"), "two whole draws") {
		t.Errorf("stopped is %v, with %d draws and the warnings %q", r.Stopped, r.Draws, r.Warnings)
	}
}

func TestAStartThatTimeCutShortIsMadeAgain(t *testing.T) {
	t.Parallel()
	sampler := lbps.Sampler{Model: testkit.Must(imaging.New(testkit.Photons(12, 12, testkit.RoughPSF(3, 3), blur.Free, 300)))}
	checkpoint := filepath.Join(t.TempDir(), "checkpoint")
	testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Time: time.Nanosecond, Chains: 2, Checkpoint: checkpoint}))
	resumed := testkit.Must(chain.Resume(t.Context(), sampler, chain.Settings{Draws: 40, Checkpoint: checkpoint}))
	unbroken := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 40, Chains: 2}))
	if !slices.Equal(resumed.SD, unbroken.SD) || !slices.Equal(resumed.Warnings, unbroken.Warnings) {
		t.Errorf("the resumed run differs from the unbroken one, and warns %q", resumed.Warnings)
	}
}
