package vec

import "example.com/carom/internal/numeric/box"

// GroupRows is the number of rows that Correlate takes at a time.
const GroupRows = 4

type tap struct {
	offset int32
	weight float32
}

// Taps is a list of weights, each with the offset of the value that it multiplies.
type Taps struct {
	list  []tap
	reach int
}

// Add appends a tap. The offset is not negative.
func (t *Taps) Add(offset int, weight float64) {
	t.list = append(t.list, tap{int32(offset), float32(weight)})
	t.reach = max(t.reach, offset)
}

// Len returns the number of taps.
func (t *Taps) Len() int { return len(t.list) }

// Slice returns the taps from first up to end.
func (t *Taps) Slice(first, end int) Taps { return Taps{t.list[first:end], t.reach} }

// Correlate sets each value in a plane of dst to the weighted sum of the values at the
// taps' offsets from the same place in src. It rounds the rows up to a multiple
// of GroupRows. There is at least one tap.
func Correlate(dst, src Patch, rows, cols int, taps *Taps) {
	size := padded(box.Pt(cols, (rows+GroupRows-1)&^(GroupRows-1), 1))
	if active == Generic {
		correlateGo(dst, src, size, taps.list)
		return
	}
	correlateAsm(dst.view(size), src.view(extent{size.Rows, size.Cols + taps.reach}), size, &taps.list[0], len(taps.list))
}

func correlateGo(dst, src Patch, size extent, taps []tap) {
	for i := range size.Rows {
		weighRow(dst.Row(i, size.Cols), src.pix[src.At(i, 0).at:], taps)
	}
}

// weighRow keeps eight sums in registers, which is three times as fast as one pass a tap.
func weighRow(dst, src []float32, taps []tap) {
	for j := 0; j < len(dst); j += 8 {
		var a, b, c, d, e, f, g, h float32
		for _, t := range taps {
			s, w := (*[8]float32)(src[j+int(t.offset):]), t.weight
			a, b, c, d = a+w*s[0], b+w*s[1], c+w*s[2], d+w*s[3]
			e, f, g, h = e+w*s[4], f+w*s[5], g+w*s[6], h+w*s[7]
		}
		*(*[8]float32)(dst[j:]) = [8]float32{a, b, c, d, e, f, g, h}
	}
}
