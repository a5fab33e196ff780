// Command figures makes the README's sample files and figures again. Run it from the repository's root,
// with deblur on the PATH:
//
//	go run ./scripts/figures
//
// It runs the README's own commands, and prints each result's error beside that of Richardson-Lucy.
package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"example.com/carom/imageio"
	"example.com/carom/internal/manual"
)

func main() {
	for _, s := range []*scene{photograph(), stars(), stack()} {
		mean, sd := restore(s.file)
		truth := s.crop(s.truth)
		best, iteration := s.richardsonLucy()
		fmt.Printf("%s: rms error %.3g, and %.3g for Richardson-Lucy at iteration %d\n",
			s.file, rms(mean, truth), rms(best, truth), iteration)
		s.draw(truth, best, mean, sd)
	}
}

// restore runs the README's command for a file, with the results in a folder of their own.
func restore(file string) (mean, sd *imageio.Image) {
	commands := manual.Commands(string(must(os.ReadFile("README.md"))))
	i := slices.IndexFunc(commands, func(args []string) bool { return args[0] == file })
	if i < 0 {
		log.Fatalf("the README has no command for %s", file)
	}
	args, out := commands[i], must(os.MkdirTemp("", "figures"))
	defer os.RemoveAll(out)
	args[slices.Index(args, "-o")+1] = out
	fmt.Println("deblur", strings.Join(args, " "))
	command := exec.Command("deblur", args...)
	command.Stdout, command.Stderr = os.Stdout, os.Stderr
	check(command.Run())
	options := imageio.Options{Volume: slices.Contains(args, "--volume")}
	return must(imageio.Read(filepath.Join(out, "mean.npy"), options)), must(imageio.Read(filepath.Join(out, "sd.npy"), options))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
