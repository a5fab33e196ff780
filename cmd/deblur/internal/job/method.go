package job

import (
	"slices"

	"example.com/carom/chain"
	"example.com/carom/hmc"
	"example.com/carom/imaging"
	"example.com/carom/lbps"
	"example.com/carom/prox/langevin"
	"example.com/carom/zigzag"
)

// A SamplerName is a value of --sampler.
type SamplerName string

// The samplers, and the search for the mode.
const (
	Auto   SamplerName = "auto" // until the job has chosen
	LBPS   SamplerName = "lbps"
	HMC    SamplerName = "hmc"
	ZigZag SamplerName = "zigzag"
	MYULA  SamplerName = "myula"
	MYUULA SamplerName = "myuula"
	SKROCK SamplerName = "skrock"
	PMALA  SamplerName = "pmala"
	Mode   SamplerName = "map"
)

// Samplers lists all but Auto and Mode.
var Samplers = []SamplerName{LBPS, HMC, ZigZag, MYULA, MYUULA, SKROCK, PMALA}

// A Switch is a value of --controls.
type Switch string

var controls = map[Switch]imaging.Controls{
	"auto": imaging.DefaultControls,
	"on":   imaging.WithControls,
	"off":  imaging.WithoutControls,
}

// A Method is a sampler and its settings. Zero leaves a setting to the problem, and
// a sampler ignores those that it does not have.
type Method struct {
	Sampler  SamplerName `json:"sampler"`
	Tile     int         `json:"tile"`
	Block    int         `json:"block"`
	Lambda   float64     `json:"lambda"`
	Step     float64     `json:"step"`
	Stages   int         `json:"stages"`
	Controls Switch      `json:"controls"`
}

func (m Method) of(p *imaging.Posterior) chain.Sampler {
	switch m.Sampler {
	case HMC:
		return hmc.Sampler{Model: p}
	case ZigZag:
		return zigzag.Sampler{Model: p, Tile: m.Tile}
	case MYULA:
		return langevin.MYULA{Model: p, Lambda: m.Lambda, Step: m.Step}
	case MYUULA:
		return langevin.MYUULA{Model: p, Lambda: m.Lambda, Step: m.Step}
	case SKROCK:
		return langevin.SKROCK{Model: p, Lambda: m.Lambda, Step: m.Step, Stages: m.Stages}
	case PMALA:
		return langevin.PMALA{Model: p, Lambda: m.Lambda, Step: m.Step}
	}
	return lbps.Sampler{Model: p, Tile: m.Tile, Block: m.Block}
}

func (j *Job) posteriors() (posteriors []*imaging.Posterior, _ error) {
	problems, err := j.problems()
	if err != nil {
		return nil, err
	}
	for c, problem := range problems {
		posterior, err := imaging.New(problem)
		if err != nil {
			return nil, j.locate(err, c)
		}
		posteriors = append(posteriors, posterior)
	}
	return posteriors, nil
}

// choose replaces Auto by the exact sampler that should be the faster.
func (j *Job) choose(posteriors []*imaging.Posterior) {
	if j.Sampler != Auto {
		return
	}
	j.Sampler = LBPS
	if j.Tile == 0 && j.Block == 0 && posteriors[0].SuitsHMC() {
		j.Sampler = HMC
	}
}

// Contenders returns the samplers that serve the job, once its weights are known, with HMC only if it suits.
func (j *Job) Contenders() ([]SamplerName, error) {
	posteriors, err := j.posteriors()
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(slices.Clone(Samplers), func(name SamplerName) bool {
		return name == ZigZag && j.Positive || name == HMC && !posteriors[0].SuitsHMC()
	}), nil
}

// NewSampler returns the job's sampler, once its weights are known. Its draws list
// the pixels by channel, row and column.
func (j *Job) NewSampler() (chain.Sampler, error) {
	posteriors, err := j.posteriors()
	if err != nil {
		return nil, err
	}
	j.choose(posteriors)
	var all channels
	for _, posterior := range posteriors {
		all = append(all, j.of(posterior))
	}
	if len(all) == 1 {
		return all[0], nil
	}
	return all, nil
}
