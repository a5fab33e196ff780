package chain

import (
	"math"

	"example.com/carom/internal/codec"
)

// contrasts are a series in a quarter of the room. Each batch mean but the first is held as its distance from the mean of the batches
// before it (a Helmert contrast). That is about as large as the batches' scatter, however long they are and wherever they lie.
// So one byte, in a unit that follows the variable's largest contrast, leaves an error of about a hundredth of that scatter.
type contrasts struct {
	means []float32 // of all the batches
	// rows has width bytes for each variable: the unit's binary exponent, and then the contrasts of batches 1, 2 and so on.
	rows  []byte
	width int
}

const (
	mostUnits = math.MaxInt8
	// A unit is 2^(exponent − exponentBias), so that the units reach as far as float32 does.
	exponentBias = 133
)

// reciprocals[k] is the weight of batch k in the mean up to it.
var reciprocals = func() (r [mostBatches]float64) {
	for k := range r {
		r[k] = 1 / float64(k+1)
	}
	return r
}()

func newContrasts(variables, capacity int) *contrasts {
	return &contrasts{make([]float32, variables), make([]byte, variables*(capacity-1)), capacity - 1}
}

func powerOfTwo(exponent int) float64 { return math.Float64frombits(uint64(1023+exponent) << 52) }

func unitOf(row []byte) float64 { return powerOfTwo(int(row[0]) - exponentBias) }

// inUnits rounds a number that fits, with ties to even.
func inUnits(x float64) byte {
	const rounder = 3 << 51 // a sum with it has the integer in its last bits
	return byte(math.Float64bits(x + rounder))
}

// exponentFor returns that of the least unit in which a contrast fits.
func exponentFor(contrast float64) int {
	bits := math.Float64bits(math.Abs(contrast) * (2.0 / mostUnits))
	return max(0, min(math.MaxUint8, int(bits>>52)-1023+exponentBias))
}

func (c *contrasts) row(i int) []byte { return c.rows[i*c.width:][:c.width] }

func (c *contrasts) append(first, k int, last bool, means []float32) {
	before, rows, width, count := c.means[first:][:len(means)], c.rows[first*c.width:], c.width, float64(k+1)
	switch {
	case k == 0:
	case last:
		for i, mean := range means {
			joinPairs(rows[i*width:][:k], count*float64(mean-before[i]))
		}
	default:
		for i, mean := range means {
			contrast := count * float64(mean-before[i])
			units := contrast * powerOfTwo(exponentBias-int(rows[i*width]))
			if units*units > mostUnits*mostUnits {
				exponent := exponentFor(contrast)
				coarsen(rows[i*width:][:k], exponent)
				units = contrast * powerOfTwo(exponentBias-exponent)
			}
			rows[i*width+k] = inUnits(units)
		}
	}
	copy(before, means)
}

func coarsen(row []byte, exponent int) {
	ratio := powerOfTwo(int(row[0]) - exponent)
	row[0] = byte(exponent)
	for k := 1; k < len(row); k++ {
		row[k] = inUnits(float64(int8(row[k])) * ratio)
	}
}

// joinPairs halves a full row and one more contrast.
func joinPairs(row []byte, last float64) {
	var joined [mostBatches / 2]float32
	unit, count, largest := unitOf(row), (len(row)+1)/2, uint64(0)
	for k := 1; k < count; k++ {
		second := last
		if 2*k+1 < len(row) {
			second = unit * float64(int8(row[2*k+1]))
		}
		contrast := float64(k+1)*reciprocals[2*k]*unit*float64(int8(row[2*k])) + second/2
		joined[k], largest = float32(contrast), max(largest, math.Float64bits(math.Abs(contrast)))
	}
	exponent := exponentFor(math.Float64frombits(largest))
	row[0] = byte(exponent)
	for k := 1; k < count; k++ {
		row[k] = inUnits(float64(joined[k]) * powerOfTwo(exponentBias-exponent))
	}
	clear(row[count:])
}

// join has nothing left to do, since append has joined each row as it filled.
func (c *contrasts) join() {}

func (c *contrasts) meanOf(i, few, count int) float64 {
	row, later := c.row(i), 0.0
	for k := few; k < count; k++ {
		later += float64(int8(row[k])) * reciprocals[k]
	}
	return float64(c.means[i]) - later*unitOf(row)
}

func (c *contrasts) addDeviations(sum []float64, i int, weight float64) {
	row := c.row(i)[:len(sum)]
	unit, before := weight*unitOf(row), 0.0
	for k := len(sum) - 1; k > 0; k-- {
		contrast := unit * float64(int8(row[k]))
		before -= contrast * reciprocals[k]
		sum[k] += before + contrast
	}
	sum[0] += before
}

func (c *contrasts) resolution(i int) float64 { return unitOf(c.row(i)) }

func (c *contrasts) sync(coder *codec.Codec, _ int) {
	coder.Singles(c.means)
	coder.Rows(c.rows, c.width)
}
