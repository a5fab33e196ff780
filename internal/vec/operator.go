package vec

import (
	"image"
	"math"
	"slices"
)

// An Operator takes the pixels round each place to a short vector, such as the
// gradient's. The length of that vector is one factor of a prior.
type Operator struct {
	Components []Component
	// Reads is the pixels that the factor at the origin depends on.
	Reads image.Rectangle
	// Touches lists those that it does depend on.
	Touches []Touch
	// kernel is the operator's index in the generator's table, which repeats its components.
	kernel int
}

// A Component is Scale·Σ (x[Plus[k]] − x[Minus[k]]), or has no Minus. Taking the
// differences pair by pair keeps them accurate in a bright area. It is zero wherever
// it would read across a missing link.
type Component struct {
	Scale       float32
	Plus, Minus []image.Point
	reads       image.Rectangle
}

// A Touch is a pixel of the factor at the origin, with its coefficient in each component.
type Touch struct {
	At           image.Point
	Coefficients Vector
}

// Squared returns the sum of the squared coefficients.
func (t Touch) Squared() (sum float64) {
	for _, c := range t.Coefficients {
		sum += float64(c) * float64(c)
	}
	return sum
}

const mostComponents = 3

// A Vector is one factor's. The components that its operator lacks are zero.
type Vector [mostComponents]float32

// Dot returns the inner product.
func (v Vector) Dot(w Vector) float32 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

// Oriented returns v − s(s·v).
func (v Vector) Oriented(s Vector) Vector {
	amount := v.Dot(s)
	return Vector{v[0] - amount*s[0], v[1] - amount*s[1], v[2] - amount*s[2]}
}

var (
	here, diagonal            = image.Pt(0, 0), image.Pt(1, 1)
	left, right, above, below = image.Pt(-1, 0), image.Pt(1, 0), image.Pt(0, -1), image.Pt(0, 1)

	// FirstDifferences are the forward differences across and down.
	FirstDifferences = newOperator(0,
		Component{Scale: 1, Plus: []image.Point{right}, Minus: []image.Point{here}},
		Component{Scale: 1, Plus: []image.Point{below}, Minus: []image.Point{here}})
	// SecondDifferences are those across and down, and √2 times the forward mixed one.
	SecondDifferences = newOperator(1,
		Component{Scale: 1, Plus: []image.Point{left, right}, Minus: []image.Point{here, here}},
		Component{Scale: 1, Plus: []image.Point{above, below}, Minus: []image.Point{here, here}},
		Component{Scale: math.Sqrt2, Plus: []image.Point{diagonal, here}, Minus: []image.Point{below, right}})
	// Identity is the pixel itself.
	Identity = newOperator(2, Component{Scale: 1, Plus: []image.Point{here}})
)

func newOperator(kernel int, components ...Component) *Operator {
	o := &Operator{Components: components, kernel: kernel}
	for k := range components {
		c := &components[k]
		for p, coefficient := range c.Taps {
			o.touch(p).Coefficients[k] += coefficient
			c.reads = c.reads.Union(image.Rectangle{Min: p, Max: p.Add(diagonal)})
		}
		o.Reads = o.Reads.Union(c.reads)
	}
	return o
}

func (o *Operator) touch(p image.Point) *Touch {
	if k := slices.IndexFunc(o.Touches, func(t Touch) bool { return t.At == p }); k >= 0 {
		return &o.Touches[k]
	}
	o.Touches = append(o.Touches, Touch{At: p})
	return &o.Touches[len(o.Touches)-1]
}

// Reads returns the pixels that the component depends on.
func (c *Component) Reads() image.Rectangle { return c.reads }

// At returns the component of one factor.
func (c *Component) At(x Patch) (sum float32) {
	for k, plus := range c.Plus {
		pair := *x.Cell(plus.Y, plus.X)
		if c.Minus != nil {
			pair -= *x.Cell(c.Minus[k].Y, c.Minus[k].X)
		}
		sum += pair
	}
	return c.Scale * sum
}

// Taps yields each pixel that the component reads, with its coefficient. One may come twice.
func (c Component) Taps(yield func(image.Point, float32) bool) {
	for k, plus := range c.Plus {
		if !yield(plus, c.Scale) || c.Minus != nil && !yield(c.Minus[k], -c.Scale) {
			return
		}
	}
}

// Exists reports whether the first of some factors has component k.
func (o *Operator) Exists(k int, f *Factors) bool {
	reads := o.Components[k].reads.Sub(o.Reads.Min)
	return linked(f.Down[reads.Min.Y:reads.Max.Y-1]) && linked(f.Across[reads.Min.X:reads.Max.X-1])
}

func linked(links []float32) bool { return !slices.Contains(links, 0) }

// SquaredMeanLength returns (E|d|)² for a spherical normal vector d of so many components, with E|d|² = 1.
func (o *Operator) SquaredMeanLength() float64 {
	squared := 2 / math.Pi
	for k := 1; k < len(o.Components); k++ {
		squared = float64(k) / (float64(k+1) * squared)
	}
	return squared
}

// Span returns how far apart two pixels of a factor can be.
func (o *Operator) Span() Size { return Size{o.Reads.Dy() - 1, o.Reads.Dx() - 1} }

// Factors describes a rectangle of an operator's factors.
type Factors struct {
	Size
	// Across and Down are 1 where a column or a row is linked to the next, and
	// otherwise 0. They begin at the first one that the factors read.
	Across, Down []float32
	// Inside is 1 for the columns that are wanted, and 0 for those that rounding adds.
	Inside []float32
	// Weight multiplies each factor, and is not negative.
	Weight Patch
	Form   Form
}

// A Form says what the factors' weights hold. Each has kernels of its own.
type Form int

const (
	// Weighted factors have any weights.
	Weighted Form = iota
	// Oriented ones also have an edge vector, shorter than 1. It is zero if a component is missing.
	Oriented
	// Even ones all have the weight 1.
	Even
	forms
)

// NewOrientedWeights returns zeros for weights and their edge vectors, whose rows are interleaved.
func NewOrientedWeights(size Size) Patch {
	p := NewPlane(Size{(1 + mostComponents) * size.Rows, size.Cols}, Size{})
	return NewPatch(p.pix, (1+mostComponents)*p.stride)
}

// Edge returns a component of the edge vectors of such weights.
func (p Patch) Edge(k int) Patch { return p.At(0, (1+k)*p.stride/(1+mostComponents)) }

// form returns the body of a kernel that serves the factors.
func (o *Operator) form(f *Factors) int { return o.kernel*int(forms) + int(f.Form) }

func (o *Operator) weightView(f *Factors, size Size) view {
	if f.Form == Oriented {
		f.Weight.Edge(len(o.Components) - 1).view(size)
	}
	return f.Weight.view(size)
}

// A Flow is a vector for each factor, stored one component after another.
type Flow struct {
	Patch
	gap int
}

// NewFlow returns zeros for some factors, and for a margin round them.
func (o *Operator) NewFlow(size, margin Size) Flow {
	rows := size.Rows + 2*margin.Rows
	p := NewPlane(Size{len(o.Components)*rows - 2*margin.Rows, size.Cols}, margin)
	return Flow{p, rows * p.stride}
}

// From returns the flow from the factor at p on.
func (f Flow) From(p image.Point) Flow { return Flow{f.At(p.Y, p.X), f.gap} }

// Component returns one component of all the vectors.
func (f Flow) Component(k int) Patch { return f.At(0, k*f.gap) }

// flowView panics unless the flow holds size, in every component.
func (o *Operator) flowView(f Flow, size Size) view {
	f.Component(len(o.Components) - 1).view(size)
	return f.view(size)
}

// pixelView panics unless p holds what the factors of the given size read.
func (o *Operator) pixelView(p Patch, size Size) view {
	span := o.Span()
	return p.Corner(o.Reads).view(Size{size.Rows + span.Rows, size.Cols + span.Cols})
}

func (o *Operator) links(f *Factors, size Size) (across, down *float32) {
	span := o.Span()
	return first(f.Across, size.Cols+span.Cols), first(f.Down, size.Rows+span.Rows)
}
