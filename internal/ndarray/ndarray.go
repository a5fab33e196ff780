// Package ndarray writes arrays of any number of axes, such as a run's draws, as NumPy's files.
package ndarray

import (
	"bufio"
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
	var axes strings.Builder
	for _, n := range shape {
		fmt.Fprintf(&axes, "%d, ", n)
	}
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%s), }", strings.TrimSpace(axes.String()))
	const before, alignment = len(Magic) + 4, 64
	header += strings.Repeat(" ", alignment-1-(before+len(header))%alignment) + "\n"

	// A bufio.Writer keeps its first error for Flush.
	b := bufio.NewWriter(w)
	b.Write(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(header))))
	b.WriteString(header)
	var word [8]byte
	for x := range values {
		binary.LittleEndian.PutUint64(word[:], math.Float64bits(x))
		b.Write(word[:])
	}
	return b.Flush()
}
