package contest

import (
	"math"
	"testing"

	"example.com/carom/internal/testkit"
)

func TestSSIMAgreesWithScikitImage(t *testing.T) {
	const want = 0.8678489818269821 // structural_similarity(noisy, denoised, data_range=255)
	noisy, denoised := testkit.Denoised()
	if got := ssim(noisy, denoised, 255); math.Abs(got-want) > 1e-10 {
		t.Errorf("got %v", got)
	}
}
