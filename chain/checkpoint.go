package chain

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
)

// checkpointFile is the kind and version of a checkpoint. docs/files.md describes it.
var checkpointFile = codec.FileKind{Magic: "CAROMCKP", Version: 3, Noun: "checkpoint"}

// A header begins a checkpoint. The chains' records follow, and then their samplers' states.
type header struct {
	identity, seed uint64
	exact          bool
	chains         int
	coarse         bool // the identity is of format 1
	elapsed        time.Duration

	// The limits.
	time  time.Duration
	draws int
	ess   float64

	pursuit pursuit
	names   []string
}

func (h *header) sync(c *codec.Codec) {
	c.Word(&h.identity)
	h.coarse = !c.Since(2)
	c.Word(&h.seed)
	c.Bool(&h.exact)
	h.chains = c.Length(h.chains, 64)
	c.Require(h.chains > 0, codec.ErrMalformed)
	codec.Natural(c, &h.elapsed, &h.time)
	codec.Natural(c, &h.draws, &h.pursuit.draws)
	c.Float(&h.ess, &h.pursuit.ess)
	h.pursuit.sync(c, h.ess)
	syncNames(c, &h.names)
}

// finished reports whether a run whose chains have the given draws each had reached one of its limits.
func (h *header) finished(draws int) bool {
	return h.time > 0 && h.elapsed >= h.time || h.draws > 0 && draws*h.chains >= h.draws || h.pursuit.over
}

func (r *run) save() error {
	if r.Checkpoint == "" {
		return nil
	}
	defer func() { r.saved = time.Now() }()
	h := header{
		identity: r.identity(), seed: r.Seed, exact: r.sampler.Exact(), chains: r.Chains, elapsed: time.Since(r.began),
		time: r.Time, draws: r.Draws, ess: r.ESS, pursuit: r.pursuit, names: r.names,
	}
	packed := r.chains[0].stats[0].compact
	return checkpointFile.Write(r.Checkpoint, packed, func(c *codec.Codec) {
		h.sync(c)
		for _, record := range r.records() {
			record.sync(c)
		}
		for _, m := range r.chains {
			m.process.Sync(c)
		}
	})
}

// readRecords reads a checkpoint up to the samplers' states.
func readRecords(c *codec.Codec) (h header, records []*record) {
	h.sync(c)
	for len(records) < h.chains && c.Reading() {
		r := new(record)
		r.sync(c)
		if c.Reading() {
			records = append(records, r)
			c.Require(alike(records[0], r) && namesFit(h.names, r.stats[0]), codec.ErrMalformed)
		}
	}
	return h, records
}

// alike reports whether two chains keep statistics of the same quantities.
func alike(a, b *record) bool {
	return slices.EqualFunc(a.stats, b.stats, func(s, t *statistics) bool { return s.variables() == t.variables() })
}

// Resume goes on from settings.Checkpoint, with the sampler and the Views that wrote
// it. It ends as the unbroken run would have, on any number of Workers. Seed, Chains
// and SaveDraws come from the checkpoint.
//
// So do the limits, unless settings has any. Then Draws and ESS are totals, and Time
// counts from now. If the first run was so short that it cut warm-up off, its few draws are dropped.
func Resume(ctx context.Context, sampler Sampler, settings Settings) (*Result, error) {
	var r *run
	err := checkpointFile.Read(settings.Checkpoint, func(c *codec.Codec) (err error) {
		began := time.Now()
		h, records := readRecords(c)
		if c.Err() != nil {
			return nil
		}
		if r, err = newRun(sampler, h.restore(settings)); err != nil {
			return err
		}
		r.began, r.pursuit = began.Add(-h.elapsed), h.pursuit
		if settings.limited() && (h.pursuit.over || settings.ESS != h.ess) {
			r.pursuit.deadline, r.pursuit.over = 0, false // the wait for slow variables begins anew
		}
		afresh := settings.limited() && hardlyBegun(records)
		if err := r.start(ctx, !afresh); err != nil {
			return err
		}
		same := r.identity() == h.identity || !c.Since(2) && engine.CoarseIdentity(r.chains[0].process) == h.identity
		c.Require(same && len(records[0].stats) == 1+len(r.Views), codec.ErrMismatch)
		for i, m := range r.chains {
			if m.record = *records[i]; afresh {
				m.warmUp = warmUp{cut: true}
			} else {
				m.process.Sync(c)
			}
		}
		if settings.limited() {
			r.rewarm()
		}
		return nil
	})
	if err == nil && settings.limited() {
		err = r.measureESS(ctx)
	}
	if err != nil {
		return nil, err
	}
	return r.finish(ctx)
}

// hardlyBegun reports whether time ran out while a chain was being prepared. Its speeds are then too rough to go on with.
func hardlyBegun(records []*record) bool {
	return leastAdvanced(records).draws < leastDraws && slices.ContainsFunc(records, func(r *record) bool { return r.warmUp.cut && r.warmUp.steps <= 1 })
}

// rewarm takes up a warm-up that time cut short, if that costs only a few doubtful draws.
func (r *run) rewarm() {
	if r.draws() >= leastDraws || !slices.ContainsFunc(r.chains, func(m *markovChain) bool { return m.warmUp.cut }) {
		return
	}
	for _, m := range r.chains {
		m.warmUp.cut, m.energies = false, newEnergyTrace()
		for k, t := range m.stats {
			m.stats[k] = newStatistics(t.saved.wanted)
		}
	}
}

func (h *header) restore(s Settings) Settings {
	s.Seed, s.Chains = h.seed, h.chains
	if !s.limited() {
		s.Time, s.ESS, s.Draws = h.time, h.ess, h.draws
	} else if s.Time > 0 {
		s.Time += h.elapsed
	}
	return s
}

// formatAdvice serves a posterior whose identity format 1 held only in part.
func formatAdvice(a, b header) string {
	if a.coarse == b.coarse {
		return ""
	}
	return ": if they are, resume the one of format 1 first, which renews its fingerprint"
}

// Merge pools the checkpoints of independent runs, as if they were chains of one.
// They must be of one posterior and have the same Views, and no seed may repeat.
func Merge(ctx context.Context, checkpoints ...string) (*Result, error) {
	var headers []header
	var all []*record
	var elapsed time.Duration
	stopped := false
	for _, path := range checkpoints {
		var h header
		var records []*record
		err := checkpointFile.Read(path, func(c *codec.Codec) error {
			h, records = readRecords(c)
			return nil
		})
		if err != nil {
			return nil, err
		}
		if leastAdvanced(records).draws < fewestDraws {
			return nil, fmt.Errorf("%s has no draws yet: resume it first", path)
		}
		for k, other := range headers {
			switch {
			case other.identity != h.identity || !alike(all[0], records[0]):
				return nil, fmt.Errorf("%s and %s are not of the same posterior, or of the same approximation to it%s",
					checkpoints[k], path, formatAdvice(other, h))
			case other.seed == h.seed:
				return nil, fmt.Errorf("%s and %s have the same seed, %d, so they are not independent: give each run its own",
					checkpoints[k], path, h.seed)
			}
		}
		headers, all, elapsed = append(headers, h), append(all, records...), elapsed+h.elapsed
		stopped = stopped || !h.finished(leastAdvanced(records).draws)
	}
	if len(all) == 0 {
		return nil, errors.New("there is nothing to merge")
	}
	result, err := resultOf(ctx, runtime.GOMAXPROCS(0), all, headers[0].names)
	if err == nil {
		result.Exact, result.Stopped, result.Elapsed = headers[0].exact, stopped, elapsed
	}
	return result, err
}
