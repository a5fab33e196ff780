package sweep

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/carom/internal/formula/sparse"
	"example.com/carom/internal/formula/symbolic"
	"example.com/carom/internal/formula/tape"
)

// A layout is how a chain's variables are grouped, with all that depends on that.
type layout struct {
	// groups holds the scales, unless they are nil, and then the latent variables.
	scales, latent *group
	groups         []*group
	// following means that the latent precision is found anew for each sweep's scales, and not learnt in warm-up.
	following bool

	// centre is the latent variables' mean in warm-up, and meanGradient that of their gradient.
	centre, meanGradient []float64
	// near is fitted to the latent variables, and other to a proposal. Without scales, fitted is the version of near's precision.
	near, other *gaussian
	fitted      int
	standard    []float64 // coordinates under near

	transport *transport // nil without scales
	coarse    stride
	// sharedCentre is the mean of the shared variables' standard coordinates, which skewness takes away from zero.
	sharedCentre []float64
}

func (p *process) compile(ctx context.Context, energies []symbolic.Expr) error {
	p.index = tape.NewIndex(p.chart.compile(energies))
	all := make([]int32, p.index.Variables)
	for i, c := range p.chart.coordinates {
		// The plainest kind of improper posterior has an energy that is a straight line along a coordinate.
		if all[i] = int32(i); len(p.index.Users(all[i])) == 0 && !c.Circular {
			return fmt.Errorf("no factor keeps %s from infinity, so its posterior is improper: give it a prior", p.name(all[i]))
		}
	}
	p.whole = p.newTape(all)
	if p.chart.angles { // no Gaussian is near one
		return p.layOut(ctx, nil)
	}
	return p.layOut(ctx, findScales(p.index.Program))
}

func (p *process) newTape(moving []int32) *tape.Tape {
	return tape.NewCompiler(p.index).Compile(moving).Enter(new(tape.Workspace))
}

// layOut makes the groups and their tiles, and begins the tuning.
func (p *process) layOut(ctx context.Context, scales []int32) error {
	l := layout{fitted: -1}
	if scales == nil {
		l.latent = newGroup(p.whole)
	} else {
		latent := slices.DeleteFunc(slices.Clone(p.whole.Moving), func(i int32) bool { return slices.Contains(scales, i) })
		l.scales, l.latent = newGroup(p.newTape(scales)), newGroup(p.newTape(latent))
		l.groups, l.transport = []*group{l.scales}, newTransport(len(scales))
	}
	l.groups = append(l.groups, l.latent)
	for _, g := range l.groups {
		if err := g.layOut(ctx, p.env.Scheduler, p.index, p.chart); err != nil {
			return err
		}
	}
	n := len(l.latent.Moving)
	l.centre, l.meanGradient, l.standard = make([]float64, n), make([]float64, n), make([]float64, n)
	l.coarse, l.sharedCentre = stride{size: 2, most: math.Sqrt(float64(n))}, make([]float64, len(l.latent.shared))
	l.near = newGaussian(l.latent, l.latent.factorOfAll(sparse.NewSearcher(&l.latent.hessian.Pattern)))
	if scales != nil {
		l.other = newGaussian(l.latent, l.near.Twin())
		l.budgetFits()
	}
	p.layout, p.tuning = l, newTuning(l.groups, len(scales))
	return nil
}

// budgetFits decides how often the latent variables' Gaussian can be fitted, for about the cost of their bounces.
func (l *layout) budgetFits() {
	g := l.latent
	size := cmp.Or(g.chooseTileSize(), len(g.Moving))
	bouncing := (g.Size() + l.near.Entries()) * (8 + int(3*math.Sqrt(float64(size))))
	curving := 2*g.Size() + g.hessian.Work()
	fitting := curving + l.near.Work
	if !g.tiled() {
		curving = fitting
	}
	l.following = curving <= 2*bouncing
	l.transport.every = 1 + fitting*(1+l.transport.proposals())/(2*bouncing)
}
