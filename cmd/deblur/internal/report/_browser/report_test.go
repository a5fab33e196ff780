package browser

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

// In the sample pages the mean is 10000·plane + 100·row + column + 0.1, and most are 40×60.

const meanPanel, residualPanel = ".panel:nth-child(2) canvas", ".row ~ .row .panel:nth-child(3) canvas"

func pixel(canvas string, row, col float64) spot {
	return spot{canvas, (col + 0.5) / 60, (row + 0.5) / 40}
}

func TestThePointerReadsAPixel(t *testing.T) {
	b := open(t, "grey")
	b.wantReading(pixel("#front", 12, 47), "At row 12, column 47", "Observation: 0", "Mean: 1247.1", "90% interval: 1244.1 to 1252.1")
	b.wantReading(pixel(residualPanel, 39, 0), "Mean: 3900.1", "Residual of the mean, in σ: -1.50")
}

func TestColoursAreReadApart(t *testing.T) {
	open(t, "colour").wantReading(pixel("#front", 1, 2), "Mean: 102.1, 102.2, 102.3", "99.1 to 107.1, 99.2 to 107.2, 99.3 to 107.3")
}

func TestOnePixel(t *testing.T) {
	open(t, "pixel").wantReading(spot{"#front", 0.3, 0.3}, "At row 0, column 0")
}

func TestPanelsZoomAndMoveInStep(t *testing.T) {
	b := open(t, "grey")
	b.do(chromedp.Click("#zoom-in"))
	b.wantReading(spot{"#front", 0.01, 0.01}, "At row 10, column 15")
	b.drag(spot{"#front", 0.5, 0.5}, spot{"#front", 0.4, 0.75})
	b.wantReading(spot{meanPanel, 0.01, 0.01}, "At row 5, column 18")
	b.wantGrey(spot{meanPanel, 0.9, 0.525}, 255*1545/3959)

	b.do(chromedp.Click("#zoom-fit"))
	fixed := pixel("#front", 30, 9)
	b.mouse(input.DispatchMouseEventTypeMouseWheel, fixed, chromedp.ButtonModifiers(chromedp.ModifierCtrl),
		func(p *input.DispatchMouseEventParams) { p.DeltaX, p.DeltaY = 1, -100 })
	run(b, chromedp.Poll[bool](`document.getElementById("zoom").value === "1.4×"`))
	b.wantReading(fixed, "At row 30, column 9")
}

func TestTheSplitAndTheStretch(t *testing.T) {
	b, at := open(t, "grey"), pixel("#front", 10, 15)
	b.wantGrey(at, 0)
	b.set("#split", "0.1")
	b.wantGrey(at, 255*1015/3959)
	b.set("#stretch", "Linear, 5% to 95%")
	b.wantGrey(at, 255*(1015-200)/(3759-200))
	b.set("#stretch", "Asinh")
	b.wantGrey(at, int(255*math.Asinh(615.0/2600)/math.Asinh(3559.0/2600)))
	if bar := evaluate[string](b, `$(".panel .ends").textContent`); !strings.HasPrefix(bar, "400.1") || !strings.Contains(bar, "asinh") {
		t.Errorf("the bar reads %q", bar)
	}
}

// The sky is upsampled twice, and one of its observations is missing.
func TestTheFirstRowCanBeAtTheBottom(t *testing.T) {
	b := open(t, "sky")
	b.wantReading(pixel("#front", 39-13, 21), "At row 13, column 21", "Observation: 610", "Mean: 1321.1")
	b.wantGrey(pixel(meanPanel, 39-30, 40), 255*3040/3959)
	if hole := b.colour(pixel("#front", 39-5, 6)); hole[3] != 0 {
		t.Errorf("a missing pixel is drawn as %v", hole)
	}
	b.wantReading(pixel("#front", 39-5, 6), "Observation: missing", "Mean: 506.1")
}

func TestAStackHasPlanesAndSideViews(t *testing.T) {
	b := open(t, "stack") // 8×30×40, with planes 2 pixels apart
	b.set("#stretch", "Linear, least to greatest")
	b.set("#split", "0")
	b.set("#plane", "6")
	front := spot{"#front", 30.5 / 40, 7.5 / 30}
	b.wantGrey(front, 255*60730/72939)
	b.wantReading(front, "At plane 6, row 7, column 30", "Mean: 60730.1")
	b.drag(front, front)
	below, beside := spot{"#below", 5.5 / 40, 1.5 / 8}, spot{"#beside", 2.5 / 8, 20.5 / 30}
	b.wantGrey(below, 255*10705/72939)
	b.wantGrey(beside, 255*22030/72939)
	b.wantReading(below, "Mean: 10705.1")
	b.wantReading(beside, "Mean: 22030.1")
	b.drag(beside, beside)
	b.wantReading(front, "At plane 2, row 7, column 30")
	if shape := evaluate[float64](b, `$("#below").offsetHeight / $("#below").offsetWidth`); math.Abs(shape-0.4) > 0.01 {
		t.Errorf("the view from below is %g times as high as wide", shape)
	}
}

// numbers returns what a pattern's groups match.
func numbers(t *testing.T, pattern, text string) (found []float64) {
	t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if match == nil {
		t.Fatalf("%q does not match %s", text, pattern)
	}
	for _, group := range match[1:] {
		x, err := strconv.ParseFloat(group, 64)
		if err != nil {
			t.Fatal(err)
		}
		found = append(found, x)
	}
	return found
}

func TestABinnedPageSaysWhatItAverages(t *testing.T) {
	b := open(t, "large")
	b.do(chromedp.WaitVisible("#binned"))
	text := b.read(spot{"#front", 0.7, 0.3})
	n := numbers(t, `Mean, averaged over rows (\d+)–(\d+), columns (\d+)–(\d+): ([\d.]+); Those pixels' own 90% intervals, on average`, text)
	if want := 100*(n[0]+n[1])/2 + (n[2]+n[3])/2 + 0.1; math.Abs(n[4]-want) > 0.5 {
		t.Errorf("the page says %q, and the average is %g", text, want)
	}
}

func TestTextStaysText(t *testing.T) {
	b := open(t, "grey")
	if title := run(b, chromedp.Title()); !strings.HasPrefix(title, "deblur: </script>") || evaluate[int](b, "document.images.length") != 0 {
		t.Errorf("the page %q has taken a name for markup", title)
	}
}

func TestWithoutScriptsThereArePreviews(t *testing.T) {
	b := newTab(t)
	if _, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true}); err != nil {
		t.Fatal(err)
	}
	b.visit("stack")
	b.do(chromedp.WaitVisible("#still"), chromedp.WaitNotVisible("#tools"))
	if shown := run(b, chromedp.Evaluate[int]("[...document.images].filter((m) => m.naturalWidth === 40).length")); shown != 6 {
		t.Errorf("%d previews are shown", shown)
	}
}

func TestARunsReportAgreesWithItsArrays(t *testing.T) {
	out := filepath.Join(pages, "run")
	if err := runGo("run", "./cmd/deblur", "testdata/camera-blurred.png", "--psf", "motion:9,30", "--draws", "20", "-o", out); err != nil {
		t.Fatal(err)
	}
	text := open(t, "run/report").read(spot{"#front", 0.62, 0.37})
	n := numbers(t, `row (\d+), column (\d+);.* Mean: (\S+); 90% interval: (\S+) to (\S+);`, text)
	for k, name := range []string{"mean", "lower", "upper"} {
		file, err := os.ReadFile(filepath.Join(out, name+".npy"))
		if err != nil {
			t.Fatal(err)
		}
		shape := numbers(t, `'shape': \((\d+), (\d+),`, string(file[10:100]))
		fromEnd := 8 * int((shape[0]-n[0])*shape[1]-n[1])
		if want := math.Float64frombits(binary.LittleEndian.Uint64(file[len(file)-fromEnd:])); math.Abs(n[2+k]-want) > (n[4]-n[3])/30 {
			t.Errorf("the page says %q, and %s.npy holds %g", text, name, want)
		}
	}
}
