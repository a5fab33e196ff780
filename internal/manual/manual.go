// Package manual reads the README and the docs, so that tests and figures follow what they say.
package manual

import "strings"

// Commands returns the arguments of each deblur command in a page's indented blocks. None may hold a quoted space.
func Commands(page string) (commands [][]string) {
	for line := range strings.Lines(strings.NewReplacer("\\\n", " ", "'", "").Replace(page)) {
		if args, ok := strings.CutPrefix(line, "    deblur "); ok {
			commands = append(commands, strings.Fields(args))
		}
	}
	return commands
}
