package folder

import (
	"cmp"
	"slices"

	"example.com/carom/imageio"
	"example.com/carom/restore"
)

// A Map is a number of the model that varies over the picture.
type Map struct {
	Name MapName `json:"name"`
	// File is where it came from, unless it was estimated. Form is what that held, if it was errors of another form.
	File string  `json:"file,omitzero"`
	Form MapName `json:"form,omitzero"`
}

// Flag returns the one that gave the file.
func (m Map) Flag() MapName { return cmp.Or(m.Form, m.Name) }

// A MapName is also that of the flag that gives the number, if there is one.
type MapName string

// The maps. A fit has no variances or inverse variances.
const (
	SigmaMap           MapName = "sigma"
	VarianceMap        MapName = "variance"
	InverseVarianceMap MapName = "inverse-variance"
	ExposureMap        MapName = "exposure"
	ReadNoiseMap       MapName = "read-noise"
	BackgroundMap      MapName = "background"
	AlphaMap           MapName = "alpha"
	BetaMap            MapName = "beta"
	L1Map              MapName = "l1"
	EdgeDownMap        MapName = "edge_down"
	EdgeAcrossMap      MapName = "edge_across"
)

// PriorMaps are in the results' shape. The rest of FitMaps are in the observations'.
var (
	PriorMaps = []MapName{AlphaMap, BetaMap, L1Map, EdgeDownMap, EdgeAcrossMap}
	FitMaps   = append([]MapName{SigmaMap, ExposureMap, ReadNoiseMap, BackgroundMap}, PriorMaps...)
)

// OfPrior reports whether the map is one of PriorMaps.
func (n MapName) OfPrior() bool { return slices.Contains(PriorMaps, n) }

// In returns the field of that name.
func (n MapName) In(m *restore.Maps) **imageio.Image {
	return map[MapName]**imageio.Image{
		SigmaMap: &m.Sigma, VarianceMap: &m.Variance, InverseVarianceMap: &m.InverseVariance,
		ExposureMap: &m.Exposure, ReadNoiseMap: &m.ReadNoise, BackgroundMap: &m.Background,
		AlphaMap: &m.Alpha, BetaMap: &m.Beta, L1Map: &m.L1, EdgeDownMap: &m.EdgeDown, EdgeAcrossMap: &m.EdgeAcross,
	}[n]
}

// Map returns the first of that name, if there is one.
func (m *Fitted) Map(name MapName) (Map, bool) {
	if k := slices.IndexFunc(m.Maps, func(m Map) bool { return m.Name == name }); k >= 0 {
		return m.Maps[k], true
	}
	return Map{Name: name}, false
}

// BinOf returns how much finer than the observations a map is.
func (m *Fitted) BinOf(name MapName) int {
	if name.OfPrior() {
		return m.Bin()
	}
	return 1
}
