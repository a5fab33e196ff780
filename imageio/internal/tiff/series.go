package tiff

import (
	"errors"
	"slices"
	"strconv"

	"example.com/carom/imageio/internal/storage"
)

// A storedPage is one image of a file. A directory can hold several: as samples that
// are neither colour nor opacity, or as frames that lie one after another.
type storedPage struct {
	*directory
	sample, frame int
	mask          *directory // says which pixels are transparent, if the file has one
}

// Bits of tagSubfileType.
const (
	subfileReduced = 1
	subfileMask    = 4
)

func (d *directory) isMask() bool { return d.value(tagSubfileType, 0)&subfileMask != 0 }

func (d *directory) isThumbnail() bool {
	const oldReduced = 2
	return d.value(tagSubfileType, 0)&subfileReduced != 0 || d.value(tagOldSubfileType, 0) == oldReduced
}

// ErrRaw is returned for a camera's raw file.
var ErrRaw = errors.New("it is a camera's raw file")

func (d *directory) isRaw() bool {
	const nikon, pentax, sony = 34713, 65535, 32767 // their own compressions
	return slices.Contains([]int{colourFilterArray, linearRaw}, d.value(tagPhotometric, blackIsZero)) ||
		slices.Contains([]int{nikon, pentax, sony}, d.value(tagCompression, compressionNone))
}

// A size is that of a flat image.
type size struct{ Rows, Cols int }

func (s size) pixels() float64 { return float64(s.Rows) * float64(s.Cols) }

func (d *directory) size() size { return size{d.value(tagLength, 0), d.value(tagWidth, 0)} }

// values returns how many samples a directory holds.
func (d *directory) values() float64 {
	return d.size().pixels() * float64(d.value(tagSamplesPerPixel, 1))
}

// walk visits the chain of directories. After each come those of its children that are no
// smaller: a camera's raw file keeps its picture there, below a thumbnail.
func (c *container) walk(visit func(*directory)) error {
	const mostChildren = 64
	visited := map[int64]bool{}
	var follow func(offset int64, parent *directory) error
	follow = func(offset int64, parent *directory) error {
		for offset != 0 && !visited[offset] {
			d, err := c.directory(offset)
			if err != nil {
				return err
			}
			visited[offset], offset = true, d.next
			if parent != nil {
				if d.size().Cols >= parent.size().Cols {
					visit(d)
				}
				continue
			}
			visit(d)
			for _, child := range d.list(tagSubIFDs, mostChildren) {
				// An editor may copy the tag without the children, which only a thumbnail cannot do without.
				if err := follow(child, d); err != nil && d.isThumbnail() {
					return err
				}
			}
		}
		return nil
	}
	return follow(c.first, nil)
}

// An entry is a directory that holds pages.
type entry struct {
	offset, mask int64
	entryKind
}

// An entryKind is what the directories of a series have in common.
type entryKind struct {
	size                    size
	samples, layers, frames int
}

// entries passes over masks, and over thumbnails unless there is nothing else.
func (c *container) entries() (found []entry, _ error) {
	for _, thumbnails := range []bool{false, true} {
		raw := false
		err := c.walk(func(d *directory) {
			raw = raw || d.isRaw()
			if last := len(found) - 1; d.isMask() && last >= 0 && d.size() == found[last].size {
				found[last].mask = d.offset
			}
			if !d.isMask() && d.isThumbnail() == thumbnails {
				kind := entryKind{d.size(), d.value(tagSamplesPerPixel, 1), d.layers(), d.frames()}
				found = append(found, entry{offset: d.offset, entryKind: kind})
			}
		})
		if raw { // its other images are previews
			return nil, ErrRaw
		}
		if err != nil || len(found) > 0 {
			return found, err
		}
	}
	return nil, errors.New("it holds no image")
}

// Open reads a file's directories, and returns its series.
func Open(file storage.File, options Options) (sets []Series, _ error) {
	c, err := openContainer(file, options)
	if err != nil {
		return nil, err
	}
	first, err := c.directory(c.first)
	if err != nil {
		return nil, err
	}
	first.readNotes()
	c.planesAsSamples = first.hasPlanesAsSamples()
	entries, err := c.entries()
	if err != nil {
		return nil, err
	}
	ome, unreadable := first.ome()
	if ome != nil && unreadable == nil {
		sets, entries = ome.series(c, entries)
	}
	// An OME-TIFF whose description is damaged, or lies in another file, may have its channels in any order.
	undescribed := ome != nil || unreadable != nil
	for len(entries) > 0 {
		alike := 1
		for alike < len(entries) && entries[alike].entryKind == entries[0].entryKind {
			alike++
		}
		frames := alike * entries[0].frames
		axes := first.describedAxes(frames)
		if undescribed {
			axes = storage.Axes{{Kind: storage.UnknownAxis, Length: frames}}
		}
		d := c.series(entries[:alike], axes, first.voxel())
		d.Colour = d.Axes.Length(storage.ChannelAxis) == 3 && first.imageJ.text(colourNote) == "rgb"
		sets, entries = append(sets, d), entries[alike:]
	}
	if len(sets) > 1 {
		for k := range sets {
			if sets[k].Names == nil && !undescribed {
				sets[k].Names = []string{strconv.Itoa(k)}
			}
		}
	}
	return sets, nil
}

// series lays the frames of some directories out along axes.
func (c *container) series(entries []entry, axes storage.Axes, voxel Voxel) Series {
	kind, d := entries[0].entryKind, Series{Axes: axes, Voxel: voxel}
	frames := d.Axes.Pages() / len(entries)
	layers := storage.Axis{Kind: storage.ChannelAxis, Length: kind.layers}
	if c.planesAsSamples {
		layers.Kind = storage.PlaneAxis
	}
	if d.Axes.Length(layers.Kind) > 1 && kind.layers > 1 {
		layers.Kind = storage.UnknownAxis
	}
	d.Axes = slices.Insert(axes, 0, layers)
	d.Open = func(n int) (_ *Page, err error) {
		e, p := entries[n/kind.layers/frames], storedPage{sample: n % kind.layers, frame: n / kind.layers % frames}
		if p.directory, err = c.directory(e.offset); err == nil && e.mask != 0 {
			p.mask, err = c.directory(e.mask)
		}
		if err != nil {
			return nil, err
		}
		return p.open()
	}
	return d
}

// layers returns how many of a pixel's samples are separate images.
func (d *directory) layers() int {
	samples, grey := d.value(tagSamplesPerPixel, 1), d.value(tagPhotometric, blackIsZero) <= blackIsZero
	withOpacity := samples == 2 && d.value(tagExtraSamples, unspecified) != unspecified
	asPages := d.Extra == ExtraPages || d.Extra == ExtraAuto && d.OneChannel && !grey
	if d.planesAsSamples || grey && !withOpacity || asPages && samples > d.colours() {
		return max(1, samples)
	}
	return 1
}

const mostFrames = 1 << 24

// frames returns how many images a directory stands for.
func (d *directory) frames() int {
	if d.has(tagMetaMorphPlanes) {
		return int(min(d.fields[tagMetaMorphPlanes].count, mostFrames))
	}
	if d.offset != d.first || d.next != 0 {
		return 1
	}
	// Editors keep the description of a picture that they crop, or take from a stack.
	if frames := d.describedFrames(); frames >= 2 && d.hasSecondFrame() {
		return int(min(frames, mostFrames))
	}
	return 1
}

// describedFrames returns how many images ImageJ or tifffile says that the file holds.
func (d *directory) describedFrames() float64 {
	if images, ok := d.imageJ.number("images"); ok {
		return images
	}
	values := 1.0
	for _, length := range d.tifffileLengths() {
		values *= length
	}
	return values / max(1, d.values())
}

// hasSecondFrame reports whether as many bytes as the first frame's follow it, that are nothing else.
func (d *directory) hasSecondFrame() bool {
	rows := d.size().Rows * d.value(tagSamplesPerPixel, 1)
	offsets, counts := d.list(tagStripOffsets, rows), d.list(tagStripByteCounts, rows)
	if d.has(tagTileOffsets) {
		offsets, counts = d.list(tagTileOffsets, storage.MostPixels), d.list(tagTileByteCounts, storage.MostPixels)
	}
	if len(offsets) == 0 || d.value(tagCompression, compressionNone) != compressionNone {
		return false
	}
	start := slices.Min(offsets)
	end := start
	for _, count := range counts {
		end += 2 * count
	}
	for _, f := range d.fields { // short ones lie in the directory itself
		if f.offset > start && f.offset < end {
			return false
		}
	}
	return d.Holds(start, end-start)
}
