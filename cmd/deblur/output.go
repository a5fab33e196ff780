package main

import (
	"fmt"

	"example.com/carom/cmd/deblur/internal/folder"
)

type outputFlags struct {
	Output    string `short:"o" required:"" placeholder:"DIR" help:"The folder for the results."`
	Overwrite bool   `help:"Replace any results that the folder holds."`
}

// open refuses a folder whose results would be lost unasked, or that holds one of the inputs.
func (f outputFlags) open(inputs ...string) (*folder.Folder, error) {
	out, err := folder.Open(f.Output)
	if err != nil {
		return nil, err
	}
	if held := out.Example(); held != "" && !f.Overwrite {
		err = fmt.Errorf("%s already holds results, such as %s: choose another folder, add --overwrite, or go on with deblur resume",
			f.Output, held)
	}
	for _, input := range inputs {
		if out.HoldsResult(input) {
			err = replacesInput(input)
		}
	}
	if err != nil {
		out.Close()
		return nil, err
	}
	return out, nil
}

func replacesInput(path string) error {
	return fmt.Errorf("the results would replace the input %s: choose another folder", path)
}
