package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/carom/examples/internal/show"
)

type dataset struct {
	genes, classes []string
	labels         []bool     // whether a patient is of the second class
	levels         *mat.Dense // by patient and gene, each gene standardised
}

func load(path string) (d dataset, err error) {
	if path == "" {
		d = simulate()
	} else if d, err = read(path); err != nil {
		return d, err
	}
	for gene := range d.genes {
		column := mat.Col(nil, gene, d.levels)
		mean, sd := stat.MeanStdDev(column, nil)
		for patient, level := range column {
			d.levels.Set(patient, gene, (level-mean)/cmp.Or(sd, 1))
		}
	}
	return d, nil
}

func read(path string) (d dataset, err error) {
	header, rows, err := show.ReadCSV(path)
	if err != nil {
		return d, err
	}
	if len(header) < 3 {
		return d, fmt.Errorf("%s needs a name, a label and at least one gene in each row", path)
	}
	d.genes, d.levels = header[2:], mat.NewDense(len(rows), len(header)-2, nil)
	for patient, row := range rows {
		if !slices.Contains(d.classes, row[1]) {
			d.classes = append(d.classes, row[1])
		}
		levels, err := show.Numbers(row[2:]...)
		if err != nil {
			return d, fmt.Errorf("%s, row %d: %w", path, patient+2, err)
		}
		d.levels.SetRow(patient, levels)
		d.labels = append(d.labels, row[1] != d.classes[0])
	}
	if len(d.classes) != 2 {
		return d, fmt.Errorf("%s has %d different labels in its second column, and needs two", path, len(d.classes))
	}
	return d, nil
}

func simulate() dataset {
	const patients, genes = 72, 300
	fmt.Printf("No file was given, so the data are simulated: of %d genes, only the first three matter.\n", genes)
	rng := rand.New(rand.NewPCG(1, 1))
	d := dataset{classes: []string{"well", "ill"}, levels: mat.NewDense(patients, genes, nil)}
	d.levels.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, d.levels)
	for gene := range genes {
		d.genes = append(d.genes, fmt.Sprint("gene", gene+1))
	}
	for patient := range patients {
		level := d.levels.RawRowView(patient)
		d.labels = append(d.labels, level[0]-level[1]+level[2] > 0.3*rng.NormFloat64())
	}
	return d
}
