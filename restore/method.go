package restore

import (
	"fmt"

	"example.com/carom/chain"
	"example.com/carom/hmc"
	"example.com/carom/imaging"
	"example.com/carom/internal/problem"
	"example.com/carom/lbps"
	"example.com/carom/prox/langevin"
	"example.com/carom/zigzag"
)

// A Sampler is named as its package or its type is.
type Sampler string

const (
	// Auto, or no name, takes whichever of LBPS and HMC should be the faster.
	Auto Sampler = "auto"

	// These are exact. ZigZag refuses positive pixels.

	LBPS   Sampler = "lbps"
	HMC    Sampler = "hmc"
	ZigZag Sampler = "zigzag"
	PMALA  Sampler = "pmala"

	// These are the approximate samplers of package langevin.

	MYULA  Sampler = "myula"
	MYUULA Sampler = "myuula"
	SKROCK Sampler = "skrock"

	// Mode draws nothing, and finds the most probable picture.
	Mode Sampler = "map"
	// Quick draws nothing either, and stops at the fit's First picture. Its intervals are those of a Gaussian.
	Quick Sampler = "quick"
)

// A Method is a sampler and its settings, which are as in its own package. Zero
// leaves a setting to the problem, and a sampler ignores those that it does not have.
type Method struct {
	Sampler  Sampler          `json:"sampler"`
	Tile     int              `json:"tile"`
	Block    int              `json:"block"`
	Lambda   float64          `json:"lambda"`
	Step     float64          `json:"step"`
	Stages   int              `json:"stages"`
	Controls imaging.Controls `json:"-"`
}

// chosen replaces Auto.
func (m Method) chosen(p problem.Posterior) Sampler {
	switch {
	case m.Sampler != Auto && m.Sampler != "":
		return m.Sampler
	case m.Tile == 0 && m.Block == 0 && p.SuitsHMC():
		return HMC
	}
	return LBPS
}

// of returns the sampler of some colours, whose draws list the pixels by channel, plane, row and column.
func (m Method) of(colours []problem.Posterior) (chain.Sampler, error) {
	var all channels
	for _, p := range colours {
		sampler, known := map[Sampler]chain.Sampler{
			LBPS:   lbps.Sampler{Model: p, Tile: m.Tile, Block: m.Block},
			HMC:    hmc.Sampler{Model: p},
			ZigZag: zigzag.Sampler{Model: p, Tile: m.Tile},
			PMALA:  langevin.PMALA{Model: p, Lambda: m.Lambda, Step: m.Step},
			MYULA:  langevin.MYULA{Model: p, Lambda: m.Lambda, Step: m.Step},
			MYUULA: langevin.MYUULA{Model: p, Lambda: m.Lambda, Step: m.Step},
			SKROCK: langevin.SKROCK{Model: p, Lambda: m.Lambda, Step: m.Step, Stages: m.Stages},
		}[m.Sampler]
		if !known {
			return nil, fmt.Errorf("there is no sampler %q", m.Sampler)
		}
		all = append(all, sampler)
	}
	if len(all) == 1 {
		return all[0], nil
	}
	return all, nil
}

// posteriors returns one for each colour of a fit that is not Pending.
func (f *Fit) posteriors(controls imaging.Controls) (colours []problem.Posterior, _ error) {
	problems, err := f.problems()
	for c, p := range problems {
		p.Controls = int(controls)
		posterior, err := p.Posterior()
		if err != nil {
			return nil, f.inChannel(c, err)
		}
		colours = append(colours, posterior)
	}
	return colours, err
}
