package pixelgraph

import (
	"image"
	"math"

	"example.com/carom/internal/conv"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/scene"
	"example.com/carom/internal/vec"
)

// steepest bounds TV's derivative by one pixel: √2 from its own term, and 1 from each of two others.
const steepest = 2 + math.Sqrt2

// groupRows balances the cost of a proposal against the share that is accepted.
const groupRows = 6

// A flipper's clocks are groups of pixels, one vector wide. Their bounds hold
// whatever other pixels do, so a flip makes no other clock stale.
type flipper struct {
	tile
	groups  blocks
	corners []image.Point // of the groups

	// At time t the misfit's gradient, times σ², is force + t·jerk.
	force, jerk vec.Patch
	// rates holds the bounds on the rates of one group, as vec.FlipRates leaves them.
	rates vec.Patch
	// total is their sum, and bounded is the group's clock.
	total   float64
	bounded int
	picked  image.Point
	margin  float32 // what TV can add to a force
	growth  float64 // how fast a group's total can grow

	coupling *coupling
	adjoint  *conv.Convolver
}

// NewFlipper implements engine.Tiling.
func (g *Tiling) NewFlipper() engine.Flipper {
	group := vec.Size{Rows: groupRows, Cols: vec.Lanes}
	f := &flipper{tile: g.newTile(group)}
	f.groups = cover(scene.Terms(f.moving), image.Pt(group.Cols, group.Rows))
	f.corners = make([]image.Point, 0, f.groups.len())
	size := vec.Size{Rows: f.moving.Max.Y + group.Rows, Cols: f.moving.Max.X}
	f.force, f.jerk = vec.NewPlane(size, vec.Size{}), vec.NewPlane(size, vec.Size{})
	f.rates = vec.NewPatch(vec.Aligned((group.Rows+1)*vec.Lanes), vec.Lanes)
	f.coupling, f.adjoint = newCoupling(&f.tile), conv.New(f.stencil.Adjoint(), f.felt.Size(), conv.Full)
	return f
}

func (f *flipper) Load(index int, state engine.State) int {
	f.load(index, state)
	f.coupling.load()
	f.pullBack(f.force, f.residual)
	f.pullBack(f.jerk, f.drift)
	// The groups begin at column 0 too, where vectors are aligned.
	f.groups, f.bounded = cover(scene.Terms(f.moving), f.groups.size), -1
	f.corners = f.corners[:0]
	for group := range f.groups.len() {
		f.corners = append(f.corners, f.groups.rect(group).Min)
	}
	const rounding = 1.001
	gain := f.graph.Gain
	f.margin = float32(rounding * steepest * f.weight * f.variance)
	f.growth = rounding * gain * gain * float64(min(f.groups.size.X, f.moving.Dx())*min(f.groups.size.Y, f.moving.Dy()))
	return f.groups.len()
}

// pullBack applies the blur's adjoint.
func (f *flipper) pullBack(pixels, observations vec.Patch) {
	pixels.Clear()
	vec.Copy(f.adjoint.Input(f.felt), observations.Corner(f.felt), vec.SizeOf(f.felt))
	vec.Copy(pixels.Corner(f.moving), f.adjoint.Output(f.moving), vec.SizeOf(f.moving))
}

// bound evaluates a group, and returns the column of it that covers level.
func (f *flipper) bound(clock int, t, level float64) (col int) {
	r := image.Rectangle{Min: f.corners[clock]}
	col, total := vec.FlipRates(f.rates, f.force.Corner(r), f.jerk.Corner(r), f.vel.Corner(r), groupRows, float32(t), f.margin, float32(level))
	f.total, f.bounded = float64(total), clock
	return col
}

// Propose relies on the forces being continuous, with no jerk above (Σ|h|)².
func (f *flipper) Propose(clock int, t, exponential float64) engine.Proposal {
	if clock != f.bounded {
		f.bound(clock, t, 0)
	}
	// Rounding in a sum of forces grows with the sum, and with the time that they count from.
	rate := f.total + 1e-4*f.total + 1e-5*f.growth*t
	mass := exponential * f.variance
	ceiling := math.Sqrt(rate*rate + 2*f.growth*mass)
	return engine.Proposal{Time: t + 2*mass/(rate+ceiling), Ceiling: ceiling, Kind: engine.Thinned}
}

// Pick first gives each pixel the most that TV could add, and evaluates TV only for the one at level.
func (f *flipper) Pick(clock int, t, level float64) (bool, float64) {
	col := f.bound(clock, t, level)
	if col == vec.Lanes {
		return false, f.total
	}
	// Within the column, the rates are laid out from its last row to its first.
	sums := (*[(groupRows + 1) * vec.Lanes]float32)(f.rates.Row(0, (groupRows+1)*vec.Lanes))
	spare, row := sums[groupRows*vec.Lanes+col]-float32(level), 0
	for i := range groupRows {
		if sums[i*vec.Lanes+col] < spare {
			row++
		}
	}
	if row == groupRows || spare <= 0 { // by rounding alone
		return false, f.total
	}
	if f.picked = f.corners[clock].Add(image.Pt(col, row)); row > 0 {
		spare -= sums[(row-1)*vec.Lanes+col]
	}
	if spare > 2*f.margin { // beyond what TV could take away
		return true, f.total
	}
	tv := *f.vel.Cell(f.picked.Y, f.picked.X) * float32(f.weight*f.variance) * f.slope(f.picked, float32(t))
	return spare > f.margin-tv, f.total
}

// slope returns TV's derivative by one pixel.
func (f *flipper) slope(p image.Point, t float32) float32 {
	stride := f.pos.Stride()
	pos, vel := f.pos.At(p.Y-1, p.X-1).Row(0, 2*stride+3), f.vel.At(p.Y-1, p.X-1).Row(0, 2*stride+3)
	at := func(row, col int) float32 { return pos[row*stride+col] + t*vel[row*stride+col] }
	scale := func(dx, dy float32) float32 { return 1 / float32(math.Sqrt(float64(dx*dx+dy*dy+scene.Sharp))) }
	here, left, above := at(1, 1), at(1, 0), at(0, 1)
	dx, dy := (at(1, 2)-here)*f.across[p.X], (at(2, 1)-here)*f.down[p.Y]
	leftX, leftY := (here-left)*f.across[p.X-1], (at(2, 0)-left)*f.down[p.Y]
	aboveX, aboveY := (at(0, 2)-above)*f.across[p.X], (here-above)*f.down[p.Y-1]
	return leftX*scale(leftX, leftY) + aboveY*scale(aboveX, aboveY) - (dx+dy)*scale(dx, dy)
}

func (f *flipper) Flip(_ int, t float64) []int32 {
	p, now := f.picked, float32(t)
	vel := f.vel.Cell(p.Y, p.X)
	sign := *vel
	push := sign * (*f.force.Cell(p.Y, p.X) + now**f.jerk.Cell(p.Y, p.X))
	f.total = max(0, f.total+float64(positive(f.margin-push)-positive(f.margin+push)))
	*vel = -sign
	*f.pos.Cell(p.Y, p.X) += 2 * sign * now
	column, r := f.coupling.of(p)
	vec.Kick(f.force.Corner(r), f.jerk.Corner(r), column, vec.SizeOf(r), -2*sign, now)
	return nil
}

func positive(x float32) float32 { return (x + float32(math.Abs(float64(x)))) / 2 }

func (f *flipper) Describe(clock int) string {
	return f.describe("group of pixels", f.groups.rect(clock))
}
