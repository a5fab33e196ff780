package restore

import (
	"testing"

	"example.com/carom/blur"
	"example.com/carom/hmc"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
)

func TestAStepIsUndoneInTheChannelsThatHadFinishedIt(t *testing.T) {
	p := testkit.Must(imaging.New(testkit.Scene(24, 28, testkit.RoughPSF(3, 3), blur.Free, 2, 0.1)))
	testkit.Interrupt(t, channels{hmc.Sampler{Model: p}, lbps.Sampler{Model: p}, hmc.Sampler{Model: p}}, 2)
}
