package restore_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/chain"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/testkit"
	"example.com/carom/restore"
)

func TestTheFirstPictureIsNearTheExactOne(t *testing.T) {
	testkit.Statistical(t)
	for name, change := range map[string]func(*restore.Problem){
		"one weight": func(p *restore.Problem) { p.Alpha = 0.1 },
		"adaptive":   func(p *restore.Problem) { p.Prior = restore.Adaptive },
		"walls":      func(p *restore.Problem) { p.Positive = true },
		"a stiff map": func(p *restore.Problem) {
			p.Maps.Alpha = filled(32, func(i, j int) float64 { return float64(2 + (i*7+j*3)%11) })
		},
		"a huge level": func(p *restore.Problem) {
			p.Alpha, p.Observed = 0.1, picture.Mapped(p.Observed, func(_, _, _ int, y float64) float64 { return y + 1e10 })
		},
	} {
		p, _ := photograph(32)
		p.Sigma = 2
		change(&p)
		r := run(t, p, draws(200))
		sd := math.Sqrt(testkit.MeanSquare(picture.Values(r.SD)))
		gap := testkit.Distance(picture.Values(r.Fit.First.Mean), picture.Values(r.Mean)) / sd
		width := math.Sqrt(testkit.MeanSquare(picture.Values(r.Fit.First.SD))) / sd
		// The observations themselves are several standard deviations off. Under so stiff a prior only the mean is good, as the manual says.
		if !(gap < 0.8 && (width > 0.6 || p.Maps.Alpha != nil) && width < 1.4) {
			t.Errorf("under %s, its mean is %.2f standard deviations off, and it is %.2f times as wide", name, gap, width)
		}
	}
}

func TestTheFirstPictureDoesNotDependOnTheWorkers(t *testing.T) {
	p, _ := photograph(140)
	p.Positive = true
	find := func(workers int) *restore.Result {
		return run(t, p, restore.Settings{Settings: chain.Settings{Workers: workers}, Method: restore.Method{Sampler: restore.Quick}})
	}
	if one, three := find(1), find(3); !mat.Equal(one.Mean.Channels[0], three.Mean.Channels[0]) || !mat.Equal(one.SD.Channels[0], three.SD.Channels[0]) {
		t.Error("one worker and three find different pictures")
	}
}
