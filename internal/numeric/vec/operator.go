package vec

import (
	"math"
	"slices"

	"example.com/carom/internal/numeric/box"
)

// An Operator takes the pixels round each place to a short vector, such as the
// gradient's. The length of that vector is one factor of a prior.
type Operator struct {
	Components []Component
	// Reads is the pixels that the factor at the origin depends on.
	Reads box.Box
	// Touches lists those that it does depend on.
	Touches []Touch
	span    box.Point
	// kernel is the operator's index in the generator's table, which repeats its components.
	kernel int
	// stretch multiplies each difference between planes, and is part of the components' scales.
	stretch float32
	// deep is the operator that takes this one's place in a volume, unless it is this one.
	deep *Operator
}

// A Component is Scale·Σ (x[Plus[k]] − x[Minus[k]]), or has no Minus. Taking the
// differences pair by pair keeps them accurate in a bright area. It is zero wherever
// it would read across a missing link.
type Component struct {
	Scale       float32
	Plus, Minus []box.Point
	reads       box.Box
}

// A Touch is a pixel of the factor at the origin, with its coefficient in each component.
type Touch struct {
	At           box.Point
	Coefficients Vector
}

// Squared returns the sum of the squared coefficients.
func (t Touch) Squared() (sum float64) {
	for _, c := range t.Coefficients {
		sum += float64(c) * float64(c)
	}
	return sum
}

// An edge vector lies in a plane, where no operator has more than mostInPlane components.
const mostComponents, mostInPlane = 6, 3

// A Vector is one factor's. The components that its operator lacks are zero.
type Vector [mostComponents]float32

// Dot returns the inner product.
func (v *Vector) Dot(w *Vector) float32 {
	return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] + v[3]*w[3] + v[4]*w[4] + v[5]*w[5]
}

// Orient replaces v by v − s(s·v).
func (v *Vector) Orient(s *Vector) {
	amount := v.Dot(s)
	for k := range mostInPlane {
		v[k] -= amount * s[k]
	}
}

var (
	here                 = box.Point{}
	across, down, behind = box.Pt(1, 0, 0), box.Pt(0, 1, 0), box.Pt(0, 0, 1)

	// FirstDifferences are the forward differences along each axis.
	FirstDifferences = newOperator(0, 1, forward(across), forward(down)).deepened(3, forward(behind))
	// SecondDifferences are those along each axis, and √2 times the forward mixed one of each pair.
	SecondDifferences = newOperator(1, 1, second(across), second(down), mixed(across, down)).
				deepened(4, second(behind), mixed(across, behind), mixed(down, behind))
	// Identity is the pixel itself.
	Identity = newOperator(2, 1, Component{Scale: 1, Plus: []box.Point{here}})
)

func forward(step box.Point) Component {
	return Component{Scale: 1, Plus: []box.Point{step}, Minus: []box.Point{here}}
}

func second(step box.Point) Component {
	return Component{Scale: 1, Plus: []box.Point{step.Mul(-1), step}, Minus: []box.Point{here, here}}
}

func mixed(one, other box.Point) Component {
	return Component{Scale: math.Sqrt2, Plus: []box.Point{one.Add(other), here}, Minus: []box.Point{other, one}}
}

func newOperator(kernel int, stretch float32, components ...Component) *Operator {
	o := &Operator{Components: slices.Clone(components), kernel: kernel, stretch: stretch}
	for k := range o.Components {
		c := &o.Components[k]
		for p := range c.Taps {
			c.reads = c.reads.Union(box.Pixel(p))
		}
		for range c.reads.Dz() - 1 {
			c.Scale *= stretch
		}
		for p, coefficient := range c.Taps {
			o.touch(p).Coefficients[k] += coefficient
		}
		o.Reads = o.Reads.Union(c.reads)
	}
	o.span = o.Reads.Size().Span()
	return o
}

// deepened gives the kernel that the operator has in a volume, and the components that it gains there.
func (o *Operator) deepened(kernel int, more ...Component) *Operator {
	o.deep = newOperator(kernel, 1, slices.Concat(o.Components, more)...)
	return o
}

// InVolume returns the operator for planes that lie so many times as far apart as their pixels.
func (o *Operator) InVolume(aspect float64) *Operator {
	if o.deep == nil {
		return o
	}
	return newOperator(o.deep.kernel, float32(1/aspect), o.deep.Components...)
}

func (o *Operator) touch(p box.Point) *Touch {
	if k := slices.IndexFunc(o.Touches, func(t Touch) bool { return t.At == p }); k >= 0 {
		return &o.Touches[k]
	}
	o.Touches = append(o.Touches, Touch{At: p})
	return &o.Touches[len(o.Touches)-1]
}

// Reads returns the pixels that the component depends on.
func (c *Component) Reads() box.Box { return c.reads }

// At returns the component of one factor.
func (c *Component) At(x Patch) (sum float32) {
	for k, plus := range c.Plus {
		pair := *x.Cell(plus)
		if c.Minus != nil {
			pair -= *x.Cell(c.Minus[k])
		}
		sum += pair
	}
	return c.Scale * sum
}

// Taps yields each pixel that the component reads, with its coefficient. One may come twice.
func (c Component) Taps(yield func(box.Point, float32) bool) {
	for k, plus := range c.Plus {
		if !yield(plus, c.Scale) || c.Minus != nil && !yield(c.Minus[k], -c.Scale) {
			return
		}
	}
}

// SquaredMeanLength returns (E|d|)² for a spherical normal vector d of so many components, with E|d|² = 1.
func (o *Operator) SquaredMeanLength() float64 {
	squared := 2 / math.Pi
	for k := 1; k < len(o.Components); k++ {
		squared = float64(k) / (float64(k+1) * squared)
	}
	return squared
}

// Span returns how far apart two pixels of a factor can be.
func (o *Operator) Span() box.Point { return o.span }
