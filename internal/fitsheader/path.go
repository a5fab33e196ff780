package fitsheader

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// A Selector is what follows a file's name in "field.fits[SCI][1:512,*]", without the brackets. Either part may be empty.
type Selector struct {
	Extension string
	Section   Section
}

// SplitPath parts a path into the file and the selector, unless a file has just that name.
func SplitPath(path string) (file string, s Selector) {
	file, last := cutBrackets(path)
	if !isSection(last) {
		return file, Selector{Extension: last}
	}
	file, s.Extension = cutBrackets(file)
	s.Section = Section(last)
	return file, s
}

func cutBrackets(path string) (before, within string) {
	bracket := strings.LastIndex(path, "[")
	if _, err := os.Lstat(path); err == nil || bracket < 1 || !strings.HasSuffix(path, "]") {
		return path, ""
	}
	return path[:bracket], path[bracket+1 : len(path)-1]
}

// A Section is a part of an image as IRAF and CFITSIO spell it, such as "3:20,5:14". The fastest axis is first, and
// each has a first and a last pixel counted from 1, or one pixel, or * for all. Axes after the second may be left out.
type Section string

// isSection also takes malformed ones, so that they are not reported as unknown extensions.
var isSection = regexp.MustCompile(`^[-\d\s,:*]*[:*][-\d\s,:*]*$`).MatchString

var spanPattern = regexp.MustCompile(`^(\d{1,9})(?::(\d{1,9})(?::1)?)?$`)

// Within returns how many pixels the section leaves out before it, and how many it takes, along axes of some lengths.
func (s Section) Within(axes []int) (origin, lengths []int, _ error) {
	origin, lengths = make([]int, len(axes)), append(lengths, axes...)
	if s == "" {
		return origin, lengths, nil
	}
	spans := strings.Split(strings.Join(strings.Fields(string(s)), ""), ",")
	if len(spans) < 2 || len(spans) > len(axes) {
		return nil, nil, s.misfit(axes)
	}
	for k, span := range spans {
		if span == "*" {
			continue
		}
		m := spanPattern.FindStringSubmatch(span)
		if m == nil {
			return nil, nil, fmt.Errorf("the section has %q for an axis: give FIRST:LAST or *, with no step or flip", span)
		}
		first, _ := strconv.Atoi(m[1])
		last, err := strconv.Atoi(m[2])
		if err != nil {
			last = first
		}
		if first > last {
			return nil, nil, fmt.Errorf("the section runs backwards, which is not supported: give %d:%d", last, first)
		}
		if first < 1 || last > axes[k] {
			return nil, nil, s.misfit(axes)
		}
		origin[k], lengths[k] = first-1, last-first+1
	}
	return origin, lengths, nil
}

func (s Section) misfit(axes []int) error {
	var whole []string
	for _, n := range axes {
		whole = append(whole, fmt.Sprint("1:", n))
	}
	return fmt.Errorf("the section [%s] does not lie within its [%s]: give the columns first, counting from 1", s, strings.Join(whole, ","))
}
