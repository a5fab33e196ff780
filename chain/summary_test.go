package chain_test

import (
	"strings"
	"testing"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
)

func TestTablesUseTheNames(t *testing.T) {
	g := new(factorgraph.Graph)
	for _, x := range append(g.Reals("μ", 2), g.Real("μ, again"), g.Variable(0)) {
		g.Add(factor.Gaussian{Mean: 5000, SD: 2000}, x)
	}
	r := testkit.Must(chain.Run(t.Context(), lbps.Sampler{Model: g}, chain.Settings{Draws: 20, SaveDraws: 2}))
	var csv, summary strings.Builder
	if err := r.WriteCSV(&csv); err != nil || !strings.HasPrefix(csv.String(), `.chain,.iteration,.draw,μ[1],μ[2],"μ, again",variable 3`+"\n") {
		t.Errorf("the CSV is %q, with the error %v", csv.String(), err)
	}
	if err := r.WriteSummary(&summary, "μ"); err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(summary.String(), "\n")
	if row := strings.Fields(lines[2]); row[0] != "μ[2]" || len(row) != 9 || strings.Contains(row[1], ".") ||
		len([]rune(lines[2])) != len(lines[0]) || !strings.HasPrefix(lines[3], "Warning: the run is too short") {
		t.Errorf("the summary is\n%s", summary.String())
	}
	if err := r.WriteSummary(&summary, "mu"); err == nil {
		t.Error("an unknown name was taken")
	}
}
