// Command deblur restores a blurred picture, and says how uncertain each pixel is.
// Run it with --help, or see docs/command.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/alecthomas/kong"
)

type commandLine struct {
	Sample   sampleCommand    `cmd:"" default:"withargs" help:"Sample the posterior of a blurred picture. The word sample may be left out."`
	Simulate simulateCommand  `cmd:"" help:"Blur a sharp picture and add noise."`
	Compare  compareCommand   `cmd:"" help:"Give several samplers the same time, and hold them against a reference."`
	Resume   resumeCommand    `cmd:"" help:"Finish a broken run, or extend a finished one."`
	Merge    mergeCommand     `cmd:"" help:"Pool independent runs of one problem, or join its pieces."`
	Version  kong.VersionFlag `help:"Show the version."`
}

// A usageError is a mistake in the command line.
type usageError struct{ error }

func usagef(format string, values ...any) error { return usageError{fmt.Errorf(format, values...)} }

const (
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	c := &console{out: os.Stdout, err: os.Stderr, args: os.Args[1:], began: time.Now()}
	err := run(context.Background(), c)
	if err == nil {
		return
	}
	fmt.Fprintln(c.err, "deblur:", strings.ReplaceAll(err.Error(), "\n", "; "))
	if _, usage := errors.AsType[usageError](err); usage {
		os.Exit(exitUsage)
	}
	os.Exit(exitFailure)
}

func run(ctx context.Context, c *console) error {
	parser, err := kong.New(new(commandLine),
		kong.Name("deblur"),
		kong.Description("Restores a blurred picture by exact Bayesian sampling, and gives each pixel's uncertainty.\n\n"+
			"  deblur INPUT --psf PSF -o DIR [flags]"),
		kong.Vars{"version": "deblur " + version()},
		kong.Help(help),
		kong.KindMapper(reflect.String, kong.MapperFunc(decodeVerbatim)),
		kong.WithHyphenPrefixedParameters(true),
		kong.Writers(c.out, c.err),
		kong.BindTo(ctx, (*context.Context)(nil)),
		kong.Bind(c),
	)
	if err != nil {
		return err
	}
	command, err := parser.Parse(c.args)
	if err != nil {
		return usagef("%w (see deblur --help)", err)
	}
	return command.Run()
}

// help adds the flags of the main job to the list of commands.
func help(options kong.HelpOptions, ctx *kong.Context) error {
	if err := kong.DefaultHelpPrinter(options, ctx); err != nil || ctx.Selected() != nil ||
		slices.Contains(ctx.Args, "sample") {
		return err
	}
	sample, err := kong.Trace(ctx.Kong, []string{"sample"})
	if err != nil {
		return err
	}
	fmt.Fprintln(ctx.Stdout)
	return kong.DefaultHelpPrinter(options, sample)
}

// release is the version of a build that has no tag to go by.
var release = "v0.2.0"

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		if commit, untagged := strings.CutPrefix(info.Main.Version, "v0.0.0-"); untagged {
			return release + "+" + commit
		}
		return info.Main.Version
	}
	return release
}
