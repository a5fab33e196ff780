package storage

// Axes lay pages out. They begin with the one that changes from each page to the next.
type Axes []Axis

// An Axis is one along which pages lie.
type Axis struct {
	Kind   AxisKind
	Length int
}

// An AxisKind is what changes along an axis.
type AxisKind uint8

// Of an UnknownAxis the file gives no usable account, so only a page's number picks along it.
const (
	PlaneAxis AxisKind = iota
	ChannelAxis
	TimeAxis
	UnknownAxis
)

// Length returns how many pages lie along the axes of one kind.
func (axes Axes) Length(kind AxisKind) int {
	n := 1
	for _, a := range axes {
		if a.Kind == kind {
			n *= a.Length
		}
	}
	return n
}

// Pages counts them all.
func (axes Axes) Pages() int {
	return axes.Length(PlaneAxis) * axes.Length(ChannelAxis) * axes.Length(TimeAxis) * axes.Length(UnknownAxis)
}

// A Measure is a distance along an axis, with its unit.
type Measure struct {
	Size float64
	Unit string
}
