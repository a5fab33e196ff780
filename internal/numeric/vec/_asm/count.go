package main

import (
	"fmt"
	"io"
	"strings"
)

// A routine is the assembly of one body, with the number of elements that a turn of its inner loop takes.
type routine struct {
	text    string
	perTurn int
}

// cost returns the instructions per element in the first innermost loop.
func (r routine) cost() float64 {
	labels, count := map[string]int{}, 0
	for line := range strings.Lines(r.text) {
		fields := strings.Fields(line)
		switch {
		case len(fields) == 0:
		case strings.HasSuffix(fields[0], ":"):
			labels[strings.TrimSuffix(fields[0], ":")] = count
		default:
			count++
			if top, ok := labels[fields[len(fields)-1]]; ok {
				return float64(count-top) / float64(r.perTurn)
			}
		}
	}
	return float64(count) / float64(r.perTurn)
}

// printCosts writes a Markdown table of every body's cost.
func printCosts(w io.Writer, signatures signatures) {
	fmt.Fprint(w, "| Kernel | AVX2 | NEON | Ratio |\n|---|---|---|---|\n")
	for _, k := range kernels {
		for _, b := range k.bodies {
			f := &function{signature: signatures.of(k)}
			avx2, neon := avx2Body(k, b, f).cost(), neonBody(k, b, f, new(pool)).cost()
			name := strings.TrimSpace("`" + strings.TrimSuffix(k.name, "Asm") + "` " + b.name)
			fmt.Fprintf(w, "| %s | %.2f | %.2f | %.1f |\n", name, avx2, neon, neon/avx2)
		}
	}
}
