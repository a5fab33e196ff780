package imageio

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/carom/imageio/internal/storage"
)

// A dataset is some pages of one size, laid out along axes. A file holds one, or one for each of its extensions.
type dataset struct {
	// names are those that Options.Extension may give. The first is the one to show.
	names []string
	axes  storage.Axes
	open  func(page int) (*page, error)
}

// outerAxis returns what an unnamed axis beyond the planes is taken for.
func (o Options) outerAxis() storage.AxisKind {
	if o.Timepoint > 0 && o.Channel == 0 {
		return storage.TimeAxis
	}
	return storage.ChannelAxis
}

func lone(p *page) []dataset {
	return []dataset{{open: func(int) (*page, error) { return p, nil }}}
}

// nameUniquely puts first among each dataset's names one that no other has.
func nameUniquely(sets []dataset) []dataset {
	uses := map[string]int{}
	for _, d := range sets {
		for _, name := range d.names {
			uses[strings.ToUpper(name)]++
		}
	}
	for _, d := range sets {
		if k := slices.IndexFunc(d.names, func(name string) bool { return uses[strings.ToUpper(name)] == 1 }); k > 0 {
			d.names[0], d.names[k] = d.names[k], d.names[0]
		}
	}
	return sets
}

// at returns the pages that lie at one place along an axis, counted from 0.
func (d dataset) at(kind storage.AxisKind, place int) dataset {
	stride := 1
	for k, a := range d.axes {
		if a.Kind == kind && a.Length > 1 {
			return dataset{d.names, slices.Delete(slices.Clone(d.axes), k, k+1), func(n int) (*page, error) {
				return d.open(n%stride + stride*(place+a.Length*(n/stride)))
			}}
		}
		stride *= a.Length
	}
	return d
}

// mapPages returns the dataset with each page changed as it is opened.
func (d dataset) mapPages(change func(*page) (*page, error)) dataset {
	return dataset{d.names, d.axes, func(n int) (*page, error) {
		p, err := d.open(n)
		if err != nil {
			return nil, err
		}
		return change(p)
	}}
}

// inColour joins three channels as red, green and blue.
func (d dataset) inColour() dataset {
	colours := []dataset{d.at(storage.ChannelAxis, 0), d.at(storage.ChannelAxis, 1), d.at(storage.ChannelAxis, 2)}
	return dataset{d.names, colours[0].axes, func(n int) (_ *page, err error) {
		pages := make([]*page, len(colours))
		for c, colour := range colours {
			if pages[c], err = colour.open(n); err != nil {
				return nil, err
			}
		}
		return joinColours(pages)
	}}
}

// A StackError is returned for a file of several images, when the options do not say which to read.
type StackError struct {
	// Pages counts the images that are left to pick from.
	Pages int
	// Planes, Channels and Timepoints say how they are laid out. They are 0 if the file does not tell.
	Planes, Channels, Timepoints int
	// Extensions lists the names to pick from, such as "[SCI], [ERR]", if there are several.
	Extensions string
}

func (e *StackError) Error() string {
	if e.Extensions != "" {
		return fmt.Sprintf("it is a stack of %d images, in the extensions %s", e.Pages, e.Extensions)
	}
	var axes []string
	for k, n := range []int{e.Planes, e.Channels, e.Timepoints} {
		if n > 1 {
			axes = append(axes, fmt.Sprint(n, " ", []string{"planes", "channels", "timepoints"}[k]))
		}
	}
	if max(e.Channels, e.Timepoints) <= 1 {
		return fmt.Sprintf("it is a stack of %d images", e.Pages)
	}
	return fmt.Sprintf("it is a stack of %d images (%s)", e.Pages, strings.Join(axes, " × "))
}

func stackError(sets []dataset) *StackError {
	e := new(StackError)
	for _, d := range sets {
		e.Pages += d.axes.Pages()
	}
	if d := sets[0]; len(sets) > 1 {
		e.Extensions = listNames(sets)
	} else if d.axes.Length(storage.UnknownAxis) == 1 {
		e.Planes, e.Channels, e.Timepoints = d.axes.Length(storage.PlaneAxis), d.axes.Length(storage.ChannelAxis), d.axes.Length(storage.TimeAxis)
	}
	return e
}

func listNames(sets []dataset) string {
	const mostShown = 12
	var names []string
	for _, d := range sets[:min(len(sets), mostShown)] {
		if len(d.names) > 0 {
			quoted := fmt.Sprintf("%.40q", d.names[0])
			names = append(names, "["+quoted[1:len(quoted)-1]+"]")
		}
	}
	if len(names) > 0 && len(sets) > mostShown {
		names = append(names, fmt.Sprintf("and %d more", len(sets)-mostShown))
	}
	return strings.Join(names, ", ")
}

// pick returns the pages to read: one, or the planes of a volume.
func (o Options) pick(sets []dataset) (dataset, error) {
	sets, err := o.pickExtension(sets)
	if err != nil {
		return dataset{}, err
	}
	if len(sets) > 1 && (o.Channel != 0 || o.Timepoint != 0) {
		return dataset{}, stackError(sets)
	}
	if sets[0], err = o.pickAlongAxes(sets[0]); err != nil {
		return dataset{}, err
	}
	left := stackError(sets)
	switch {
	case o.Volume && o.Page != 0:
		return dataset{}, errors.New("a page is one plane, so it cannot be read as a volume")
	case o.Volume && left.Planes == left.Pages, o.Page == 0 && left.Pages == 1:
		return sets[0], nil
	case o.Page == 0:
		return dataset{}, left
	}
	n := o.Page - 1
	for _, d := range sets {
		if n >= 0 && n < d.axes.Pages() {
			return dataset{open: func(int) (*page, error) { return d.open(n) }}, nil
		}
		n -= d.axes.Pages()
	}
	return dataset{}, fmt.Errorf("it has no page %d: its pages run from 1 to %d", o.Page, left.Pages)
}

func (o Options) pickExtension(sets []dataset) ([]dataset, error) {
	if o.Extension == "" {
		return sets, nil
	}
	plain := func(name string) string { return strings.ToUpper(strings.ReplaceAll(name, " ", "")) }
	found := slices.DeleteFunc(slices.Clone(sets), func(d dataset) bool {
		return !slices.ContainsFunc(d.names, func(name string) bool { return plain(name) == plain(o.Extension) })
	})
	switch names := listNames(sets); {
	case len(found) > 0:
		return found, nil
	case names == "":
		return nil, fmt.Errorf("it has no extensions: leave [%s] out", o.Extension)
	default:
		return nil, fmt.Errorf("it has no image named [%s]: it has %s", o.Extension, names)
	}
}

func (o Options) pickAlongAxes(d dataset) (dataset, error) {
	if d.axes.Length(storage.UnknownAxis) > 1 && (o.Channel != 0 || o.Timepoint != 0) {
		return d, errors.New("its account of its channels and timepoints does not fit its images: pick one by its page")
	}
	if n := d.axes.Length(storage.TimeAxis); o.Timepoint < 0 || o.Timepoint > n {
		return d, beyond("timepoint", o.Timepoint, n)
	} else if o.Timepoint > 0 {
		d = d.at(storage.TimeAxis, o.Timepoint-1)
	}
	switch n := d.axes.Length(storage.ChannelAxis); {
	case o.Channel == 0:
		return d, nil
	case n == 1:
		return d.mapPages(func(p *page) (*page, error) { return p.colour(o.Channel) }), nil
	case o.Channel < 0 || o.Channel > n:
		return d, beyond("channel", o.Channel, n)
	}
	return d.at(storage.ChannelAxis, o.Channel-1), nil
}

func beyond(axis string, asked, length int) error {
	if length == 1 {
		return fmt.Errorf("it has no %s %d: it marks no images as %[1]ss, so pick any others by their page", axis, asked)
	}
	return fmt.Errorf("it has no %s %d: its %[1]ss run from 1 to %[3]d", axis, asked, length)
}
