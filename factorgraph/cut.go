package factorgraph

import (
	"cmp"
	"context"
	"slices"

	"example.com/carom/internal/parallel"
	"example.com/carom/internal/random"
)

const (
	// defaultTile variables, with their factors, fit a core's own cache.
	defaultTile = 1024
	// freeCuts are made at will. More follow until every variable moves in leastMoves of them.
	freeCuts, leastMoves = 4, 2
	// mostHeld is the share of held variables at which a graph counts as dense.
	mostHeld = 0.3
)

// A cut holds a separator still, and lists what is in each of the tiles between.
type cut struct {
	tileOf []int32 // by variable
	held   []int32
	tiles  []members
}

type members struct{ moving, factors []int32 }

// Values of tileOf that are not tiles.
const (
	isHeld = -1 - iota
	isOpen
	isQueued
)

// cuts returns a few cuts for the epochs to choose from. They depend on the graph and the size alone.
func (s *structure) cuts(ctx context.Context, scheduler *parallel.Scheduler, size int) ([]*cut, error) {
	size = cmp.Or(size, defaultTile)
	if size > len(s.variables)*2/3 {
		return []*cut{s.whole()}, nil
	}
	cuts := make([]*cut, freeCuts)
	err := scheduler.Run(ctx, freeCuts, func(_, k int) error {
		cuts[k] = s.grow(k, size, func(int32) bool { return false })
		return nil
	})
	if err != nil {
		return nil, err
	}
	neglected := func(variable int32) bool {
		moves := 0
		for _, c := range cuts {
			if c.tileOf[variable] != isHeld {
				moves++
			}
		}
		return moves < leastMoves
	}
	for slices.ContainsFunc(cuts, func(c *cut) bool { return slices.ContainsFunc(c.held, neglected) }) {
		cuts = append(cuts, s.grow(len(cuts), size, neglected))
	}
	return cuts, ctx.Err()
}

func (s *structure) whole() *cut { return s.newCut(make([]int32, len(s.variables)), 1) }

// grow fills one tile after another, breadth first, and holds the neighbours that
// a full tile has no room for. It holds no variable that must move.
func (s *structure) grow(k, size int, mustMove func(int32) bool) *cut {
	tileOf := slices.Repeat([]int32{isOpen}, len(s.variables))
	held := 0
	for i := range tileOf {
		// A hub would bring most of the graph into its tile.
		if len(s.linksOf(int32(i))) > max(size, wideFactor) && !mustMove(int32(i)) {
			tileOf[i], held = isHeld, held+1
		}
	}
	key := random.Key(k)
	tile, room := int32(0), 1+size/2+key.Child(0).IntN(size) // the first tile's size staggers the cuts
	reached := make([]bool, len(s.nodes))
	var queue []int32
	for _, seed := range s.breadthFirst(key.Child(1).IntN(len(tileOf))) {
		if tileOf[seed] != isOpen {
			continue
		}
		queue = append(queue[:0], seed)
		for next := 0; next < len(queue); next++ {
			variable := queue[next]
			if room <= 0 && !mustMove(variable) {
				tileOf[variable], held = isHeld, held+1
				continue
			}
			tileOf[variable], room = tile, room-1
			s.neighbours(variable, reached, func(other int32) {
				if tileOf[other] == isOpen {
					tileOf[other], queue = isQueued, append(queue, other)
				}
			})
		}
		if room <= 0 {
			tile, room = tile+1, size
		}
	}
	// Tiles as small as a user may ask for are mostly edge.
	if share := float64(held) / float64(len(tileOf)); share > mostHeld && (size >= defaultTile || share > 2*mostHeld) {
		return s.whole()
	}
	return s.newCut(tileOf, int(slices.Max(tileOf))+1)
}

// neighbours visits the variables of those of a variable's factors that were not reached before.
func (s *structure) neighbours(variable int32, reached []bool, visit func(int32)) {
	for _, l := range s.linksOf(variable) {
		if !reached[l.factor] {
			reached[l.factor] = true
			for _, t := range s.termsOfFactor(&s.nodes[l.factor]) {
				visit(t.variable)
			}
		}
	}
}

// breadthFirst orders all variables by their distance from a root, so that tiles grow side by side.
func (s *structure) breadthFirst(root int) []int32 {
	order := make([]int32, 0, len(s.variables))
	listed, reached := make([]bool, len(s.variables)), make([]bool, len(s.nodes))
	list := func(variable int32) {
		if !listed[variable] {
			listed[variable], order = true, append(order, variable)
		}
	}
	for offset, next := 0, 0; offset < len(listed); offset++ {
		for list(int32((root + offset) % len(listed))); next < len(order); next++ {
			s.neighbours(order[next], reached, list)
		}
	}
	return order
}

// newCut lists members in the order of their numbers, which is their order in memory.
func (s *structure) newCut(tileOf []int32, tiles int) *cut {
	c := &cut{tileOf: tileOf, tiles: make([]members, tiles)}
	owners := slices.Repeat([]int32{isHeld}, len(s.nodes))
	for i, tile := range tileOf {
		if tile == isHeld {
			c.held = append(c.held, int32(i))
			continue
		}
		c.tiles[tile].moving = append(c.tiles[tile].moving, int32(i))
		for _, l := range s.linksOf(int32(i)) {
			owners[l.factor] = tile
		}
	}
	for f, tile := range owners {
		if tile != isHeld {
			c.tiles[tile].factors = append(c.tiles[tile].factors, int32(f))
		}
	}
	return c
}
