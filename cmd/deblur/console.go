package main

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"time"
	"unicode/utf8"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// A console is how a command was called, and where it speaks.
type console struct {
	out, err io.Writer
	args     []string
	began    time.Time
	warned   map[string]bool
}

// warn says each thing once.
func (c *console) warn(messages ...string) {
	for _, message := range messages {
		if c.warned == nil {
			c.warned = map[string]bool{}
		}
		if !c.warned[message] {
			fmt.Fprintln(c.err, "deblur: warning:", message)
		}
		c.warned[message] = true
	}
}

func (c *console) say(lines []string) {
	for _, line := range lines {
		fmt.Fprintln(c.out, line)
	}
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// command returns the command line, and more words, as a POSIX shell would take them.
func (c *console) command(more ...string) string {
	words := append(append([]string{"deblur"}, c.args...), more...)
	for k, word := range words {
		words[k] = quote(word)
	}
	return strings.Join(words, " ")
}

// quote spells out the bytes of a word that is not UTF-8, which JSON could not keep.
func quote(word string) string {
	switch {
	case plainWord.MatchString(word):
		return word
	case utf8.ValidString(word):
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	var spelt strings.Builder
	for _, b := range []byte(word) {
		if plainWord.Match([]byte{b}) {
			spelt.WriteByte(b)
		} else {
			fmt.Fprintf(&spelt, `\%03o`, b)
		}
	}
	return "$'" + spelt.String() + "'"
}

func (c *console) summarise(s *folder.Summary, dir string, quiet bool) {
	c.warn(s.Warnings...)
	if quiet {
		return
	}
	fmt.Fprintf(c.out, "%s, %v boundary\n", s.Describe(), s.Boundary)
	c.say(s.PSFNotes)
	if advice := s.Advice(); advice != "" {
		fmt.Fprintln(c.out, advice)
	}
	kind := map[bool]string{true: "exact", false: "approximate"}[s.Exact]
	if s.Pieces != nil {
		fmt.Fprintln(c.out, s.Pieces.Describe())
		if s.Pieces.ExactWithin {
			kind = "exact within a piece"
		}
	}
	if s.Crop != nil {
		fmt.Fprintln(c.out, s.Crop.Describe())
	}
	if s.Curve == picture.Asinh {
		fmt.Fprintln(c.out, "The pictures have an asinh stretch, which shows faint and bright stars together. Measure on the arrays.")
	}
	switch {
	case s.Sampler == string(restore.Mode):
		fmt.Fprintf(c.out, "The mode took %d iterations, in %.1f s. It is in %s.\n", s.Iterations, s.Seconds, dir)
		return
	case s.Seconds == 0 && s.Draws == 0: // a blank piece
		return
	case s.Quick():
		fmt.Fprintf(c.out, "The mean and the intervals are approximate, and took %.1f s. For exact ones: deblur resume %s\n", s.Seconds, quote(dir))
	default:
		fmt.Fprintf(c.out, "%s (%s): %d draws in %.1f s, worth %.0f independent ones. The mean is known to %.1f%% of a standard deviation.\n",
			s.Sampler, kind, s.Draws, s.Seconds, s.ESS, 100/math.Sqrt(s.ESS))
	}
	const mostRegions = 50
	for _, r := range s.Regions[:min(len(s.Regions), mostRegions)] {
		if s.Quick() {
			fmt.Fprintf(c.out, "%s: mean %.6g; sum %.6g\n", r.Name, r.Mean, r.Sum)
			continue
		}
		fmt.Fprintf(c.out, "%s: mean %.6g, %.4g%% interval %.6g to %.6g; sum %.6g, sd %.3g, interval %.6g to %.6g\n",
			r.Name, r.Mean, 100*s.Level, r.Lower, r.Upper, r.Sum, r.SumSD, r.SumLower, r.SumUpper)
	}
	if len(s.Regions) > mostRegions {
		fmt.Fprintf(c.out, "All %d regions are in %s.\n", len(s.Regions), folder.PhotometryName)
	}
	for _, p := range s.Comparisons {
		fmt.Fprintf(c.out, "P(%s > %s) = %.3f ± %.3f\n", p.Region, p.Than, p.Probability, p.MCSE)
	}
	if s.Pieces != nil && s.Pieces.Number > 0 {
		fmt.Fprintf(c.out, "Results are in %s: deblur merge joins them with the other pieces'.\n", dir)
		return
	}
	fmt.Fprintf(c.out, "Results are in %s: start with mean.png, sd.png or report.html.\n", dir)
}
