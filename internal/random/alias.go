package random

import "gonum.org/v1/gonum/floats"

// An Alias draws an index in constant time, by the alias method.
//
// Walker (1977), "An efficient method for generating discrete random variables with general distributions".
type Alias []aliasCell

// An aliasCell keeps its own index with some chance, and otherwise gives its alias.
type aliasCell struct {
	keep  float64
	alias int
}

// NewAlias returns a table whose chances are in proportion to the weights.
func NewAlias(weights []float64) Alias {
	table, scale := make(Alias, len(weights)), float64(len(weights))/floats.Sum(weights)
	var small, large []int
	classify := func(i int) {
		if table[i].keep < 1 {
			small = append(small, i)
		} else {
			large = append(large, i)
		}
	}
	for i, weight := range weights {
		table[i] = aliasCell{weight * scale, i}
		classify(i)
	}
	for len(small) > 0 && len(large) > 0 {
		s, t := small[len(small)-1], large[len(large)-1]
		small, large = small[:len(small)-1], large[:len(large)-1]
		table[s].alias = t
		table[t].keep -= 1 - table[s].keep
		classify(t)
	}
	return table
}

// Fill draws an index from each of a key's first children. It reads all their cells
// before it looks at any, so that the cache misses overlap.
func (a Alias) Fill(picks *[Batch]int, key Key) {
	var cells [Batch]aliasCell
	for k := range picks {
		picks[k] = key.Child(2 * k).IntN(len(a))
		cells[k] = a[picks[k]]
	}
	for k, cell := range cells {
		if key.Child(2*k+1).Float64() >= cell.keep {
			picks[k] = cell.alias
		}
	}
}

// Batch is about as many cache misses as a core can have under way.
const Batch = 12
