package sweep

import (
	"context"
	"math"
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/formula/sparse"
	"example.com/carom/internal/formula/tape"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/random"
)

const (
	// wholeGroup is the most variables that are not worth cutting up.
	wholeGroup = 128
	// tileSize suits a sparse graph. A tile's events grow as the root of its size, and a small one has more edge.
	tileSize = 32
	// cutCount is how many ways of tiling take turns, so that no boundary stays.
	cutCount = 2
)

// A group is the scales, or the other variables, with the matrix from which their tiles take their velocities.
// Its vectors are in the order of Moving.
type group struct {
	*tape.Tape
	hessian *tape.Hessian
	// local and shared part the group. The shared have many times as many neighbours as the rest.
	local, shared []int32
	cuts          []cut

	// precision is the matrix, and version counts its changes.
	precision []float64
	version   int
	// Warm-up learns the variables' variances, and gains by which the Hessian misjudges their speeds.
	variances, gains []float64
}

// A cut lists rounds of tiles. No tile reads a variable that another of its round moves.
type cut [][]*tile

func newGroup(t *tape.Tape) *group {
	n := len(t.Moving)
	g := &group{Tape: t, hessian: tape.NewHessian(t), variances: make([]float64, n), gains: slices.Repeat([]float64{1}, n)}
	g.precision = g.hessian.NewMatrix()
	most := 4*g.typicalDegree() + 8
	for k := range int32(n) {
		if len(g.hessian.Neighbours(k)) > most {
			g.shared = append(g.shared, k)
		} else {
			g.local = append(g.local, k)
		}
	}
	return g
}

func (g *group) typicalDegree() int {
	degrees := make([]int, len(g.Moving))
	for k := range degrees {
		degrees[k] = len(g.hessian.Neighbours(int32(k)))
	}
	slices.Sort(degrees)
	return degrees[len(degrees)/2]
}

func (g *group) tiled() bool { return len(g.cuts) > 1 }

// chooseTileSize returns zero for a group that is small or dense.
func (g *group) chooseTileSize() int {
	n := len(g.Moving)
	// Loading all the tiles should cost no more than a few gradients.
	size := max(tileSize, 2*g.typicalDegree(), g.hessian.Wide()*n/(2*g.Size()))
	if n <= wholeGroup || 4*size > n {
		return 0
	}
	return size
}

// A planner is one worker's means of making tiles.
type planner struct {
	*tape.Compiler
	*sparse.Searcher
}

// layOut makes the cuts, which depend on the graph alone.
func (g *group) layOut(ctx context.Context, scheduler *parallel.Scheduler, index *tape.Index, c *chart) error {
	planners := parallel.NewPerWorker(scheduler, func() *planner {
		return &planner{tape.NewCompiler(index), sparse.NewSearcher(&g.hessian.Pattern)}
	})
	size := g.chooseTileSize()
	if size == 0 {
		whole := g.factorOfAll(planners.Of(0).Searcher)
		g.cuts = []cut{{{g.newTile(planners.Of(0), whole, c)}}}
		return nil
	}
	for k := range cutCount {
		var parts [][]int32
		for _, vertices := range [][]int32{g.local, g.shared} {
			if len(vertices) > 0 {
				root := vertices[random.Key(k).Child(0).IntN(len(vertices))]
				parts = append(parts, planners.Of(0).Partition(vertices, root, size+k*size/cutCount, size)...)
			}
		}
		tiles := make([]*tile, len(parts))
		err := scheduler.Run(ctx, len(parts), func(worker, i int) error {
			p := planners.Of(worker)
			p.Sort(parts[i], math.MaxInt)
			tiles[i] = g.newTile(p, p.Analyse(parts[i], math.MaxInt, nil), c)
			return nil
		})
		if err != nil {
			return err
		}
		g.cuts = append(g.cuts, inRounds(tiles, index.Variables))
	}
	return nil
}

func (g *group) newTile(p *planner, factor *sparse.Cholesky, c *chart) *tile {
	t, moving := &tile{factor: factor, version: -1}, make([]int32, len(factor.Order))
	for k, member := range factor.Order {
		if moving[k] = g.Moving[member]; c.coordinates[moving[k]].Circular {
			t.angles = append(t.angles, k)
		}
	}
	t.Tape = p.Compile(moving)
	return t
}

// inRounds puts each tile in the first round that has none of its neighbours. Tiles that share a factor read each other's variables.
func inRounds(tiles []*tile, variables int) (rounds cut) {
	roundOf := slices.Repeat([]int{-1}, variables)
	barredFor := make([]*tile, len(tiles)) // by round
	for _, t := range tiles {
		for _, variable := range t.Reads() {
			if round := roundOf[variable]; round >= 0 {
				barredFor[round] = t
			}
		}
		round := slices.IndexFunc(barredFor, func(barred *tile) bool { return barred != t })
		if round == len(rounds) {
			rounds = append(rounds, nil)
		}
		rounds[round] = append(rounds[round], t)
		for _, variable := range t.Moving {
			roundOf[variable] = round
		}
	}
	return rounds
}

// factorOfAll prepares to factorise the whole precision. If that would be too costly, it ignores the entries between ever smaller parts.
func (g *group) factorOfAll(s *sparse.Searcher) *sparse.Cholesky {
	mostWork := 1<<24 + 256*g.Size()
	partOf := make([]int, len(g.Moving))
	for _, k := range g.shared {
		partOf[k] = -1
	}
	for size := len(g.Moving); ; size = (size + 3) / 4 {
		var order []int32
		for i, part := range s.Partition(g.local, g.local[0], size, size) {
			s.Sort(part, mostWork/16)
			for _, k := range part {
				partOf[k], order = i, append(order, k)
			}
		}
		factor := s.Analyse(append(order, g.shared...), mostWork, func(row, column int32) bool {
			a, b := partOf[row], partOf[column]
			return size > 1 && (a == b || min(a, b) < 0)
		})
		if factor != nil {
			return factor
		}
	}
}

// correct turns a Hessian into a precision. It applies the gains, and keeps each speed within some multiple of its variable's width.
func (g *group) correct(matrix []float64) {
	// The ridge is small even beside the precision of a pattern that all the variables share.
	floor, ridge := 0.01, 0.01/float64(len(g.variances))
	if math.IsNaN(0 * vec.Dot64(matrix, matrix)) { // as at a centre outside a function's domain
		clear(matrix)
		floor = 1
	}
	if slices.ContainsFunc(g.gains, func(gain float64) bool { return gain != 1 }) {
		g.hessian.Divide(matrix, g.gains)
	}
	for k, variance := range g.variances {
		diagonal := &matrix[g.hessian.Starts[k]]
		*diagonal = max(*diagonal, floor/variance) + ridge/variance
	}
}

func (g *group) diagonal(k int) float64 { return g.hessian.Diagonal(g.precision, k) }

func (g *group) sync(c *codec.Codec) {
	c.Floats(g.precision)
	c.Floats(g.variances)
	c.Floats(g.gains)
	if c.Reading() {
		g.version++
	}
}
