package fitsheader_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/carom/internal/fitsheader"
)

func header(cards string) (h fitsheader.Header) {
	for card := range strings.FieldsSeq(cards) {
		key, value, _ := strings.Cut(card, "=")
		h = append(h, fitsheader.Card(key, value)+" / a comment")
	}
	return h
}

// world returns a pixel's intermediate coordinates in a system, by Greisen and Calabretta's formula after SIP's.
func world(h fitsheader.Header, system string, pixel [3]float64) (x [3]float64) {
	number := func(absent float64, format string, indices ...any) float64 {
		return h.Number(fmt.Sprintf(format, indices...)+system, absent)
	}
	for j := range pixel {
		pixel[j] -= number(0, "CRPIX%d", j+1)
	}
	u, v := pixel[0], pixel[1]
	for term := range 16 {
		p, q := term/4, term%4
		power := math.Pow(u, float64(p)) * math.Pow(v, float64(q))
		pixel[0] += number(0, "A_%d_%d", p, q) * power
		pixel[1] += number(0, "B_%d_%d", p, q) * power
	}
	for i := range x {
		for j, offset := range pixel {
			if h.Has("CD1_1" + system) {
				x[i] += number(0, "CD%d_%d", i+1, j+1) * offset
			} else {
				x[i] += number(1, "CDELT%d", i+1) * number(map[bool]float64{true: 1}[i == j], "PC%d_%d", i+1, j+1) * offset
			}
		}
	}
	return x
}

func TestEveryPointKeepsItsPlace(t *testing.T) {
	h := header(`CRPIX1=9 CRPIX2=7.5 CRPIX3=2 CD1_1=-1D-1 CD1_2=0.03 CD2_1=0.02 CD2_2=0.1 CD3_3=5 A_2_0=1E-3 A_1_2=2E-5 B_1_1=3E-3
		CRPIX1A=4 CRPIX2A=5 CRPIX3A=1 CDELT1A=2 CDELT2A=3 CDELT3A=4 PC1_2A=0.5 PC1_3A=0.25 PC3_2A=0.125
		CTYPE1B='X' CTYPE2B='Y' CTYPE3B='Z'`)
	for _, zoom := range []float64{1, 3, 0.5} {
		moved := h.On(fitsheader.Grid{Origin: []float64{2, 5, 1}, Zoom: zoom})
		for _, system := range []string{"", "A", "B"} {
			// The far corner of old pixel (20, 11) has 18 and 6 old pixels of the grid before it.
			want, got := world(h, system, [3]float64{20.5, 11.5, 4}), world(moved, system, [3]float64{18*zoom + 0.5, 6*zoom + 0.5, 3})
			for i := range want {
				if math.Abs(got[i]-want[i]) > 1e-12 {
					t.Errorf("at a zoom of %v, system %q gives %v, want %v", zoom, system, got, want)
				}
			}
		}
	}
}

func TestOldSpellingsFollowTheGrid(t *testing.T) {
	moved := header("CTYPE1='X' CD001001=4 CD002001=2 CD02_02=6 CD003003=5 PC001003=1").On(fitsheader.Grid{Zoom: 2})
	for key, want := range map[string]float64{"CD001001": 2, "CD002001": 1, "CD02_02": 3, "CD003003": 5, "PC001003": 2, "CDELT1": 0} {
		if got := moved.Number(key, 0); got != want {
			t.Errorf("%s is %v, want %v", key, got, want)
		}
	}
}

func TestAnExtensionKeepsItsReferenceFrame(t *testing.T) {
	primary := header("OBJECT='M13' EQUINOX=1950 RADECSYS='FK4'")
	for cards, inherits := range map[string]bool{
		"CRVAL1=1": false, "CRVAL1=1 INHERIT=T": true, "CRVAL1=1 INHERIT=T RADESYS='ICRS'": false, "BUNIT='adu'": true,
	} {
		if h := header(cards).Inheriting(primary); h.Has("EQUINOX") != inherits || h.Has("RADECSYS") != inherits || !h.Has("OBJECT") {
			t.Errorf("%s gave %q", cards, h)
		}
	}
}

func TestOutdatedCardsAreLeftOut(t *testing.T) {
	h := header("BUNIT='Jy/beam' ROWORDER='TOP-DOWN' BMAJ=2E-3 BMIN=1E-3 BPA=9 PSF_FWHM=2 L1FWHM=2 BAYERPAT='RGGB' XBAYROFF=0 IMAGEW=9 OVERSAMP=2 EXTNAME='SCI'")
	got := h.WithHistory("AIPS   CLEAN BMAJ=  2.0E-03").Derived()
	if want := h[:2].WithHistory("Values are per beam of the input, of 2E-3 by 1E-3 deg."); !slices.Equal(got, want) {
		t.Errorf("it kept %q", got)
	}
}

func TestTextIsTransliterated(t *testing.T) {
	for card, want := range map[string]string{
		"CUNIT3  = '\xc5' / \xb15\xb0":                "CUNIT3  = 'Angstrom' / +/-5deg",
		"FILTER  = 'Hα 6563Å' / Ångström, µm²":        "FILTER  = 'Halpha 6563Angstrom' / Angstrom, um2",
		"OBJECT  = 'Barnard’s'":                       "OBJECT  = 'Barnard''s'",
		"COMMENT Łódź Вега 星":                         `COMMENT Lodz Vega \u661f`,
		"OBJECT  = '" + strings.Repeat("α", 30) + "'": "OBJECT  = '" + strings.Repeat("alpha", 14)[:68] + "'",
	} {
		if got := fitsheader.Clean(card); got != want {
			t.Errorf("%q became %q", card, got)
		}
	}
}

func TestStepsOfARotatedPicture(t *testing.T) {
	for _, cards := range []string{"CD1_1=-3 CD2_1=4 CD1_2=4 CD2_2=3", "CD001001=-3 CD002001=4", "CDELT1=-5 CDELT2=5 PC1_1=0.6 PC2_1=0.8 PC1_2=-0.8 PC2_2=0.6"} {
		if size, unit := header(cards + " CTYPE1='RA---TAN'").Step(1); math.Abs(size-5) > 1e-12 || unit != "deg" {
			t.Errorf("%s gave %v %s", cards, size, unit)
		}
	}
}

func TestALongHistoryIsWrapped(t *testing.T) {
	text := strings.Repeat("word ", 20) + strings.Repeat("x", 100) + "\nEND"
	var kept string
	for _, card := range fitsheader.Header(nil).WithHistory(text) {
		rest, ok := strings.CutPrefix(card, "HISTORY ")
		if kept += rest; !ok || card != fitsheader.Clean(card) {
			t.Errorf("it made the card %q", card)
		}
	}
	if plain := strings.NewReplacer(" ", "", "\n", ""); plain.Replace(kept) != plain.Replace(text) {
		t.Errorf("it kept %q", kept)
	}
}
