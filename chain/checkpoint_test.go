package chain_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/metropolis"
	"example.com/carom/prox"
	"example.com/carom/prox/langevin"
	"example.com/carom/zigzag"
)

func numbersOf(r *chain.Result) []float64 {
	all := slices.Concat(r.Mean, r.SD, r.MCSE, r.RHat, r.Last, r.Quantile(0.2), slices.Concat(slices.Concat(r.Saved...)...))
	for _, view := range r.Views {
		all = append(all, numbersOf(view)...)
	}
	return append(all, float64(r.Draws), float64(r.WarmUp), float64(r.Events))
}

func everySampler() []chain.Sampler {
	image := testkit.Must(imaging.New(testkit.WithHoles(testkit.Scene(9, 20, testkit.RoughPSF(2, 3), blur.Free, 1, 0.5), 13)))
	field, regression, orbit := testkit.Field(4), testkit.RegressionTarget(30).Graph, testkit.OrbitTarget(1)
	problem := langevin.Problem{
		Start:     make([]float64, 6),
		Smooth:    testkit.Bowl{1, 1, 1, 1, 1, 1},
		Lipschitz: 1,
		Prox:      prox.TV{Rows: 2, Cols: 3, Weight: 1, Tolerance: 0.1},
	}
	return []chain.Sampler{
		lbps.Sampler{Model: image, Tile: 8}, zigzag.Sampler{Model: image}, lbps.Sampler{Model: field, Tile: 5},
		zigzag.Sampler{Model: field},
		lbps.Global{Model: field}, orbit.Sampler, zigzag.Subsampled{Model: regression}, metropolis.Sampler{Model: field},
		langevin.MYULA{Model: image}, langevin.MYUULA{Model: image}, langevin.SKROCK{Model: image, Lambda: 0.5},
		langevin.PMALA{Model: image},
		langevin.SKROCK{Model: problem},
	}
}

func TestABrokenRunEndsAsAnUnbrokenOne(t *testing.T) {
	view := chain.View{SaveDraws: 5, Compute: func(dst, draw []float64) []float64 { return append(dst, draw[0]*draw[1]) }}
	for i, sampler := range everySampler() {
		t.Run(fmt.Sprintf("%d %T", i, sampler), func(t *testing.T) {
			t.Parallel()
			settings := chain.Settings{Draws: 140, Chains: 2, Seed: 5, SaveDraws: 3, Views: []chain.View{view}}
			want := testkit.Must(chain.Run(t.Context(), sampler, settings))

			// Each leg takes a turn or a few, so that some end in warm-up.
			settings.Checkpoint = filepath.Join(t.TempDir(), "checkpoint")
			var got *chain.Result
			legs := 0
			for leg := chain.Run; got == nil || got.Stopped; leg, legs = chain.Resume, legs+1 {
				stop, turns := make(chan struct{}), 0
				settings.Stop, settings.Workers = stop, 1+legs%3
				settings.Progress = func(chain.Progress) {
					turns++
					if turns == 1+legs {
						close(stop)
					}
				}
				got = testkit.Must(leg(t.Context(), sampler, settings))
				settings.Draws, settings.Seed, settings.Chains = 0, 0, 0
			}
			if legs < 4 || !slices.Equal(numbersOf(got), numbersOf(want)) {
				t.Errorf("after %d legs, the results differ", legs)
			}
		})
	}
}

func saved(t testing.TB, s chain.Sampler, settings chain.Settings) string {
	settings.Checkpoint = filepath.Join(t.TempDir(), "checkpoint")
	testkit.Must(chain.Run(t.Context(), s, settings))
	return settings.Checkpoint
}

func TestAFinishedRunExtends(t *testing.T) {
	s := spiral{variables: 3, ratio: 0.5}
	path := saved(t, s, chain.Settings{Draws: 50})
	got := testkit.Must(chain.Resume(t.Context(), s, chain.Settings{Checkpoint: path, Draws: 300}))
	if !slices.Equal(numbersOf(got), numbersOf(run(t, s, chain.Settings{Draws: 300}))) {
		t.Error("50 draws extended to 300 differ from 300")
	}
	_, err := chain.Resume(t.Context(), spiral{variables: 3}, chain.Settings{Checkpoint: path})
	if !strings.Contains(fmt.Sprint(err), "another model") {
		t.Errorf("another model gave %v", err)
	}
}

func TestALargeCheckpointIsPackedWithoutLoss(t *testing.T) {
	const variables, unpackedBytes = 1<<17 + 1, 142
	s := spiral{variables: variables, ratio: 0.5}
	path := saved(t, s, chain.Settings{Draws: 20})
	if size := testkit.Must(os.Stat(path)).Size() / variables; size > unpackedBytes*4/5 {
		t.Errorf("it takes %d bytes a variable", size)
	}
	got := testkit.Must(chain.Resume(t.Context(), s, chain.Settings{Checkpoint: path, Draws: 34}))
	if !slices.Equal(numbersOf(got), numbersOf(run(t, s, chain.Settings{Draws: 34}))) {
		t.Error("20 draws extended to 34 differ from 34")
	}
}

func TestMergedRunsAreWorthTheirSum(t *testing.T) {
	s := spiral{variables: 2000, ratio: 0.6}
	a := saved(t, s, chain.Settings{Draws: 400, Seed: 1})
	b := saved(t, s, chain.Settings{Draws: 800, Seed: 2, Chains: 2})
	c := saved(t, s, chain.Settings{Draws: 20, Seed: 3})
	r, want := testkit.Must(chain.Merge(t.Context(), a, b, c)), 1220/s.time()
	actual := 1 / testkit.MeanSquare(r.Mean)
	if r.Draws != 1220 || math.Abs(actual/want-1) > 4*math.Sqrt(2.0/2000) || math.Abs(r.PooledESS/want-1) > 0.1 {
		t.Errorf("%d draws are worth %.0f, with an ESS of %.0f, want %.0f", r.Draws, actual, r.PooledESS, want)
	}
	for cause, other := range map[string]string{
		"same seed":      a,
		"same posterior": saved(t, spiral{variables: 2000}, chain.Settings{Draws: 4, Seed: 9}),
	} {
		if _, err := chain.Merge(t.Context(), a, b, other); !strings.Contains(fmt.Sprint(err), cause) {
			t.Errorf("got %v, want an error about the %s", err, cause)
		}
	}
}

func TestAMergeIsStoppedIfAnyRunWas(t *testing.T) {
	s := spiral{variables: 3, ratio: 0.5}
	other := saved(t, s, chain.Settings{Draws: 5, Chains: 2, Seed: 1})
	for _, c := range []struct{ reached, distant chain.Settings }{
		{chain.Settings{Draws: 7, Chains: 3}, chain.Settings{Draws: 1e9}},
		{chain.Settings{ESS: 50}, chain.Settings{ESS: 1e9}},
		{chain.Settings{Time: 50 * time.Millisecond}, chain.Settings{Time: time.Hour}},
	} {
		if testkit.Must(chain.Merge(t.Context(), other, saved(t, s, c.reached))).Stopped {
			t.Errorf("a run that reached %+v counts as stopped", c.reached)
		}
		if !testkit.Must(chain.Merge(t.Context(), saved(t, s, stopAfter(200, c.distant)), other)).Stopped {
			t.Errorf("a run that was stopped before %+v counts as finished", c.distant)
		}
	}
	if testkit.Must(chain.Merge(t.Context(), "../testdata/format1/checkpoint.bin")).Stopped {
		t.Error("a finished run of format 1 counts as stopped")
	}
}

// stopAfter closes the settings' Stop once there are some draws.
func stopAfter(draws int, settings chain.Settings) chain.Settings {
	stop := make(chan struct{})
	closeOnce := sync.OnceFunc(func() { close(stop) })
	settings.Stop, settings.Progress = stop, func(p chain.Progress) {
		if p.Draws >= draws {
			closeOnce()
		}
	}
	return settings
}

func TestDamageIsFound(t *testing.T) {
	s := spiral{variables: 1}
	path := saved(t, s, chain.Settings{Draws: 4})
	whole := testkit.Must(os.ReadFile(path))
	for at := 0; at < len(whole); at += 37 {
		flipped := slices.Clone(whole)
		flipped[at] ^= 4
		for _, damaged := range [][]byte{flipped, whole[:at]} {
			if err := os.WriteFile(path, damaged, 0o644); err != nil {
				t.Fatal(err)
			}
			_, err := chain.Resume(t.Context(), s, chain.Settings{Checkpoint: path})
			if !strings.Contains(fmt.Sprint(err), "damaged") {
				t.Fatalf("damage at byte %d gave %v", at, err)
			}
		}
	}
}

func TestAResultOutlivesItsCheckpoint(t *testing.T) {
	var onTheWay error
	r, err := chain.Run(t.Context(), spiral{variables: 1}, chain.Settings{
		Draws: 9, Checkpoint: filepath.Join(t.TempDir(), "absent", "checkpoint"), CheckpointEvery: time.Nanosecond,
		Progress: func(p chain.Progress) { onTheWay = cmp.Or(onTheWay, p.CheckpointErr) },
	})
	if err == nil || onTheWay == nil || r == nil || r.Draws != 9 {
		t.Errorf("got %v, with the error %v on the way and %v at the end", r, onTheWay, err)
	}
}

func TestDrawsAreWrittenForOtherTools(t *testing.T) {
	r := run(t, spiral{
		variables: 2,
		shape:     func(float64) float64 { return 1.5 },
	}, chain.Settings{Draws: 4, Chains: 2, SaveDraws: 2})
	var table, array bytes.Buffer
	err := r.WriteCSV(&table)
	if err != nil || table.String() != ".chain,.iteration,.draw,x[1],x[2]\n1,1,1,1.5,1.5\n1,2,2,1.5,1.5\n2,1,3,1.5,1.5\n2,2,4,1.5,1.5\n" {
		t.Errorf("wrote %q, with error %v", &table, err)
	}
	if err := r.WriteNPY(&array); err != nil || !strings.Contains(array.String(), "(2, 2, 2,)") || array.Len() != 128+8*8 {
		t.Errorf("wrote %q, with error %v", &array, err)
	}
}

// FuzzCheckpoint mends the checksum, so that the parser behind it is reached.
func FuzzCheckpoint(f *testing.F) {
	s := spiral{variables: 1}
	for _, settings := range []chain.Settings{{Draws: 3}, {Draws: 70, Chains: 2, SaveDraws: 2}} {
		whole := testkit.Must(os.ReadFile(saved(f, s, settings)))
		f.Add(whole[:len(whole)-4])
	}
	path := filepath.Join(f.TempDir(), "fuzzed")
	f.Fuzz(func(t *testing.T, content []byte) {
		sealed := binary.LittleEndian.AppendUint32(slices.Clone(content),
			crc32.Checksum(content, crc32.MakeTable(crc32.Castagnoli)))
		if err := os.WriteFile(path, sealed, 0o644); err != nil {
			t.Fatal(err)
		}
		if r, err := chain.Merge(t.Context(), path); err == nil && len(r.Quantile(0.5)) != len(r.Mean) {
			t.Error("the result is ragged")
		}
		// It is cancelled before it can write a checkpoint, which would wait for the disk.
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		_, err := chain.Resume(ctx, s, chain.Settings{
			Checkpoint: path,
			Time:       time.Hour,
			Progress:   func(chain.Progress) { cancel() },
		})
		if err == nil {
			t.Error("a cancelled run gave no error")
		}
	})
}
