package imaging_test

import (
	"testing"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/hmc"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/prox/langevin"
	"example.com/carom/zigzag"
)

func samplersAtWalls(p *imaging.Posterior) []chain.Sampler {
	return []chain.Sampler{
		lbps.Sampler{Model: p, Tile: 12}, hmc.Sampler{Model: p},
		langevin.MYULA{Model: p}, langevin.MYUULA{Model: p}, langevin.SKROCK{Model: p, Stages: 40}, langevin.PMALA{Model: p},
	}
}

func TestEverySamplersStepCanBeAbandonedUndoneAndHurried(t *testing.T) {
	psf := testkit.RoughPSF(3, 3)
	even := testkit.Must(imaging.New(testkit.Scene(24, 28, psf, blur.Free, 2, 0.1)))
	photons := testkit.Must(imaging.New(testkit.Photons(24, 28, psf, blur.Free, 300)))
	warmStarted := langevin.MYULA{Model: even, Lambda: 100}
	for _, sampler := range append(append(samplersAtWalls(even), zigzag.Sampler{Model: even}, warmStarted), samplersAtWalls(photons)...) {
		testkit.Interrupt(t, sampler, 2)
	}
}

func TestALateStartTakesAFewPasses(t *testing.T) {
	stop := make(chan struct{})
	close(stop)
	stars := testkit.Must(imaging.New(testkit.PhotonStack(4, 12, 12, testkit.DeepPSF(3, 3, 3), blur.Free, 1e5)))
	for _, sampler := range samplersAtWalls(stars) {
		ctx := testkit.Counting(t)
		testkit.Must(sampler.Start(ctx, engine.Env{Scheduler: parallel.NewScheduler(1), Stop: stop}))
		if ctx.Looks > 10 {
			t.Errorf("%T took %d looks", sampler, ctx.Looks)
		}
	}
}
