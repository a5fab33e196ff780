package imageio

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A tiffPage is one image of a file. A directory can hold several: as samples that
// are neither colour nor opacity, or as frames that lie one after another.
type tiffPage struct {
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

func (d *directory) size() Shape { return Shape{d.value(tagLength, 0), d.value(tagWidth, 0), 1} }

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

// findPage passes over masks, and over thumbnails unless there is nothing else.
func findPage(c *container) (found tiffPage, err error) {
	pages, wanted := 0, max(0, c.Page-1)
	for _, thumbnails := range []bool{false, true} {
		var latest *directory
		err := c.walk(func(d *directory) {
			if d.isMask() {
				if latest != nil && latest == found.directory && d.size() == latest.size() {
					found.mask = d
				}
				return
			}
			if d.isThumbnail() != thumbnails {
				return
			}
			layers, frames := d.layers(), d.frames()
			if k := wanted - pages; k >= 0 && k < layers*frames {
				found = tiffPage{directory: d, sample: k % layers, frame: k / layers}
			}
			latest, pages = d, pages+layers*frames
		})
		if err != nil {
			return found, err
		}
		if pages > 0 {
			_, err = c.page(pages)
			return found, err
		}
	}
	return found, errors.New("it holds no image")
}

// layers returns how many of a pixel's samples are separate images.
func (d *directory) layers() int {
	samples, grey := d.value(tagSamplesPerPixel, 1), d.value(tagPhotometric, blackIsZero) <= blackIsZero
	withOpacity := samples == 2 && d.value(tagExtraSamples, unspecified) != unspecified
	if grey && !withOpacity || d.Extra == ExtraPages && samples > d.colours() {
		return max(1, samples)
	}
	return 1
}

// frames returns how many images a directory stands for.
func (d *directory) frames() int {
	const mostFrames = 1 << 24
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

var tifffileShape = regexp.MustCompile(`^\{.*"shape": \[([\d, ]+)\]`)

// describedFrames returns how many images ImageJ or tifffile says that the file holds.
func (d *directory) describedFrames() float64 {
	if images, ok := d.imageJ().number("images"); ok {
		return images
	}
	match := tifffileShape.FindStringSubmatch(d.description())
	if match == nil {
		return 1
	}
	size, values := d.size(), 1.0
	for axis := range strings.SplitSeq(match[1], ", ") {
		length, _ := strconv.ParseFloat(axis, 64)
		values *= length
	}
	return values / max(1, float64(size.Rows)*float64(size.Cols)*float64(d.value(tagSamplesPerPixel, 1)))
}

// hasSecondFrame reports whether as many bytes as the first frame's follow it, that are nothing else.
func (d *directory) hasSecondFrame() bool {
	rows := d.size().Rows * d.value(tagSamplesPerPixel, 1)
	offsets, counts := d.list(tagStripOffsets, rows), d.list(tagStripByteCounts, rows)
	if d.has(tagTileOffsets) {
		offsets, counts = d.list(tagTileOffsets, mostPixels), d.list(tagTileByteCounts, mostPixels)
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
	return d.holds(start, end-start)
}
