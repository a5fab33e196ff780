package chain

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// WriteSummary writes a table of the variables, with their 90% intervals, and then the warnings. Given
// any names, it lists only those variables. A name such as "a" stands for a[1], a[2] and so on too.
func (r *Result) WriteSummary(w io.Writer, only ...string) error {
	listed := make([]bool, len(r.Mean))
	for _, wanted := range only {
		found := false
		for i := range listed {
			if name := r.name(i); name == wanted || strings.HasPrefix(name, wanted+"[") {
				listed[i], found = true, true
			}
		}
		if !found {
			return fmt.Errorf("no variable is called %s", wanted)
		}
	}
	rows := [][]string{{"", "mean", "MCSE", "sd", "5%", "50%", "95%", "ESS", "R-hat"}}
	low, median, high := r.Quantile(0.05), r.Quantile(0.5), r.Quantile(0.95)
	for i, sd := range r.SD {
		if len(only) > 0 && !listed[i] {
			continue
		}
		row := []string{r.name(i)}
		for _, x := range []float64{r.Mean[i], r.MCSE[i], sd, low[i], median[i], high[i]} {
			row = append(row, toHundredthsOf(sd, x))
		}
		rows = append(rows, append(row, fmt.Sprintf("%.0f", r.ESS(i)), fmt.Sprintf("%.2f", r.RHat[i])))
	}
	text := align(rows)
	for _, warning := range r.Warnings {
		text += "Warning: " + warning + "\n"
	}
	_, err := io.WriteString(w, text)
	return err
}

// toHundredthsOf prints a number with the decimals that give a standard deviation three digits.
func toHundredthsOf(sd, x float64) string {
	decimals := 2 - math.Floor(math.Log10(sd))
	if math.Abs(decimals) > 9 {
		return strconv.FormatFloat(x, 'g', 6, 64)
	}
	return strconv.FormatFloat(x, 'f', max(0, int(decimals)), 64)
}

// align sets the first column to the left, and the others to the right.
func align(rows [][]string) string {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for k, cell := range row {
			widths[k] = max(widths[k], utf8.RuneCountInString(cell))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		fmt.Fprintf(&text, "%-*s", widths[0], row[0])
		for k, cell := range row[1:] {
			fmt.Fprintf(&text, "  %*s", widths[1+k], cell)
		}
		text.WriteByte('\n')
	}
	return text.String()
}
