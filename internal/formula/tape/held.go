package tape

import "example.com/carom/internal/formula/symbolic"

// held works out what depends only on the variables that a tape does not move. Each such quantity has a slot.
type held struct {
	variables, variableSlots []int32
	steps                    []step
	slots                    []float64

	// coefficients are the tape's weights, offsets and costs. Those that have recipes begin from their bases.
	coefficients   []float64
	bases, recipes []recipe
}

// A step fills a slot. Its node's forms are sums of earlier slots.
type step struct {
	symbolic.Node
	slot int32
}

// A recipe adds a multiple of a slot to a coefficient.
type recipe struct {
	coefficient, slot int32
	weight            float64
}

// unit is the slot that holds 1.
const unit = 0

func (h *held) newSlot() int32 {
	h.slots = append(h.slots, 1)
	return int32(len(h.slots) - 1)
}

func (h *held) addVariable(variable int32) int32 {
	slot := h.newSlot()
	h.variables, h.variableSlots = append(h.variables, variable), append(h.variableSlots, slot)
	return slot
}

func (h *held) addStep(n symbolic.Node) int32 {
	slot := h.newSlot()
	h.steps = append(h.steps, step{n, slot})
	return slot
}

// product returns a slot for the product of two.
func (h *held) product(a, b int32) int32 {
	if a == unit || b == unit {
		return a + b
	}
	of := func(slot int32) symbolic.Form { return symbolic.Form{Terms: []symbolic.Term{{Node: slot, Weight: 1}}} }
	return h.addStep(symbolic.Node{Function: symbolic.Function{Op: symbolic.Product}, A: of(a), B: of(b)})
}

// add makes a multiple of a slot a part of a coefficient.
func (h *held) add(coefficient int, slot int32, weight float64) {
	if slot == unit {
		h.coefficients[coefficient] += weight
	} else {
		h.recipes = append(h.recipes, recipe{int32(coefficient), slot, weight})
	}
}

// seal follows the last add.
func (h *held) seal() {
	for k, r := range h.recipes {
		if k == 0 || r.coefficient != h.recipes[k-1].coefficient {
			h.bases = append(h.bases, recipe{r.coefficient, unit, h.coefficients[r.coefficient]})
		}
	}
}

func (h *held) load(x []float64) {
	slots := h.slots
	for k, variable := range h.variables {
		slots[h.variableSlots[k]] = x[variable]
	}
	for k := range h.steps {
		s := &h.steps[k]
		switch a := s.A.Value(slots); s.Op {
		case symbolic.Product, symbolic.Hypot:
			slots[s.slot], _, _ = s.Op.Of(a, s.B.Value(slots))
		case symbolic.Square:
			slots[s.slot] = a * a
		default:
			slots[s.slot], _ = s.At(a)
		}
	}
	for _, r := range h.bases {
		h.coefficients[r.coefficient] = r.weight
	}
	for _, r := range h.recipes {
		h.coefficients[r.coefficient] += r.weight * slots[r.slot]
	}
}
