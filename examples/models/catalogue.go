package main

import (
	"cmp"
	"fmt"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
)

// A model is a way to check, simulate and fit one kind of data.
type model struct {
	name     string
	check    func(*data) error
	simulate func(*simulation)
	build    func(*factorgraph.Graph, *data) report
}

// A report says which quantities are the answer: the first so many variables, or all if that is zero, or else those of a view.
type report struct {
	first int
	view  *chain.View
	names []string // of the view's
}

func reporting(first int, build func(*factorgraph.Graph, *data)) func(*factorgraph.Graph, *data) report {
	return func(g *factorgraph.Graph, d *data) report {
		build(g, d)
		return report{first: first}
	}
}

func reportSchools(g *factorgraph.Graph, d *data) report {
	theta := schools(g, d)
	r := report{view: &chain.View{Compute: func(dst, draw []float64) []float64 {
		for _, effect := range theta {
			dst = append(dst, effect.At(draw))
		}
		return append(dst, draw[len(theta):]...)
	}}}
	for j := range theta {
		r.names = append(r.names, fmt.Sprintf("theta[%d]", j+1))
	}
	r.names = append(r.names, "mu", "tau")
	return r
}

func checkSchools(d *data) error { return together("y and sigma", len(d.Y), len(d.Sigma)) }

var catalogue = []model{
	{"schools", checkSchools, (*simulation).schools, reportSchools},
	{"schools-centred", checkSchools, (*simulation).schools, reporting(0, centredSchools)},
	{"kidiq", func(d *data) error {
		return together("kid_score and mom_iq", len(d.KidScore), len(d.MomIQ))
	}, (*simulation).kidiq, reporting(0, kidiq)},
	{"radon", func(d *data) error {
		return cmp.Or(together("log_radon, county_idx and floor_measure", len(d.LogRadon), len(d.County), len(d.Floor)),
			indices("county_idx", d.County, d.J))
	}, (*simulation).radon, reporting(0, radon)},
	{"glmm", func(d *data) error { return together("year and C", len(d.Year), len(d.C)) }, (*simulation).glmm, reporting(0, glmm)},
	{"nile", func(d *data) error { return together("y", len(d.Y)) }, (*simulation).nile, reporting(2, nile)},
	{"lasso", func(d *data) error { return together("X and y", len(d.X), len(d.Y)) }, (*simulation).lasso, reporting(0, lasso)},
	{"traffic", func(d *data) error {
		return cmp.Or(together("y and E", len(d.Y), len(d.E)), together("node1 and node2", len(d.Node1), len(d.Node2)),
			indices("node1", d.Node1, len(d.Y)), indices("node2", d.Node2, len(d.Y)))
	}, (*simulation).traffic, reporting(0, traffic)},
	{"field-poisson", func(d *data) error { return square("counts", len(d.Counts)) }, (*simulation).field, reporting(0, poissonField)},
	{"field-laplace", func(d *data) error { return square("y", len(d.Y)) }, (*simulation).field, reporting(0, laplaceField)},
}
