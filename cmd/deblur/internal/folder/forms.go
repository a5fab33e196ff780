package folder

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
)

// forms match the two ends of deblur's files, read as Latin-1, by name or else by extension. Other
// programs write the same formats differently, so a file that one of them has saved again does not match.
var forms = map[string]string{
	".npy":  `\x93NUMPY\x01\x00..\{'descr': '<f[48]', 'fortran_order': False, 'shape': \([\d, ]+,\), \}.*`,
	".png":  `\x89PNG\r\n\x1a\n.{4}IHDR.{21}(IDAT\x78\x01|sRGB.{9}IDAT\x78\x01|iCCPICC profile\x00\x00\x78\x9c).*IEND.{4}`,
	".tif":  `II\*\x00(.{4}Carom\x00|\x1c\x00{3}( \x00){3}(\x03\x00){3}).*`,
	".fits": `SIMPLE  = +T +BITPIX  = +-64 +(NAXIS[ \d]  = +\d+ +)+[A-Z].*`,
	".html": `<!doctype html>\n.*<title>deblur: .*</html>\n`,
	".json": `\{\n "format": \d+,\n( "version": "[^"]*",\n)? "command": "deblur .*\n\}\n`,

	PhotometryName:      `(\xef\xbb\xbf)?` + photometryHeader + `(` + volumeColumns + `)?\n".*`,
	"compare.csv":       `sampler,seconds,mse,ssim,sd_error\n.*`,
	"compare_table.csv": `sampler,exact,seconds,mse,ssim,sd_error,mean_draws_per_second,.*`,
	"compare_mse.png":   plotForm,
	"compare_ssim.png":  plotForm,
	"compare_sd.png":    plotForm,
}

// plotForm is a PNG of 672×432 pixels with no metadata.
const plotForm = `\x89PNG\r\n\x1a\n.{4}IHDR\x00\x00\x02\xa0\x00\x00\x01\xb0.{13}IDAT.*IEND.{4}`

func hasForm(path string) bool {
	form, known := forms[filepath.Base(path)]
	if !known {
		form, known = forms[filepath.Ext(path)]
	}
	var latin1 []rune
	for _, b := range ends(path) {
		latin1 = append(latin1, rune(b))
	}
	return known && regexp.MustCompile(`(?s)\A`+form+`\z`).MatchString(string(latin1))
}

// ends returns a regular file without its middle, or else nil.
func ends(path string) []byte {
	const length = 1024
	info, err := os.Lstat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	first, last := io.NewSectionReader(file, 0, length), io.NewSectionReader(file, max(length, info.Size()-length), length)
	text, _ := io.ReadAll(io.MultiReader(first, last)) // a part has no known form
	return text
}
