package piece

import (
	"testing"

	"pgregory.net/rapid"

	"example.com/carom/internal/numeric/box"
)

func somePoint(t *rapid.T, name string, least, most int) box.Point {
	n := rapid.IntRange(least, most)
	return box.Pt(n.Draw(t, name+" x"), n.Draw(t, name+" y"), n.Draw(t, name+" z"))
}

func TestCoresTileThePicture(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := Plan{Whole: somePoint(t, "whole", 1, 20), Step: somePoint(t, "step", 1, 4), Margin: somePoint(t, "margin", 1, 9)}
		p, ok := p.Split(rapid.IntRange(1, 12).Draw(t, "pieces"), box.Point{})
		if !ok {
			return
		}
		pixels := 0
		_, largest := p.Sizes()
		for k := range p.Len() {
			core := p.Core(k)
			if pixels += core.Size().Count(); core.Min().Mod(p.Step) != (box.Point{}) || p.Around(core).Size().Max(largest) != largest {
				t.Fatalf("%+v has the core %v", p, core)
			}
		}
		for at := range box.Sized(p.Whole).Points {
			if !at.In(p.Core(p.Owner(at))) || pixels != p.Whole.Count() {
				t.Fatalf("%+v has %d pixels, and gives %v to %d", p, pixels, at, p.Owner(at))
			}
		}
		for seam := range p.Seams {
			if seam.Empty() || !seam.In(p.Around(p.Core(seam.First))) || !seam.In(p.Around(p.Core(seam.Second))) {
				t.Fatalf("%+v has the seam %v", p, seam)
			}
		}
	})
}

func TestASampleLiesInThePictureAndKeepsToItsSize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const most = 1 << 18
		whole := somePoint(t, "whole", 1, 5000)
		s := SampleOf(whole, somePoint(t, "gap", 0, 12), most)
		for k := range s.Counts.Count() {
			if s.Source(k).Empty() || !s.Source(k).In(box.Sized(whole)) || s.Size().Count() > most {
				t.Fatalf("%+v takes %v", s, s.Source(k))
			}
		}
	})
}
