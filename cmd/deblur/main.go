// Command deblur restores a blurred picture, and says how uncertain each pixel is.
// Run it with --help, or see docs/command.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/alecthomas/kong"
)

type commandLine struct {
	Sample   sampleCommand   `cmd:"" default:"withargs" help:"Sample the posterior of a blurred picture. The word sample may be left out."`
	Simulate simulateCommand `cmd:"" help:"Blur a sharp picture and add noise."`
}

// A console is where a command speaks.
type console struct {
	out, err io.Writer
}

func (c *console) warn(message string) { fmt.Fprintln(c.err, "deblur: warning:", message) }

// A usageError is a mistake in the command line that only shows once it runs.
type usageError struct{ error }

const (
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	c := &console{os.Stdout, os.Stderr}
	err := run(context.Background(), c, os.Args[1:])
	if err == nil {
		return
	}
	fmt.Fprintln(c.err, "deblur:", strings.ReplaceAll(err.Error(), "\n", " "))
	if _, usage := errors.AsType[usageError](err); usage {
		os.Exit(exitUsage)
	}
	os.Exit(exitFailure)
}

func run(ctx context.Context, c *console, args []string) error {
	parser, err := kong.New(new(commandLine),
		kong.Name("deblur"),
		kong.Description("Restores a blurred picture by exact Bayesian sampling, and gives each pixel's uncertainty.\n\n"+
			"  deblur INPUT --psf PSF -o DIR [flags]\n\nFor those flags, run: deblur sample --help"),
		kong.WithHyphenPrefixedParameters(true),
		kong.Writers(c.out, c.err),
		kong.BindTo(ctx, (*context.Context)(nil)),
		kong.Bind(c),
	)
	if err != nil {
		return err
	}
	command, err := parser.Parse(args)
	if err != nil {
		return usageError{fmt.Errorf("%w (see deblur --help)", err)}
	}
	return command.Run()
}
