package imageio

import (
	"fmt"
	"iter"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// mostNumberBytes is room for any float64 written out in full.
const mostNumberBytes = 400

var (
	missingWords = []string{"", "na", "n/a", "#n/a", "null"}
	// Spreadsheets group thousands with these, besides whichever of "." and "," is not the decimal mark.
	groupSigns = strings.NewReplacer(
		"\u00a0", "_", "\u202f", "_", "\u2009", "_", "'", "_", "\u2019", "_", " ", "_", "\u2212", "-",
	)
	grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(_\d{3})+(\.\d*)?$`)
)

// parseNumber reads a cell whose decimal mark is "." or ",".
func parseNumber(cell, mark string) (float64, bool) {
	if x, err := strconv.ParseFloat(cell, 64); err == nil && (mark == "." || !strings.Contains(cell, ".")) &&
		!strings.ContainsAny(cell, "_xX") {
		return x, true
	}
	if slices.Contains(missingWords, strings.ToLower(cell)) {
		return math.NaN(), true
	}
	scale := 1.0
	if inner, ok := strings.CutPrefix(cell, "("); ok && strings.HasSuffix(inner, ")") {
		cell, scale = strings.TrimSuffix(inner, ")"), -1
	}
	if inner, ok := strings.CutSuffix(cell, "%"); ok {
		cell, scale = strings.TrimSpace(inner), scale/100
	}
	if strings.HasSuffix(cell, ",") || strings.HasPrefix(cell, ",") || strings.ContainsAny(cell, "_xX") {
		return 0, false
	}
	cell = strings.ReplaceAll(strings.ReplaceAll(groupSigns.Replace(cell), otherMark(mark), "_"), mark, ".")
	if strings.Contains(cell, "_") && !grouped.MatchString(cell) {
		return 0, false
	}
	x, err := strconv.ParseFloat(strings.ReplaceAll(cell, "_", ""), 64)
	return scale * x, err == nil
}

func otherMark(mark string) string { return strings.Replace(".,", mark, "", 1) }

func looksNumeric(cell string) bool {
	if len(cell) == 0 || len(cell) > mostNumberBytes {
		return false
	}
	_, withPoint := parseNumber(cell, ".")
	if withPoint {
		return true
	}
	_, withComma := parseNumber(cell, ",")
	return withComma
}

// decimalMark takes the mark from the first cell that only one of them fits. If all
// are like 1,234 it may as well group thousands, and whole numbers beside them say that it does.
func decimalMark(cells iter.Seq2[place, string], delimiter rune) (string, error) {
	var doubtful string
	var line int
	var largest float64 // of the whole numbers
	for at, cell := range cells {
		if !strings.ContainsAny(cell, ".,") {
			if x, ok := parseNumber(cell, "."); ok && !math.IsNaN(x-x) {
				largest = max(largest, math.Abs(x))
			}
			continue
		}
		_, withPoint := parseNumber(cell, ".")
		switch _, withComma := parseNumber(cell, ","); {
		case withPoint && withComma:
			doubtful, line = cell, at.line
		case withComma:
			return ",", nil
		default:
			return ".", nil
		}
	}
	mark := "."
	if strings.Contains(doubtful, ",") {
		mark = ","
	}
	switch {
	case doubtful == "" || largest >= 1000 || mark == "." && (delimiter == ',' || delimiter == ' '):
		return mark, nil
	case mark == "," && delimiter == ',' && largest > 0, largest >= 100 && (mark == "," || delimiter == ';'):
		return otherMark(mark), nil
	case largest >= 10:
		return "", fmt.Errorf("%q in line %d may be a fraction or thousands: save it without grouping, or with more decimals",
			doubtful, line)
	}
	return mark, nil
}
