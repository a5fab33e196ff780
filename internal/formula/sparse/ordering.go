package sparse

import "slices"

// An elimination is the graph that is left as vertices are taken out, each of which joins its neighbours into a clique.
// A clique goes by the number of that vertex. All numbers are places in the list that is being sorted.
type elimination struct {
	neighbours, cliques, members [][]int32
	// degree is an upper bound on a vertex's, and outside counts a clique's members that are not in the newest one.
	degree, outside []int32
	// seen is the last pivot, plus one, whose clique a vertex was in or a clique met.
	seen    []int32
	entries int
}

// Sort orders vertices so that their Cholesky factor is sparse. Each round takes vertices of about the least degree, no two
// of them neighbours, so the later ones span the graph ever more coarsely. It gives up once the factor has mostEntries.
//
// Liu (1985), "Modification of the minimum-degree algorithm by multiple elimination".
// Amestoy, Davis and Duff (1996), "An approximate minimum degree ordering algorithm".
func (s *Searcher) Sort(vertices []int32, mostEntries int) {
	e, n := s.newElimination(vertices), len(vertices)
	left, sorted, roundOf := make([]int32, n), make([]int32, 0, n), make([]int, n)
	for k := range left {
		left[k] = int32(k)
	}
	for round := 1; len(left) > 0 && e.entries <= mostEntries; round++ {
		least := e.degree[slices.MinFunc(left, func(a, b int32) int { return int(e.degree[a] - e.degree[b]) })]
		left = slices.DeleteFunc(left, func(k int32) bool {
			if roundOf[k] == round || e.degree[k] > max(least+1+least/8, 4) {
				return false
			}
			for _, member := range e.eliminate(k) {
				roundOf[member] = round
			}
			sorted = append(sorted, vertices[k])
			return true
		})
	}
	for _, k := range left {
		sorted = append(sorted, vertices[k])
	}
	copy(vertices, sorted)
}

func (s *Searcher) newElimination(vertices []int32) *elimination {
	n := len(vertices)
	e := &elimination{
		neighbours: make([][]int32, n), cliques: make([][]int32, n), members: make([][]int32, n),
		degree: make([]int32, n), outside: make([]int32, n), seen: make([]int32, n),
	}
	s.number(vertices)
	size := 0
	for _, v := range vertices {
		size += len(s.Neighbours(v))
	}
	// A vertex joins a clique only as it loses a neighbour or another clique, so neither list outgrows its room.
	room := make([]int32, 2*size)
	for k, v := range vertices {
		most := len(s.Neighbours(v))
		e.neighbours[k], e.cliques[k], room = room[:0:most], room[most:most:2*most], room[2*most:]
		for _, other := range s.Neighbours(v) {
			if s.mark[other] == s.open {
				e.neighbours[k] = append(e.neighbours[k], s.place[other])
			}
		}
		e.degree[k] = int32(len(e.neighbours[k]))
	}
	return e
}

// eliminate takes a vertex out, and returns its clique.
func (e *elimination) eliminate(pivot int32) []int32 {
	stamp := pivot + 1
	clique := append(make([]int32, 0, e.degree[pivot]), e.neighbours[pivot]...)
	e.seen[pivot] = stamp
	for _, k := range clique {
		e.seen[k] = stamp
	}
	for _, old := range e.cliques[pivot] {
		for _, k := range e.members[old] {
			if e.seen[k] != stamp {
				e.seen[k], clique = stamp, append(clique, k)
			}
		}
		e.members[old] = nil
	}
	for _, k := range clique {
		for _, other := range e.cliques[k] {
			if e.seen[other] != stamp {
				e.seen[other], e.outside[other] = stamp, int32(len(e.members[other]))
			}
			e.outside[other]--
		}
	}
	for _, k := range clique {
		e.neighbours[k] = slices.DeleteFunc(e.neighbours[k], func(other int32) bool { return e.seen[other] == stamp })
		degree, kept := int32(len(e.neighbours[k])+len(clique)-1), e.cliques[k][:0]
		for _, other := range e.cliques[k] {
			if e.outside[other] > 0 { // else the new clique holds it
				degree, kept = degree+e.outside[other], append(kept, other)
			}
		}
		e.degree[k], e.cliques[k] = degree, append(kept, pivot)
	}
	e.members[pivot], e.entries = clique, e.entries+len(clique)
	return clique
}
