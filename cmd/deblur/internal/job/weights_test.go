package job

import (
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
)

func TestASpentTimeIsStillALimitOnEstimates(t *testing.T) {
	j := &Job{
		Observed: &imageio.Image{Channels: []*mat.Dense{testkit.Noise(20, 20, 1), testkit.Noise(20, 20, 2), testkit.Noise(20, 20, 3)}},
		Kernel:   &imageio.Image{Channels: []*mat.Dense{mat.NewDense(1, 1, []float64{1})}},
	}
	if err := j.Estimate(t.Context(), imaging.Effort{Time: time.Nanosecond}); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(strings.Join(j.Warnings, ""), "the time ran out") {
		t.Errorf("the warnings are %q", j.Warnings)
	}
}
