package job

import (
	"testing"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/pixel/forward"
)

func TestAPSFThatSuitsThePictureSuitsItsParts(t *testing.T) {
	for _, c := range []struct {
		whole, psf box.Point
		upsample   int
	}{
		{box.Pt(256, 256, 60), box.Pt(151, 151, 59), 1},
		{box.Pt(256, 256, 60), box.Pt(301, 301, 119), 2},
		{box.Pt(900, 600, 1), box.Pt(1001, 3, 1), 1},
	} {
		var spec Spec
		spec.Upsample, spec.Chains = c.upsample, 1
		whole, psf := picture.Shape(c.whole, 1), picture.Shape(c.psf, 1)
		check := func(what string, part box.Box) {
			t.Helper()
			if err := forward.CheckSizes(picture.Finer(part.Size(), c.upsample), c.psf); err != nil || !part.In(box.Sized(c.whole)) {
				t.Errorf("%v has the %s %v: %v", c, what, part, err)
			}
		}
		for _, room := range []float64{70 << 20, 1 << 40} {
			check("patch", NewSplitter(spec, whole, psf).SampleOf(box.Sized(picture.Size(whole)), whole.Channels, room).Source(0))
		}
		split, err := NewSplitter(spec, whole, psf).Into(64)
		if err != nil {
			t.Fatal(err)
		}
		for k := range split.Len() {
			if check("piece", split.Held(k)); !split.Around(split.Core(k)).In(split.Held(k)) {
				t.Errorf("%v has the piece %v for the core %v", c, split.Held(k), split.Core(k))
			}
		}
	}
}
