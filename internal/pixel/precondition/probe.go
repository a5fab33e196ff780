package precondition

import (
	"context"
	"math"
	"math/bits"

	"example.com/carom/internal/parallel"
	"example.com/carom/internal/random"
)

// A prober estimates the diagonal of a localControl's C, which the control variates need for the variances.
//
// A probe z has the signs of a Walsh function, and (Cz)ᵢ/zᵢ is Cᵢᵢ plus what the other pixels add. Each doubling
// of the probes cancels that for the nearer half of them, and a random sign for each pixel keeps the rest from
// adding up (Stathopoulos, Laeuchli and Orginos, "Hierarchical probing for estimating the trace of the matrix
// inverse on toroidal lattices", 2013).
type prober struct {
	control *localControl
	signs   random.Key
	// diagonal is the mean over the probes so far, as engine.Draw takes it.
	diagonal  []float64
	probes    int
	writeTask parallel.Task
}

// probesPerRoot sets their number from the root of the number of draws. They never end,
// so their error vanishes, and it falls so much faster than that of the draws that it can lag.
const probesPerRoot = 4

func newProber(control *localControl, signs random.Key) *prober {
	p := &prober{control: control, signs: signs, diagonal: make([]float64, control.Framed())}
	p.writeTask = p.writeProbe
	return p
}

// keepUp makes the probes that are due after so many draws. They do not depend on the
// draws, so a checkpoint leaves them out, and a resumed chain makes them again.
func (p *prober) keepUp(ctx context.Context, draws int) (err error) {
	for err == nil && p.probes < draws && float64(p.probes) < probesPerRoot*math.Sqrt(float64(draws)) {
		err = p.probe(ctx)
	}
	return err
}

func (p *prober) probe(ctx context.Context) error {
	l := p.control
	if err := l.EachPart(ctx, p.writeTask); err != nil {
		return err
	}
	response, err := l.solveBy(ctx, l.each)
	if err != nil {
		return err
	}
	p.probes++
	for i, cols := 0, l.Frame.Dx(); i < l.FramedRows(); i++ {
		first, means := l.Index(l.FramedRow(i)), p.diagonal[i*cols:][:cols]
		for j := range means {
			means[j] += (p.estimate(first+j, response) - means[j]) / float64(p.probes)
		}
	}
	return nil
}

// estimate reads one pixel's response. Solving has left the probe in the work space, times perRow.
func (p *prober) estimate(at int, response []float32) float64 {
	l := p.control
	ratio := float64(response[at] * l.perRow[at] / l.work[at])
	if l.barrier != nil { // the covariance of x with the tapered force is E[f]/f(mean)
		return l.Unit * ratio * float64(l.perTaper[at])
	}
	return l.Unit * l.Unit * ratio
}

// writeProbe sets a part of the work space to the next probe. It is small where pixels are wide, or they would swamp their neighbours.
func (p *prober) writeProbe(_, part int) error {
	l, walsh := p.control, p.walshIndex()
	for pixel := range l.Parts[part].Points {
		at := l.Index(pixel)
		odd := (bits.OnesCount(uint(pixel.X&walsh[0]^pixel.Y&walsh[1]^pixel.Z&walsh[2])) + int(p.signs.Child(at)&1)) % 2
		l.work[at] = float32(float64(1-2*odd) / math.Sqrt(l.roughVariance(at)))
	}
	return nil
}

// walshIndex returns the bits of a pixel's x, y and z whose parity is its sign in the next probe. The
// probe's number has one binary digit for each scale and axis, and a scale's first makes a chequerboard.
func (p *prober) walshIndex() (index [3]int) {
	axes := 2
	if p.control.Volume() {
		axes = 3
	}
	for digit := range bits.Len(uint(p.probes)) {
		for axis := range axes - digit%axes {
			index[axis] ^= p.probes >> digit & 1 << (digit / axes)
		}
	}
	return index
}
