package chain

import (
	"fmt"

	"example.com/carom/internal/codec"
)

func (r *Result) name(variable int) string {
	if r.Names == nil {
		return fmt.Sprint("variable ", variable)
	}
	return r.Names[variable]
}

// namesFit reports whether there is a name for each variable, if there are any names and any draws.
func namesFit(names []string, s *statistics) bool {
	return len(names) == 0 || s.draws == 0 || len(names) == s.variables()
}

// syncNames transfers each name as its length and its characters.
func syncNames(c *codec.Codec, names *[]string) {
	if !c.Since(2) {
		return
	}
	if n := c.Length(len(*names), 8); c.Reading() && n > 0 {
		*names = make([]string, n)
	}
	for i, name := range *names {
		characters := []rune(name)
		words := make([]uint32, c.Length(len(characters), 4))
		for k := range min(len(words), len(characters)) {
			words[k] = uint32(characters[k])
		}
		if c.Counts(words); c.Reading() {
			for _, word := range words {
				characters = append(characters, rune(word))
			}
			(*names)[i] = string(characters)
		}
	}
}
