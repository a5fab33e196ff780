package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A simulation makes data of about the size and kind of each model's public ones.
type simulation struct {
	data
	rng *rand.Rand
}

func simulate(m *model) *data {
	s := &simulation{rng: rand.New(rand.NewPCG(1, 1))}
	m.simulate(s)
	return &s.data
}

func (s *simulation) normal(mean, sd float64) float64 { return mean + sd*s.rng.NormFloat64() }

func (s *simulation) poisson(logMean float64) float64 {
	return distuv.Poisson{Lambda: math.Exp(logMean), Src: s.rng}.Rand()
}

func (s *simulation) schools() {
	for j := range 8 {
		sigma := 9 + float64(j)
		s.Y, s.Sigma = append(s.Y, s.normal(s.normal(5, 4), sigma)), append(s.Sigma, sigma)
	}
}

func (s *simulation) kidiq() {
	for range 400 {
		iq := s.normal(100, 15)
		s.MomIQ, s.KidScore = append(s.MomIQ, iq), append(s.KidScore, s.normal(26+0.6*iq, 18))
	}
}

func (s *simulation) radon() {
	s.J = 80
	for county := 1; county <= s.J; county++ {
		level := s.normal(1.5, 0.3)
		for range 1 + int(10*s.rng.ExpFloat64()) {
			floor := float64(s.rng.IntN(6) / 5)
			s.County, s.Floor, s.LogRadon = append(s.County, county), append(s.Floor, floor), append(s.LogRadon, s.normal(level-0.7*floor, 0.7))
		}
	}
}

func (s *simulation) glmm() {
	for i := range 40 {
		year := (float64(i) - 19.5) / 11.7
		s.Year, s.C = append(s.Year, year), append(s.C, s.poisson(s.normal(4.3+1.2*year-0.2*year*year*year, 0.05)))
	}
}

func (s *simulation) nile() {
	for level := 1000.0; len(s.Y) < 100; level = s.normal(level, 40) {
		s.Y = append(s.Y, s.normal(level, 120))
	}
}

func (s *simulation) lasso() {
	beta := []float64{0, -200, 500, 300, 0, 0, -150, 0, 500, 0}
	for range 400 {
		row, common := make([]float64, len(beta)), s.normal(0, 0.03)
		for k := range row {
			row[k] = s.normal(common, 0.04)
		}
		s.X, s.Y = append(s.X, row), append(s.Y, s.normal(floats.Dot(row, beta), 54))
	}
	floats.AddConst(-stat.Mean(s.Y, nil), s.Y)
}

// hills is smooth across a square grid, with a cliff.
func hills(cell, side int) float64 {
	x, y := float64(cell%side)/float64(side), float64(cell/side)/float64(side)
	return 0.6*math.Sin(7*x)*math.Cos(5*y) + math.Floor(x+y)/2
}

func (s *simulation) traffic() {
	const side = 30
	s.ScalingFactor = 0.8
	for i := range side * side {
		people := math.Round(1000 + 3000*s.rng.ExpFloat64())
		s.E, s.Y = append(s.E, people), append(s.Y, s.poisson(s.normal(math.Log(people)-6.5+hills(i, side), 0.3)))
	}
	for i, j := range edges(side * side) {
		s.Node1, s.Node2 = append(s.Node1, i+1), append(s.Node2, j+1)
	}
}

func (s *simulation) field() {
	const side = 100
	for i := range side * side {
		level := 0.5 + hills(i, side)
		s.Y, s.Counts = append(s.Y, s.normal(level, 0.5)), append(s.Counts, s.poisson(level))
	}
}
