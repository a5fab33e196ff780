package folder

import "fmt"

// ComparisonNames are the files of deblur compare.
var ComparisonNames = []string{"compare.csv", "compare_table.csv", "compare_mse.png", "compare_ssim.png", "compare_sd.png"}

// arrays are the results that --format applies to.
var arrays = []string{"mean", "sd", "lower", "upper", "mcse"}

// ResultNames returns the files that a search for the mode, or else a sampler, leaves in every format of folder.
func ResultNames(mode bool, extensions []string, scales []int, draws bool) []string {
	names, stems := []string{SummaryName, "map.png"}, []string{"map"}
	if !mode {
		names, stems = []string{SummaryName, "mean.png", "sd.png", "rhat.npy", "report.html"}, arrays
		for _, side := range scales {
			names = append(names, fmt.Sprintf("mean_%d.npy", side), fmt.Sprintf("lower_%d.npy", side), fmt.Sprintf("upper_%d.npy", side))
		}
		if draws {
			names = append(names, "draws.npy")
		}
	}
	for _, stem := range stems {
		for _, extension := range append([]string{".npy"}, extensions...) {
			names = append(names, stem+extension)
		}
	}
	return names
}
