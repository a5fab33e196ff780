package tiff

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"example.com/carom/imageio/internal/storage"
)

// mostOMEBytes limits the XML that is parsed. It takes a few hundred bytes a plane.
const mostOMEBytes = 1 << 26

// omeXML is the part of an OME-TIFF's description that places its planes.
type omeXML struct {
	UUID   string `xml:",attr"`
	Images []struct {
		Name   string `xml:",attr"`
		Pixels omePixels
	} `xml:"Image"`
}

type omePixels struct {
	DimensionOrder      string  `xml:",attr"`
	SizeZ, SizeC, SizeT uint32  `xml:",attr"`
	PhysicalSizeX       float64 `xml:",attr"`
	PhysicalSizeY       float64 `xml:",attr"`
	PhysicalSizeZ       float64 `xml:",attr"`
	PhysicalSizeXUnit   string  `xml:",attr"`
	PhysicalSizeYUnit   string  `xml:",attr"`
	PhysicalSizeZUnit   string  `xml:",attr"`
	TiffData            []omeRun
}

// An omeRun is some directories that hold consecutive planes.
type omeRun struct {
	IFD, PlaneCount        *uint32 `xml:",attr"`
	FirstZ, FirstC, FirstT uint32  `xml:",attr"`
	// File is the one that they are in, if the image is spread over several.
	File omeFile `xml:"UUID"`
}

type omeFile struct {
	UUID string `xml:",chardata"`
	Name string `xml:"FileName,attr"`
}

// ownFiles returns the ways in which the runs refer to the file that has this description and a name.
// The description's UUID settles it, or else the name. A file that was renamed is known only if no other is mentioned.
func (o *omeXML) ownFiles(name string) map[omeFile]bool {
	byUUID, byName, undecided := map[omeFile]bool{}, map[omeFile]bool{}, map[omeFile]bool{}
	for _, image := range o.Images {
		for _, run := range image.Pixels.TiffData {
			f := run.File
			if f == (omeFile{}) {
				continue
			}
			if uuid := strings.TrimSpace(f.UUID); o.UUID == "" || uuid == "" {
				undecided[f] = true
			} else if uuid == o.UUID {
				byUUID[f] = true
			}
			if name != "" && strings.EqualFold(f.Name[strings.LastIndexAny(f.Name, `/\`)+1:], name) {
				byName[f] = true
			}
		}
	}
	for _, files := range []map[omeFile]bool{byName, undecided} {
		if len(byUUID) == 0 && isOneFile(files) {
			return files
		}
	}
	return byUUID
}

// isOneFile goes by name if there is one, as some writers make up a UUID for each run.
func isOneFile(files map[omeFile]bool) bool {
	distinct := map[string]bool{}
	for f := range files {
		distinct[cmp.Or(f.Name, strings.TrimSpace(f.UUID))] = true
	}
	return len(distinct) == 1
}

// ome returns the description, or nil if the file is not an OME-TIFF.
func (d *directory) ome() (*omeXML, error) {
	if head := d.description(); !strings.Contains(head, "<OME") && !strings.Contains(head, ":OME") || d.imageJ != "" {
		return nil, nil
	}
	if d.fields[tagDescription].count > mostOMEBytes {
		return nil, fmt.Errorf("its OME-XML is over %d MiB", mostOMEBytes>>20)
	}
	decoder := xml.NewDecoder(bytes.NewReader(bytes.TrimRight(d.raw(tagDescription, mostOMEBytes), "\x00")))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return charmap.Windows1252.NewDecoder().Reader(r), nil }
	description := new(omeXML)
	return description, decoder.Decode(description)
}

// series returns one for each image that has planes in this file, and the directories that belong to none.
func (o *omeXML) series(c *container, all []entry) (sets []Series, rest []entry) {
	taken, own := make([]bool, len(all)), o.ownFiles(c.Name)
	for number, image := range o.Images {
		planes := image.Pixels.planes(own, all, taken)
		if len(planes) == 0 {
			continue
		}
		entries := make([]entry, len(planes))
		for k, p := range planes {
			entries[k] = all[p.directory]
		}
		d := c.series(entries, image.Pixels.axes(planes), image.Pixels.voxel())
		if d.Names = []string{strconv.Itoa(number)}; image.Name != "" {
			d.Names = slices.Insert(d.Names, 0, image.Name)
		}
		sets = append(sets, d)
	}
	for k, e := range all {
		if !taken[k] {
			rest = append(rest, e)
		}
	}
	return sets, rest
}

// An omePlane is a directory, and its place along the axes, of which the fastest is first.
type omePlane struct {
	directory int
	place     [3]uint64
}

// order returns the letters of the axes after X and Y, or "" if they are not valid.
func (p *omePixels) order() string {
	letters := strings.TrimPrefix(p.DimensionOrder, "XY")
	if !isAxisOrder(letters) {
		return ""
	}
	return letters
}

// planes returns those that lie in this file, in their order, and marks their directories as taken.
func (p *omePixels) planes(own map[omeFile]bool, all []entry, taken []bool) (planes []omePlane) {
	order, runs := p.order(), p.TiffData
	if len(runs) == 0 {
		runs = []omeRun{{}}
	}
	for _, run := range runs {
		first, count := uint64(0), uint64(len(all))
		if run.IFD != nil {
			first, count = uint64(*run.IFD), 1
		}
		if run.PlaneCount != nil {
			count = uint64(*run.PlaneCount)
		}
		elsewhere := run.File != omeFile{} && !own[run.File]
		if elsewhere || order == "" || first >= uint64(len(all)) {
			continue
		}
		var place, sizes [3]uint64
		for k := range place {
			switch order[k] {
			case 'Z':
				place[k], sizes[k] = uint64(run.FirstZ), uint64(p.SizeZ)
			case 'C': // SizeC counts each sample of a pixel
				place[k], sizes[k] = uint64(run.FirstC), uint64(p.SizeC)/uint64(max(1, all[first].samples))
			case 'T':
				place[k], sizes[k] = uint64(run.FirstT), uint64(p.SizeT)
			}
		}
		for at := first; at < min(first+count, uint64(len(all))) && !taken[at] && place[2] < max(1, sizes[2]); at++ {
			planes, taken[at] = append(planes, omePlane{int(at), place}), true
			place[0]++
			for k := 0; k < 2 && place[k] >= sizes[k]; k++ {
				place[k], place[k+1] = 0, place[k+1]+1
			}
		}
	}
	slices.SortStableFunc(planes, func(a, b omePlane) int {
		return cmp.Or(cmp.Compare(a.place[2], b.place[2]), cmp.Compare(a.place[1], b.place[1]), cmp.Compare(a.place[0], b.place[0]))
	})
	return planes
}

// axes returns those of the planes, if they fill a grid with no gap in depth.
func (p *omePixels) axes(planes []omePlane) (axes storage.Axes) {
	cells, whole := 1.0, len(slices.CompactFunc(slices.Clone(planes), func(a, b omePlane) bool { return a.place == b.place })) == len(planes)
	for k, letter := range []byte(p.order()) {
		var places []uint64
		for _, plane := range planes {
			places = append(places, plane.place[k])
		}
		slices.Sort(places)
		places = slices.Compact(places)
		whole = whole && (letter != 'Z' || places[len(places)-1]-places[0] == uint64(len(places)-1))
		axes, cells = append(axes, storage.Axis{Kind: axisLetters[letter], Length: len(places)}), cells*float64(len(places))
	}
	if !whole || cells != float64(len(planes)) {
		return storage.Axes{{Kind: storage.UnknownAxis, Length: len(planes)}}
	}
	return axes
}

func (p *omePixels) voxel() Voxel {
	const usual = "µm"
	return Voxel{
		Width:  storage.Measure{Size: p.PhysicalSizeX, Unit: cmp.Or(p.PhysicalSizeXUnit, usual)},
		Height: storage.Measure{Size: p.PhysicalSizeY, Unit: cmp.Or(p.PhysicalSizeYUnit, usual)},
		Depth:  storage.Measure{Size: p.PhysicalSizeZ, Unit: cmp.Or(p.PhysicalSizeZUnit, usual)},
	}
}
