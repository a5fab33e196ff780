package catalogue

import (
	"regexp"
	"strings"
)

// notText matches what a spreadsheet or pandas may turn into something else, in quotes or not: a formula,
// a word for a value, or anything made only of the parts of numbers, dates and times.
var notText = regexp.MustCompile(`(?i)^[-=+@#']|^(true|false|nan?|n/a|<na>|null|none|inf(inity)?|1\.#(ind|qnan))$|` +
	`^([\d\s\pP\pS]|[\d.][etz]|\d ?[ap]m?|` + month + `[\s\pP]*\d|\d[\s\pP]*` + month + `)+$`)

const month = `(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|(nov|dec)(ember)?)`

// Cell returns a name as a cell of CSV that stays text. Where quotes are not enough, an apostrophe goes before it.
func Cell(name string) string {
	if notText.MatchString(name) {
		name = "'" + name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

// unmarkText takes that apostrophe off again, and the ="…" in which others wrap a name.
func unmarkText(cell string) string {
	if name, marked := strings.CutPrefix(cell, "'"); marked && notText.MatchString(name) {
		return name
	}
	if name, wrapped := strings.CutPrefix(cell, `="`); wrapped && strings.Index(name, `"`) == len(name)-1 {
		return strings.TrimSuffix(name, `"`)
	}
	return cell
}
