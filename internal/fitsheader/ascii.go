package fitsheader

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// Clean makes any text one card: printable ASCII, and no more than fits.
func Clean(text string) string {
	if !isPrintable(text) {
		text = printableCard(text)
	}
	return strings.TrimRight(text[:min(len(text), CardSize)], " ")
}

var quotedCard = regexp.MustCompile(`(?s)^([ -~]{8}= {0,60}|CONTINUE  )'((?:[^']|'')*)'(.*)`)

// printableCard keeps a quoted value closed, though it may grow longer or gain quotes.
func printableCard(card string) string {
	m := quotedCard.FindStringSubmatch(decoded(card))
	if m == nil {
		return printable(card)
	}
	return m[1] + quote(strings.ReplaceAll(m[2], "''", "'"), CardSize-len(m[1])) + printable(m[3])
}

// quote returns as much of a text as fits into so many characters, with its quotes.
func quote(text string, room int) string {
	text = printable(text)
	text = text[:min(len(text), room)]
	for len(text)+strings.Count(text, "'")+2 > room {
		text = text[:len(text)-1]
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}

func isPrintable(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' })
}

// decoded takes a text that is not UTF-8 for Windows-1252, which includes Latin-1.
func decoded(text string) string {
	if !utf8.ValidString(text) {
		text, _ = charmap.Windows1252.NewDecoder().String(text)
	}
	return text
}

var loneAngstrom = regexp.MustCompile(`(^|\PL)Å($|\PL)`)

// printable transliterates a text into ASCII. A character with no spelling there gets its code, as in \u661f.
func printable(text string) string {
	var b strings.Builder
	for _, r := range norm.NFKD.String(loneAngstrom.ReplaceAllString(norm.NFC.String(decoded(text)), "${1}Angstrom$2")) {
		spelling, known := spellings[unicode.ToLower(r)]
		switch {
		case unicode.IsControl(r):
			b.WriteByte(' ')
		case r <= '~':
			b.WriteRune(r)
		case known && unicode.IsUpper(r):
			b.WriteString(strings.ToUpper(spelling[:1]) + spelling[1:])
		case known:
			b.WriteString(spelling)
		case !unicode.Is(unicode.Mn, r): // an accent is left out
			b.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
		}
	}
	return b.String()
}

// spellings are those of the small letters and signs that Unicode does not decompose into ASCII.
var spellings = func() map[rune]string {
	const pairs = `°deg ±+/- ×x ·. −- –- —- ‐- ⁄/ ≈~ ≤<= ≥>= ‘' ’' ′' “" ”" «" »" ©(c) ☉sun ⊙sun
		ßss æae œoe øo łl đd ðd þth ıi
		αalpha βbeta γgamma δdelta εepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μu νnu ξxi οo πpi ρrho
		σsigma ςs τtau υupsilon φphi χchi ψpsi ωomega
		аa бb вv гg дd еe жzh зz иi іi кk лl мm нn оo пp рr сs тt уu фf хkh цts чch шsh щshch ъ" ыy ь' эe юyu яya`
	all := map[rune]string{}
	for pair := range strings.FieldsSeq(pairs) {
		r, size := utf8.DecodeRuneInString(pair)
		all[r] = pair[size:]
	}
	return all
}()
