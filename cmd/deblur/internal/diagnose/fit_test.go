package diagnose_test

import (
	"strings"
	"testing"

	"example.com/carom/cmd/deblur/internal/diagnose"
	"example.com/carom/internal/testkit"
)

func TestALocalMisfitIsNotBlamedOnSigma(t *testing.T) {
	residuals := testkit.Noise(80, 80, 1)
	residuals.Set(30, 50, 2000)
	residuals.Set(30, 51, 900)
	if got := diagnose.Fit(residuals); !strings.Contains(got, "row 30, column 50: use --drop-outliers") {
		t.Errorf("got %q", got)
	}
}
