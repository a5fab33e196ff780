package report

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/testkit"
	"example.com/carom/restore"
)

var keep = flag.String("keep", "", "a folder to write the sample pages to, for the tests in _browser")

const hostile = `</script><script>document.title="broken"</script><img src=x>`

func imageOf(channels int, shape axes, value func(c, k, i, j int) float64) *imageio.Image {
	m := &imageio.Image{Planes: shape[plane]}
	for c := range channels {
		values := mat.NewDense(shape[plane]*shape[row], shape[column], nil)
		values.Apply(func(i, j int, _ float64) float64 { return value(c, i/shape[row], i%shape[row], j) }, values)
		m.Channels = append(m.Channels, values)
	}
	return m
}

// ramp has a mean that spells its place, with an interval from 3 below it to 5 above. The observation is 0.
func ramp(channels int, shape axes) *Page {
	plus := func(x float64) *imageio.Image {
		return imageOf(channels, shape, func(c, k, i, j int) float64 { return float64(10000*k+100*i+j) + 0.1*float64(c+1) + x })
	}
	even := func(x float64) *imageio.Image {
		return imageOf(channels, shape, func(_, _, _, _ int) float64 { return x })
	}
	return &Page{
		Summary: &folder.Summary{
			Input: hostile, PSF: hostile, Command: hostile, Notices: folder.Notices{Warnings: []string{hostile}}, Level: 0.9, Curve: picture.Linear,
			Regions: []restore.Interval{{Name: hostile}},
		},
		Observed: even(0), Mean: plus(0), Draw: plus(1), SD: even(2), Lower: plus(-3), Upper: plus(5), Residuals: even(-1.5),
	}
}

// large has noise, which does not compress. In the mean it cancels over every block of even sides.
func large() *Page {
	const side = 1600
	p, random := ramp(1, axes{1, side, side}), rand.New(rand.NewPCG(1, 2))
	for _, m := range []*imageio.Image{p.Observed, p.Draw, p.Residuals} {
		m.Channels[0].Apply(func(_, _ int, x float64) float64 { return x + 1e4*random.Float64() }, m.Channels[0])
	}
	for at := 0; at < side*side; at += 2 {
		noise := 1e4 * random.Float64()
		for _, m := range []*imageio.Image{p.Mean, p.Lower, p.Upper} {
			m.Channels[0].RawMatrix().Data[at] += noise
			m.Channels[0].RawMatrix().Data[at+1] -= noise
		}
	}
	p.Command = strings.Repeat("&", 1e6)
	p.Regions = slices.Repeat([]restore.Interval{{Name: strings.Repeat("&", 300)}}, 50000)
	return p
}

func TestSamplePages(t *testing.T) {
	sky := ramp(1, axes{1, 40, 60})
	sky.BottomUp = true
	sky.Observed = imageOf(1, axes{1, 20, 30}, func(_, _, i, j int) float64 { return float64(100*i + j) })
	sky.Observed.Channels[0].Set(2, 3, math.NaN())
	stack := ramp(1, axes{8, 30, 40})
	stack.Aspect = 2
	for name, p := range map[string]*Page{
		"grey": ramp(1, axes{1, 40, 60}), "colour": ramp(3, axes{1, 40, 60}), "sky": sky, "stack": stack, "large": large(),
		"pixel": ramp(1, axes{1, 1, 1}),
	} {
		var page bytes.Buffer
		if err := p.Write(&page); err != nil {
			t.Fatal(err)
		}
		text := page.String()
		if len(text) >= 10e6 || strings.Contains(text, `id="binned"`) != (name == "large") {
			t.Errorf("%s takes %d bytes, and only the large page should be binned", name, len(text))
		}
		if strings.Contains(text, "<img src=x") || strings.Count(text, "<script") != 2 {
			t.Errorf("in %s, text has become markup", name)
		}
		if err := os.WriteFile(filepath.Join(cmp.Or(*keep, t.TempDir()), name+".html"), page.Bytes(), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func decode(l *layer) (values []float64) {
	codes := testkit.Must(io.ReadAll(testkit.Must(zlib.NewReader(bytes.NewReader(l.Codes)))))
	for last := int64(0); len(codes) > 0; {
		code, n := binary.Uvarint(codes)
		if codes = codes[n:]; code == 0 {
			values = append(values, math.NaN())
			continue
		}
		last += int64((code-1)>>1) ^ -int64((code-1)&1)
		values = append(values, float64(last)*math.Pow10(l.Exponent))
	}
	return values
}

func TestThePageResolvesNarrowIntervalsInAnyUnit(t *testing.T) {
	for _, unit := range []float64{1e-19, 1, 1e12} {
		p, noise := ramp(1, axes{1, 20, 20}), testkit.Noise(20, 20, 1)
		noise.Set(5, 5, 1e7) // a star
		shifted := func(by float64) *imageio.Image {
			return imageOf(1, axes{1, 20, 20}, func(_, _, i, j int) float64 { return unit * (noise.At(i, j) + by) })
		}
		p.Mean, p.Lower, p.Upper = shifted(0), shifted(-0.8), shifted(0.9)
		p.SD.Channels[0].Scale(unit/4, p.SD.Channels[0])
		g := p.gallery()
		if err := g.fit(pictureBytes); err != nil {
			t.Fatal(err)
		}
		mean, below := decode(g.Pictures[1].layer), decode(g.Lower)
		for at, want := range picture.Values(p.Lower) {
			if got := mean[at] + below[at]; !(math.Abs(got-want) <= 0.05*unit) {
				t.Fatalf("a lower end of %g is held as %g", want, got)
			}
		}
	}
}

func TestBinsAverageWhatIsNotMissing(t *testing.T) {
	m := imageOf(1, axes{2, 1, 5}, func(_, k, _, j int) float64 { return float64(10*k + j) })
	m.Channels[0].SetRow(1, []float64{math.NaN(), math.NaN(), math.NaN(), 13, 14})
	l := newLayer(m, 2, axes{1, 1, 1})
	l.bin(axes{1, 2, 2})
	l.encode()
	if got := fmt.Sprintf("%.1f", decode(l)); got != "[0.5 2.5 4.0 NaN 13.0 14.0]" {
		t.Errorf("got %s", got)
	}
}

func TestEveryShapeFitsItsBudget(t *testing.T) {
	const budget = 30_000
	for _, shape := range []axes{{1, 1, 50000}, {1, 50000, 1}, {12000, 2, 2}, {40, 40, 40}} {
		p, random := ramp(3, shape), rand.New(rand.NewPCG(1, 2))
		p.Observed = imageOf(3, shape, func(_, _, _, _ int) float64 { return 1e6 * random.Float64() })
		g := p.gallery()
		if err := g.fit(budget); err != nil {
			t.Fatal(err)
		}
		if size := len(testkit.Must(json.Marshal(g))); size > budget || !g.Binned() {
			t.Errorf("%v take %d bytes", shape, size)
		}
	}
}
