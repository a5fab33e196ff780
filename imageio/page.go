package imageio

import (
	"cmp"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio/internal/storage"
)

// A page is one flat image of a file, as its header describes it.
type page struct {
	// shape is upright, and has one channel or three.
	shape Shape
	// opacity is true if a further channel is held while it is read.
	opacity bool
	// leastBytes is how little of the file a pixel can take up, so that a short file cannot ask for much memory.
	leastBytes float64
	// metadata is called only for the first page that is read. It may be nil.
	metadata func() Metadata
	reach    reach
	// read is given a box within its reach, whose first plane is this page.
	read func(Box) (*Image, error)
}

// A reach is the kind of box that a page can read.
type reach uint8

const (
	wholePage reach = iota
	// cutFromPage unpacks the whole page, and converts only the box.
	cutFromPage
	partOfPage
	// partOfStack goes on through the next planes too.
	partOfStack
)

// colour returns one channel of the page, counted from 1.
func (p page) colour(channel int) (*page, error) {
	if channel < 1 || channel > p.shape.Channels {
		return nil, beyond("channel", channel, p.shape.Channels)
	}
	read := p.read
	p.shape.Channels, p.read = 1, func(b Box) (*Image, error) {
		m, err := read(b)
		if err == nil {
			m.Channels = []*mat.Dense{m.Channels[channel-1]}
		}
		return m, err
	}
	return &p, nil
}

func joinColours(pages []*page) (*page, error) {
	joined := *pages[0]
	for _, p := range pages {
		if p.shape != joined.shape || p.shape.Channels != 1 {
			return nil, errors.New("its colours are not grey images of one size")
		}
		joined.reach = min(joined.reach, p.reach)
	}
	joined.shape.Channels, joined.read = len(pages), func(b Box) (*Image, error) {
		all := new(Image)
		for _, p := range pages {
			m, err := p.read(b)
			if err != nil {
				return nil, err
			}
			all.Channels, all.Depth, all.Planes = append(all.Channels, m.Channels[0]), m.Depth, m.Planes
		}
		return all, nil
	}
	return &joined, nil
}

// A selection is the planes that the options have picked, and the box to take of them.
type selection struct {
	dataset
	first *page
	box   Box
}

func (s source) selectFrom(sets []dataset) (_ *selection, err error) {
	picked := new(selection)
	if picked.dataset, err = s.pick(sets); err != nil {
		return nil, err
	}
	if picked.first, err = picked.open(max(0, min(s.Box.Plane, picked.axes.Pages()-1))); err != nil {
		return nil, err
	}
	whole := picked.first.shape.stacked(picked.axes.Pages())
	if err := whole.checkSides(); err != nil {
		return nil, err
	}
	picked.box, err = s.Box.in(whole)
	return picked, err
}

func (s *selection) header() Header {
	h := Header{Shape: s.box.shape(s.first.shape.Channels)}
	if s.first.metadata != nil {
		h.Metadata = s.first.metadata().within(s.box.Col, s.box.Row)
	}
	return h
}

// checkLength refuses a file that is too short for its planes.
func (s *selection) checkLength(file source) error {
	if s.first.shape.stacked(s.axes.Pages()).pixels()*s.first.leastBytes > float64(file.Size()) {
		return storage.ErrCutOff
	}
	return nil
}

// admit checks the size before room is made for it.
func (s *selection) admit(file source) error {
	shape := s.box.shape(s.first.shape.Channels)
	if err := cmp.Or(shape.check(), s.checkLength(file)); err != nil || file.Admit == nil {
		return err
	}
	if s.first.reach < partOfPage {
		shape.Rows, shape.Cols = s.first.shape.Rows, s.first.shape.Cols
	}
	if s.first.opacity {
		shape.Channels++
	}
	return file.Admit(shape)
}

func (s *selection) read() (*Image, error) {
	flat := Box{Row: s.box.Row, Col: s.box.Col, Planes: 1, Rows: s.box.Rows, Cols: s.box.Cols}
	if s.first.reach == partOfStack {
		flat.Planes = s.box.Planes
	}
	first, err := s.first.part(flat)
	if err != nil || flat.Planes == s.box.Planes {
		return first, err
	}
	m := newImage(s.box.shape(len(first.Channels)), first.Depth)
	m.setPlane(0, first)
	for k := 1; k < s.box.Planes; k++ {
		p, err := s.open(s.box.Plane + k)
		if err != nil {
			return nil, err
		}
		if p.shape != s.first.shape {
			return nil, fmt.Errorf("its plane %d differs from the first in size or colour, so they make no volume", s.box.Plane+k+1)
		}
		plane, err := p.part(flat)
		if err != nil {
			return nil, err
		}
		if m.setPlane(k, plane); plane.Depth != m.Depth {
			m.Depth = 0
		}
	}
	return m, nil
}

// part reads a box, by cropping if the page can do no better.
func (p *page) part(b Box) (*Image, error) {
	if p.reach > wholePage || b == p.shape.whole() {
		return p.read(b)
	}
	if err := p.shape.check(); err != nil {
		return nil, err
	}
	m, err := p.read(p.shape.whole())
	if err != nil {
		return nil, err
	}
	m.crop(b)
	return m, nil
}

func (m *Image) crop(b Box) {
	for c, channel := range m.Channels {
		m.Channels[c] = mat.DenseCopyOf(channel.Slice(b.Row, b.Row+b.Rows, b.Col, b.Col+b.Cols))
	}
}
