package random

import "gonum.org/v1/gonum/floats"

// An Alias draws an index in constant time, by Walker's method.
type Alias []aliasCell

// An aliasCell keeps its own index with some chance, and otherwise gives the other.
type aliasCell struct {
	keep  float64
	other int
}

// NewAlias returns a table whose chances are in proportion to the weights.
func NewAlias(weights []float64) Alias {
	table, scale := make(Alias, len(weights)), float64(len(weights))/floats.Sum(weights)
	var short, tall []int
	file := func(i int) {
		if table[i].keep < 1 {
			short = append(short, i)
		} else {
			tall = append(tall, i)
		}
	}
	for i, weight := range weights {
		table[i] = aliasCell{weight * scale, i}
		file(i)
	}
	for len(short) > 0 && len(tall) > 0 {
		s, t := short[len(short)-1], tall[len(tall)-1]
		short, tall = short[:len(short)-1], tall[:len(tall)-1]
		table[s].other = t
		table[t].keep -= 1 - table[s].keep
		file(t)
	}
	return table
}

// Fill draws an index from each of a key's first children. It reads all their cells
// before it looks at any, so that the cache misses overlap.
func (a Alias) Fill(picks *[Hand]int, key Key) {
	var cells [Hand]aliasCell
	for k := range picks {
		picks[k] = key.Child(2 * k).IntN(len(a))
		cells[k] = a[picks[k]]
	}
	for k, cell := range cells {
		if key.Child(2*k+1).Float64() >= cell.keep {
			picks[k] = cell.other
		}
	}
}

// Hand is about as many cache misses as a core can have under way.
const Hand = 12
