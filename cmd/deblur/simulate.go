package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/internal/atomicfile"
	"example.com/carom/internal/fitsheader"
	"example.com/carom/internal/footprint"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/simulate"
	"example.com/carom/restore"
)

type simulateCommand struct {
	Sharp string `arg:"" help:"The sharp picture."`
	blurFlags
	Sigma level `placeholder:"S" help:"Unless the noise is of photons, its standard deviation in the picture's units: a number, which may be 0, or a map."`
	sensorFlags
	Output string `short:"o" required:"" placeholder:"FILE" help:"The blurred picture: .png, or .npy, .tif or .fits for values that are not rounded."`
	Seed   uint64 `default:"1" help:"The seed of the noise."`
	Quiet  bool   `short:"q" help:"No summary."`
}

func (s *simulateCommand) extension() string { return strings.ToLower(filepath.Ext(s.Output)) }

func (s *simulateCommand) Run(c *console) error {
	write := folder.Writers[s.extension()]
	switch {
	case s.photons() == (s.Sigma != level{}):
		return usagef("give either --sigma or --noise poisson")
	case s.Sigma.auto || s.Sigma.number < 0:
		return usagef("--sigma must be zero, a positive number or a map")
	case s.Gain.auto || s.Offset.auto:
		return usagef("a simulation has no noise to estimate from: give --gain and --offset numbers")
	case s.Volume && s.extension() == ".png":
		return usagef("a PNG cannot hold a volume: write a .tif, .fits or .npy")
	case write == nil:
		return usagef("the name %s must end in .png, .npy, .tif or .fits", s.Output)
	case slices.ContainsFunc([]string{s.Sharp, s.PSF, s.Sigma.file, s.Background.file, s.ReadNoise.file, string(s.Exposure)}, func(input string) bool { return folder.SameFile(s.Output, input) }):
		return fmt.Errorf("%s would replace an input: choose another name", s.Output)
	}
	set, err := s.readPSF(sampling{path: s.Sharp, volume: s.Volume})
	if err != nil {
		return err
	}
	m, err := readImage(s.Sharp, "--page", s.Reading.asVolume(s.Volume), s.affordReading)
	if err != nil {
		return err
	}
	m.Metadata.Voxel = s.Voxel.over(m.Metadata.Voxel)
	c.warn(set.Doubts...)
	rounded := s.extension() == ".png"
	if rounded && m.Depth == 0 {
		return usagef("%s is not of 8 or 16 bits, so a PNG cannot keep its units: write a .npy", s.Sharp)
	}
	encoding, err := s.Gamma.of(m)
	if err != nil {
		return err
	}
	if m = encoding.Decode(m); encoding == (restore.Gamma{}) { // the blur is then of the stored values, which no profile describes
		m.Metadata.Profile, m.Metadata.Encoded = nil, false
	}
	// What the reader has freed may lie in pieces too small to use, so the room is measured again.
	if err := affordValues(picture.ShapeOf(m), footprint.Blurring, 0); err != nil {
		return fmt.Errorf("%s: %w", s.Sharp, err)
	}
	optics := simulate.Optics{PSF: picture.Kernel(len(m.Channels), set.PSFs), Boundary: s.Boundary, Bin: max(1, int(s.Upsample))}
	m.Metadata = folder.Regridded(m.Metadata, optics.Grid())
	if err := optics.Blur(m); err != nil {
		return err
	}
	if m, err = s.observe(m, encoding); err != nil {
		return err
	}
	if err := atomicfile.Write(s.Output, func(w io.Writer) error { return write(w, m) }); err != nil {
		return err
	}
	if rounded {
		s.warnOfRounding(c, m)
	}
	if !s.Quiet {
		c.say(set.Notes)
		fmt.Fprintf(c.out, "Wrote %s, %s.\n", s.Output, picture.SizeText(picture.ShapeOf(m)))
	}
	return nil
}

// observe reads the sensor's maps, and records the light.
func (s *simulateCommand) observe(m *imageio.Image, encoding restore.Gamma) (*imageio.Image, error) {
	sd, name, shape := s.Sigma, folder.SigmaMap, picture.ShapeOf(m)
	if s.photons() {
		sd, name = s.ReadNoise, folder.ReadNoiseMap
	}
	sigma, errSigma := sd.values(name, shape, 0)
	background, errBackground := s.Background.values(folder.BackgroundMap, shape, math.Inf(-1))
	exposure, errExposure := level{number: 1, file: string(s.Exposure)}.values(folder.ExposureMap, shape, 0)
	if err := cmp.Or(errSigma, errBackground, errExposure); err != nil {
		return nil, err
	}
	return simulate.Sensor{
		Photons: s.photons(), Gain: cmp.Or(float64(s.Gain.value), 1), Offset: float64(s.Offset.value),
		Sigma: sigma, Background: background, Exposure: exposure, Gamma: encoding, Volume: s.Volume,
	}.Observe(m, s.Seed)
}

// values returns a level's value by channel, row and column. None may be below least.
func (l level) values(name folder.MapName, shape imageio.Shape, least float64) (simulate.Field, error) {
	if l.file == "" {
		return func(_, _, _ int) float64 { return l.number }, nil
	}
	m, err := l.read(name, shape, box.Box{})
	if err != nil {
		return nil, err
	}
	for _, x := range picture.Values(m) {
		if x < least || math.IsNaN(x-x) {
			return nil, fmt.Errorf("the map of %s, %s, holds %g: replace that", name, l.file, x)
		}
	}
	return func(c, i, j int) float64 { return m.Channels[c%len(m.Channels)].At(i, j) }, nil
}

// affordReading allows for the file itself too, which may be one compressed piece.
func (s *simulateCommand) affordReading(shape imageio.Shape) error {
	var size int64
	file, _ := fitsheader.SplitPath(s.Sharp)
	if info, err := os.Stat(file); err == nil {
		size = info.Size()
	}
	return cmp.Or(s.checkPlanes(shape), affordValues(shape, footprint.Reading, size))
}

func (s *simulateCommand) warnOfRounding(c *console, m *imageio.Image) {
	sigma := s.Sigma.number
	if total := math.Sqrt(sigma*sigma + 1.0/12); s.Sigma.isNumber && total > 1.02*sigma {
		c.warn(fmt.Sprintf("rounding to %d bits raises the noise from %.3g to %.3g: use that as --sigma, or write a .npy",
			m.Depth, sigma, total))
	}
	clipped, top := 0, float64(int(1)<<m.Depth-1)
	for _, channel := range m.Channels {
		for _, x := range channel.RawMatrix().Data {
			if x < -0.5 || x > top+0.5 {
				clipped++
			}
		}
	}
	if clipped > 0 {
		c.warn(fmt.Sprintf("%d values were clipped to the range of %d bits: write a .npy to keep them", clipped, m.Depth))
	}
}
