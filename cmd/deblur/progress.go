package main

import (
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"example.com/carom/chain"
)

const (
	barSteps = 1000
	// logEvery is how often a line of progress goes to a log file or a pipe.
	logEvery = 10 * time.Second
)

// A progressBar draws a bar on a terminal, and elsewhere writes a line now and then.
type progressBar struct {
	console *console
	quiet   bool
	bar     *progressbar.ProgressBar
	logged  time.Time
	label   string // of the run, where there are several
}

func newProgressBar(c *console, quiet bool) *progressBar {
	p := &progressBar{console: c, quiet: quiet, logged: time.Now()}
	if f, ok := c.err.(*os.File); ok && !quiet && term.IsTerminal(int(f.Fd())) {
		p.bar = progressbar.NewOptions(barSteps,
			progressbar.OptionSetWriter(f),
			progressbar.OptionSetWidth(24),
			progressbar.OptionSetDescription("preparing"),
			progressbar.OptionShowDescriptionAtLineEnd(),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionSetRenderBlankState(true),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionClearOnFinish(),
		)
	}
	return p
}

func (p *progressBar) show(state chain.Progress) {
	if state.CheckpointErr != nil {
		p.console.warn(fmt.Sprintf("%v: the run goes on, but a crash would lose its work since the last checkpoint",
			state.CheckpointErr))
	}
	switch {
	case p.bar != nil:
		p.bar.Describe(p.label + describeProgress(state))
		if state.Left >= 0 {
			_ = p.bar.Set(min(barSteps-1, int(barSteps*state.Elapsed.Seconds()/(state.Elapsed+state.Left).Seconds())))
		}
	case !p.quiet && time.Since(p.logged) >= logEvery:
		fmt.Fprintln(p.console.err, p.label+describeProgress(state))
		p.logged = time.Now()
	}
}

// say writes a line above the bar.
func (p *progressBar) say(news string) {
	if p.bar != nil {
		_ = p.bar.Clear() // it is drawn again
	}
	if !p.quiet {
		fmt.Fprintln(p.console.out, news)
	}
}

func (p *progressBar) close() {
	if p.bar != nil {
		_ = p.bar.Finish() // a terminal that has gone is no reason to lose the results
	}
}

func describeProgress(state chain.Progress) string {
	text := "warming up"
	if !state.WarmingUp {
		text = fmt.Sprintf("%d draws", state.Draws)
	}
	if state.ESS > 0 {
		text += fmt.Sprintf(", ESS %.0f", state.ESS)
	}
	if state.Left >= 0 {
		text += fmt.Sprintf(", %v left", state.Left.Round(time.Second))
	}
	return text
}
