// Baseline prints, as JSON, what local BPS or Metropolis gives with default settings on one of the fields, written from
// ready factors. It uses only the API of v0.1.0, so that compare.py can build it against that release too.
//
//	baseline FIELD.json lbps|metropolis field-poisson|field-laplace
package main

import (
	"context"
	"encoding/json"
	"log"
	"math"
	"os"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/lbps"
	"example.com/carom/metropolis"
)

func main() {
	if len(os.Args) != 4 {
		log.Fatal("usage: baseline FIELD.json lbps|metropolis field-poisson|field-laplace")
	}
	var file struct{ Data struct{ Counts, Y []float64 } }
	text, err := os.ReadFile(os.Args[1])
	if err == nil {
		err = json.Unmarshal(text, &file)
	}
	if err != nil {
		log.Fatal(err)
	}
	g := new(factorgraph.Graph)
	x, side := g.Variables(len(file.Data.Y)), int(math.Sqrt(float64(len(file.Data.Y))))
	for i := range x {
		var own, edge factorgraph.Factor = factor.Gaussian{Mean: file.Data.Y[i], SD: 0.5}, factor.Laplace{Scale: 0.3}
		if os.Args[3] == "field-poisson" {
			own, edge = factor.Poisson{Count: file.Data.Counts[i]}, factor.Gaussian{SD: 0.5}
		}
		g.Add(own, x[i])
		if i%side > 0 {
			g.Add(edge, x[i].Minus(x[i-1]))
		}
		if i >= side {
			g.Add(edge, x[i].Minus(x[i-side]))
		}
	}
	var sampler chain.Sampler = lbps.Sampler{Model: g}
	if os.Args[2] == "metropolis" {
		sampler = metropolis.Sampler{Model: g}
	}
	result, err := chain.Run(context.Background(), sampler, chain.Settings{Workers: 1})
	if err == nil {
		err = json.NewEncoder(os.Stdout).Encode(map[string]any{"pooled_ess": result.PooledESS, "mean": result.Mean, "mcse": result.MCSE})
	}
	if err != nil {
		log.Fatal(err)
	}
}
