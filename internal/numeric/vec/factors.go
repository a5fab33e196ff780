package vec

import (
	"slices"

	"example.com/carom/internal/numeric/box"
)

// Factors describes a box of an operator's factors.
type Factors struct {
	Size box.Point
	// Across, Down and Deep are 1 where a column, a row or a plane is linked to the next, and
	// otherwise 0. They begin at the first one that the factors read.
	Across, Down, Deep []float32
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
	// Oriented ones also have an edge vector, shorter than 1. It is zero if a component is missing. A volume has none.
	Oriented
	// Even ones all have the weight 1.
	Even
	forms
)

// Exists reports whether the first of some factors has component k.
func (o *Operator) Exists(k int, f *Factors) bool {
	reads := o.Components[k].reads.Sub(o.Reads.Min())
	return f.linksRows(reads) && linked(f.Across[reads.Min().X:reads.Max().X-1])
}

// linksRows reports whether the rows and planes of some pixels are all linked.
func (f *Factors) linksRows(r box.Box) bool {
	return linked(f.Down[r.Min().Y:r.Max().Y-1]) && linked(f.Deep[r.Min().Z:r.Max().Z-1])
}

func linked(links []float32) bool { return !slices.Contains(links, 0) }

// NewOrientedWeights returns zeros for weights and their edge vectors, whose rows are interleaved.
func NewOrientedWeights(rows, cols int) Patch {
	p := NewPadded(box.Pt(cols, (1+mostInPlane)*rows, 1), box.Point{})
	return NewPatch(p.pix, (1+mostInPlane)*p.stride, 0)
}

// Edge returns a component of the edge vectors of such weights.
func (p Patch) Edge(k int) Patch { return p.At(0, (1+k)*p.stride/(1+mostInPlane)) }

// A Flow is a vector for each factor, stored one component after another.
type Flow struct {
	Patch
	apart int // the components
}

// NewFlow returns zeros for some factors, and for a margin round them.
func (o *Operator) NewFlow(size, margin box.Point) Flow {
	planes := size.Z + 2*margin.Z
	p := NewPadded(box.Pt(size.X, size.Y, len(o.Components)*planes-2*margin.Z), margin)
	return Flow{p, planes * p.gap}
}

// From returns the flow from the factor at p on.
func (f Flow) From(p box.Point) Flow { return Flow{f.Patch.From(p), f.apart} }

// Component returns one component of all the vectors.
func (f Flow) Component(k int) Patch { return f.At(0, k*f.apart) }

// The methods below give the assembly its operands for plane k of some factors. They panic unless those hold all that it reads.

// form returns the body of a kernel that serves the factors.
func (o *Operator) form(f *Factors) int { return o.kernel*int(forms) + int(f.Form) }

func (o *Operator) weightView(f *Factors, k int, size extent) view {
	if f.Form == Oriented {
		f.Weight.Edge(len(o.Components) - 1).view(size)
	}
	return f.Weight.Plane(k).view(size)
}

func (o *Operator) flowView(f Flow, k int, size extent) view {
	f.Component(len(o.Components) - 1).Plane(k).view(size)
	return f.Plane(k).view(size)
}

func (o *Operator) pixelView(p Patch, k int, size extent) deepView {
	return p.From(o.Reads.Min()).Plane(k).deepView(size, o.span)
}

type links struct {
	across, down, deep *float32
	stretch            float32
}

func (o *Operator) links(f *Factors, k int, size extent) links {
	return links{first(f.Across, size.Cols+o.span.X), first(f.Down, size.Rows+o.span.Y), first(f.Deep[k:], 1+o.span.Z), o.stretch}
}
