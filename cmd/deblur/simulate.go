package main

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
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
	m, err := readImage(s.Sharp, "--page", s.Page, s.affordReading)
	if err != nil {
		return err
	}
	c.warn(doubts...)
	rounded := s.extension() == ".png"
	if rounded && m.Depth == 0 {
		return usagef("%s is not of 8 or 16 bits, so a PNG cannot keep its units: write a .npy", s.Sharp)
	}
	if err := s.degrade(m, psfs); err != nil {
		return err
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

// degrade blurs a picture and adds the noise, a channel at a time.
func (s *simulateCommand) degrade(m *imageio.Image, psfs []*blur.PSF) error {
	noise, kernel := rand.New(rand.NewPCG(s.Seed, 0)), kernelFor(len(m.Channels), psfs)
	// What the reader has freed may lie in pieces too small to use, so the room is measured again.
	if err := affordValues(folder.ShapeOf(m), blurringBytes, 0); err != nil {
		return fmt.Errorf("%s: %w", s.Sharp, err)
	}
	for i, sharp := range m.Channels {
		psf, err := blur.NewPSF(kernel.Channels[i%len(kernel.Channels)])
		if err == nil {
			m.Channels[i], err = psf.Apply(sharp, s.Boundary)
		}
		if err != nil {
			return err
		}
		values := m.Channels[i].RawMatrix().Data
		for k := range values {
			values[k] += s.Sigma * noise.NormFloat64()
		}
	}
	return nil
}

// Bytes for each value. Reading may hold it as a float, and over three times as it is unpacked. Blurring takes a copy and a result.
const readingBytes, blurringBytes = 36, 16

// affordReading allows for the file itself too, which may be one compressed piece.
func (s *simulateCommand) affordReading(shape imageio.Shape) error {
	var size int64
	if info, err := os.Stat(s.Sharp); err == nil {
		size = info.Size()
	}
	return affordValues(shape, readingBytes, size)
}

func affordValues(s imageio.Shape, bytesEach float64, more int64) error {
	need := float64(s.Rows*s.Cols)*float64(s.Channels)*bytesEach + float64(more) + machine.Overhead
	if room := float64(machine.Memory()); need > room {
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
