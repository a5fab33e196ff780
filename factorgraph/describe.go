package factorgraph

import (
	"fmt"
	"slices"
	"strings"
)

func describe(index int, f Factor) string {
	if isFormula(f) {
		return fmt.Sprintf("factor %d (an expression)", index)
	}
	return fmt.Sprintf("factor %d (%T)", index, f)
}

func (s *structure) describe(factor int32) string {
	return describe(int(factor), s.nodes[factor].Factor)
}

// describeAll names the factors that share a clock: one of each type, and how many are left out.
func (s *structure) describeAll(factors []int32) string {
	var names, types []string
	for _, f := range factors {
		if kind := fmt.Sprintf("%T", s.nodes[f].Factor); len(factors) <= 4 || !slices.Contains(types, kind) {
			names, types = append(names, s.describe(f)), append(types, kind)
		}
	}
	if len(factors) == 1 {
		return names[0]
	}
	if more := len(factors) - len(names); more > 0 {
		names = append(names, fmt.Sprintf("%d more of those types", more))
	}
	return "the sum of " + strings.Join(names, " and ")
}

func (s *structure) describeLinks(links []link) string {
	var factors []int32
	for same := range byFactor(links) {
		factors = append(factors, same[0].factor)
	}
	return s.describeAll(factors)
}
