package imageio

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A foreignFormat is one that is not read, but is recognised so as to name a way to convert it.
type foreignFormat struct {
	name, cure string
	// signature matches the file's first bytes, each taken as one character.
	signature *regexp.Regexp
	// suffixes serve if no signature matches, as old versions of some formats have none.
	suffixes string
}

func signature(pattern string) *regexp.Regexp { return regexp.MustCompile(`(?s)^(?:` + pattern + `)`) }

const (
	withBioFormats  = "convert it with Bio-Formats (bfconvert FILE out.ome.tif), or open it in Fiji and save it as TIFF"
	withImageMagick = "convert it to PNG or TIFF, with ImageMagick for example (magick FILE out.tif)"
)

var (
	cameraRaw = foreignFormat{
		"a camera's raw file", "develop it into a linear TIFF, with LibRaw (dcraw_emu -4 -T FILE), dcraw or darktable",
		signature(`II\*\x00.{4}CR\x02|.{4}ftypcrx |II\x1a\x00{3}HEAPCCDR|FUJIFILMCCD-RAW|IIR[OS]\x08\x00|MMOR\x00|IIU\x00|FOVb|\x00MRM`),
		".cr2 .cr3 .nef .arw .dng .raf .orf .rw2 .pef",
	}
	zarr = foreignFormat{
		"a Zarr store", "save one of its arrays as .npy, with Python's zarr and numpy.save",
		signature(`PK\x03\x04.{26}[ -~]*?(\.z(array|group|attrs)|zarr\.json)|\s*\{.*"zarr_format"`), ".zarr",
	}
	foreignFormats = []foreignFormat{
		{"a Zeiss CZI file", withBioFormats, signature(`ZISRAWFILE`), ".czi"},
		{"a Nikon ND2 file", withBioFormats, signature(`\xda\xce\xbe\x0a`), ".nd2"},
		{"a Leica LIF file", withBioFormats, signature(`\x70\x00{3}.{4}\x2a`), ".lif"},
		{"an Olympus or Zeiss file", withBioFormats, signature(`OLYMPUSRAWFORMAT`), ".oir .oib .zvi"},
		{"a DICOM file", withBioFormats, signature(`.{128}DICM`), ".dcm"},
		{"an MRC file", "convert it with IMOD (mrc2tif -s FILE out.tif), or with Python's mrcfile and numpy.save", signature(`.{3}\x00.{204}MAP[ \x00]`), ".mrc .mrcs .rec"},
		{"an HDF5 file", "save one of its datasets as .npy, with Python's h5py and numpy.save. Bio-Formats (bfconvert) converts those of Imaris",
			signature(`\x89HDF\r\n\x1a\n|MATLAB 7\.3 MAT`), ".h5 .hdf5 .ims"},
		{"a MATLAB file", "save one of its arrays as .npy, with scipy.io.loadmat and numpy.save", signature(`MATLAB 5\.0 MAT`), ""},
		{"an XISF file", "save it as FITS, in PixInsight or Siril", signature(`XISF0100`), ".xisf"},
		cameraRaw,
		{"an AVIF picture", withImageMagick, signature(`\x00.{3}ftypavi[fs]`), ".avif"},
		{"a HEIC picture", "convert it with libheif (heif-convert FILE out.png) or ImageMagick", signature(`\x00.{3}ftyp(he[iv][cxms]|m[is]f1)`), ".heic .heif"},
		{"a GIF picture", withImageMagick, signature(`GIF8[79]a`), ""},
		{"a BMP picture", withImageMagick, signature(`BM.{4}\x00{4}`), ""},
		{"a NumPy .npz archive", "unzip it and give one of the .npy files in it, or save one array with numpy.save", signature(`PK\x03\x04.{26}[^\x00]*?\.npy`), ".npz"},
		zarr,
		{"an archive", "it must be unpacked first, and a spreadsheet saved as CSV", signature(`PK\x03\x04|\x1f\x8b|\x1f\x9d|BZh\d1AY&SY|\xfd7zXZ\x00|\x28\xb5\x2f\xfd|7z\xbc\xaf`), ""},
	}
)

func (f foreignFormat) refusal() error {
	return fmt.Errorf("it is %s, which is not supported: %s", f.name, f.cure)
}

func refuseByContent(head []byte) error {
	characters := make([]rune, len(head))
	for k, b := range head {
		characters[k] = rune(b)
	}
	for _, f := range foreignFormats {
		if f.signature.MatchString(string(characters)) {
			return f.refusal()
		}
	}
	return nil
}

func refuseByName(path string) error {
	for _, f := range foreignFormats {
		if slices.Contains(strings.Fields(f.suffixes), strings.ToLower(filepath.Ext(path))) {
			return f.refusal()
		}
	}
	return nil
}

// refuseZarr recognises the one format that is a folder.
func refuseZarr(folder string) error {
	for _, name := range []string{".zarray", ".zgroup", "zarr.json"} {
		if _, err := os.Stat(filepath.Join(folder, name)); err == nil {
			return zarr.refusal()
		}
	}
	return refuseByName(filepath.Clean(folder))
}
