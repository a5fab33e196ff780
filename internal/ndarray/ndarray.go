// Package ndarray writes arrays of any number of axes, such as a run's draws, as NumPy's files.
package ndarray

import (
	"encoding/binary"
	"fmt"
	"io"
	"iter"
	"math"
	"strings"
)

// Magic begins every file.
const Magic = "\x93NUMPY"

// WriteNPY writes float64s of any shape. The values come with the last axis fastest.
func WriteNPY(w io.Writer, shape []int, values iter.Seq[float64]) error {
	return WriteRuns[float64](w, shape, func(yield func([]float64) bool) {
		var one [1]float64
		for one[0] = range values {
			if !yield(one[:]) {
				return
			}
		}
	})
}

// WriteRuns is WriteNPY for values that come in runs of any length, which is faster. It stores them as T.
func WriteRuns[T float32 | float64](w io.Writer, shape []int, runs iter.Seq[[]float64]) error {
	size := binary.Size(T(0))
	var axes strings.Builder
	for _, n := range shape {
		fmt.Fprintf(&axes, "%d, ", n)
	}
	header := fmt.Sprintf("{'descr': '<f%d', 'fortran_order': False, 'shape': (%s), }", size, strings.TrimSpace(axes.String()))
	const before, alignment = len(Magic) + 4, 64
	header += strings.Repeat(" ", alignment-1-(before+len(header))%alignment) + "\n"

	const blockBytes = 1 << 16
	block := append(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(header))), header...)
	for run := range runs {
		for _, x := range run {
			if size == 4 {
				block = binary.LittleEndian.AppendUint32(block, math.Float32bits(float32(x)))
			} else {
				block = binary.LittleEndian.AppendUint64(block, math.Float64bits(x))
			}
		}
		if len(block) >= blockBytes {
			if _, err := w.Write(block); err != nil {
				return err
			}
			block = block[:0]
		}
	}
	_, err := w.Write(block)
	return err
}
