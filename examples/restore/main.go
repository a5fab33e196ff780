// Restore deconvolves a picture in one call: go run ./examples/restore INPUT PSF OUT.npy
package main

import (
	"context"
	"log"
	"os"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imageio"
	"example.com/carom/restore"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	if log.SetFlags(0); len(os.Args) != 4 {
		log.Fatal("usage: restore INPUT PSF OUT.npy, with a PSF such as gaussian:1.5 or a file")
	}
	observed := must(imageio.Read(os.Args[1], imageio.Options{}))
	psf, err := blur.Parse(os.Args[2])
	if err != nil {
		psf = must(blur.NewPSF(must(imageio.Read(os.Args[2], imageio.Options{})).Channels[0])).Trim()
	}
	problem := restore.Problem{Observed: observed, PSF: []*blur.PSF{psf}, Model: restore.Model{Prior: restore.Adaptive}}
	result := must(restore.Run(context.Background(), problem, restore.Settings{Settings: chain.Settings{Seed: 1}}))
	for _, warning := range result.Warnings {
		log.Print("warning: ", warning)
	}
	if err := imageio.WriteNPY(must(os.Create(os.Args[3])), result.Mean); err != nil {
		log.Fatal(err)
	}
}
