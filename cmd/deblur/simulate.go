package main

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"

	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/machine"
	"example.com/carom/imageio"
	"example.com/carom/internal/atomicfile"
)

type simulateCommand struct {
	Sharp string `arg:"" help:"The sharp picture."`
	blurFlags
	Sigma  float64 `required:"" placeholder:"S" help:"The noise's standard deviation, in the picture's units. It may be 0."`
	Output string  `short:"o" required:"" placeholder:"FILE" help:"The blurred picture: .png, or .npy, .tif or .fits for values that are not rounded."`
	Seed   uint64  `default:"1" help:"The seed of the noise."`
	Quiet  bool    `short:"q" help:"No summary."`
}

func (s *simulateCommand) extension() string { return strings.ToLower(filepath.Ext(s.Output)) }

func (s *simulateCommand) Run(c *console) error {
	write := folder.Writers[s.extension()]
	switch {
	case !(s.Sigma >= 0) || math.IsInf(s.Sigma, 1):
		return usagef("--sigma must be zero or a positive number, not %v", s.Sigma)
	case write == nil:
		return usagef("the name %s must end in .png, .npy, .tif or .fits", s.Output)
	case folder.SameFile(s.Output, s.Sharp) || folder.SameFile(s.Output, s.PSF):
		return fmt.Errorf("%s would replace an input: choose another name", s.Output)
	}
	psfs, doubts, err := s.readPSF()
	if err != nil {
		return err
	}
	m, err := readImage(s.Sharp, "--page", s.Page, affordSimulation)
	if err != nil {
		return err
	}
	c.warn(doubts...)
	rounded := s.extension() == ".png"
	if rounded && m.Depth == 0 {
		return usagef("%s is not of 8 or 16 bits, so a PNG cannot keep its units: write a .npy", s.Sharp)
	}
	noise, kernel := rand.New(rand.NewPCG(s.Seed, 0)), kernelFor(len(m.Channels), psfs)
	for i, sharp := range m.Channels {
		psf, err := blur.NewPSF(kernel.Channels[i%len(kernel.Channels)])
		if err == nil {
			m.Channels[i], err = psf.Simulate(sharp, s.Boundary, s.Sigma, noise)
		}
		if err != nil {
			return err
		}
	}
	if err := atomicfile.Write(s.Output, func(w io.Writer) error { return write(w, m) }); err != nil {
		return err
	}
	if rounded {
		s.warnOfRounding(c, m)
	}
	if rows, cols := m.Dims(); !s.Quiet {
		fmt.Fprintf(c.out, "Wrote %s, %d×%d.\n", s.Output, rows, cols)
	}
	return nil
}

func affordSimulation(s imageio.Shape) error {
	const bytesPerValue = 32
	if need, room := float64(s.Rows*s.Cols)*float64(s.Channels)*bytesPerValue+machine.Overhead, float64(machine.Memory()); need > room {
		return fmt.Errorf("it needs about %s of memory, and %s is available: crop it", machine.Bytes(need), machine.Bytes(room))
	}
	return nil
}

func (s *simulateCommand) warnOfRounding(c *console, m *imageio.Image) {
	if total := math.Sqrt(s.Sigma*s.Sigma + 1.0/12); total > 1.02*s.Sigma {
		c.warn(fmt.Sprintf("rounding to %d bits raises the noise from %.3g to %.3g: use that as --sigma, or write a .npy",
			m.Depth, s.Sigma, total))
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
