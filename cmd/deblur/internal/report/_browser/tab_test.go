// These tests open reports in headless Chromium. They are a module of their own,
// so that neither the browser nor its driver is needed to build or test the rest.
package browser

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

var shots = flag.String("shots", "", "a folder to keep a screenshot of each test in")

var (
	pages   string // the folder of the report package's sample pages
	browser context.Context
)

func TestMain(m *testing.M) {
	var err error
	if pages, err = os.MkdirTemp("", "pages"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(pages)
	if err := runGo("test", "./cmd/deblur/internal/report", "-count=1", "-run=TestSamplePages", "-keep", pages); err != nil {
		log.Fatal(err)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.NoSandbox, chromedp.WindowSize(1280, 1200), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	defer stop()
	browser, stop = chromedp.NewContext(allocator)
	defer stop()
	if err := chromedp.Do(browser); err != nil {
		log.Fatalf("these tests need Chromium: %v", err)
	}
	m.Run()
}

// runGo runs the go command in the main module.
func runGo(args ...string) error {
	command := exec.Command("go", args...)
	command.Dir = "../../../../.."
	if out, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	return nil
}

// A tab fails its test on any error.
type tab struct {
	*testing.T
	ctx context.Context
}

func newTab(t *testing.T) tab {
	ctx, closeTab := chromedp.NewContext(browser)
	t.Cleanup(closeTab)
	ctx, cancel := context.WithTimeout(ctx, 3*time.Minute)
	t.Cleanup(cancel)
	b := tab{t, ctx}
	b.do(chromedp.EmulateViewport(1280, 1200))
	t.Cleanup(func() {
		if *shots != "" {
			if err := os.WriteFile(filepath.Join(*shots, t.Name()+".png"), run(b, chromedp.CaptureScreenshot()), 0o644); err != nil {
				t.Error(err)
			}
		}
	})
	return b
}

// open waits for a page's script. The test fails if the page logs anything,
// as it does for an exception, or for a request that its security policy refuses.
func open(t *testing.T, name string) tab {
	b := newTab(t)
	messages := chromedp.Console(b.ctx)
	t.Cleanup(func() {
		b.script(`console.log("end")`)
		for m, err := range messages {
			if err != nil || m.Text == "end" {
				break
			}
			if m.Type != "warning" || !strings.Contains(m.Text, "getImageData") { // which only these tests call
				t.Errorf("the page logged: %s", m.Text)
			}
		}
	})
	b.visit(name)
	b.do(chromedp.WaitVisible("#front"))
	return b
}

func (b tab) visit(name string) {
	b.do(chromedp.Navigate("file://" + filepath.Join(pages, name+".html")))
}

func run[T any](b tab, action chromedp.Action[T]) T {
	b.Helper()
	result, err := chromedp.Run(b.ctx, action)
	if err != nil {
		b.Fatal(err)
	}
	return result
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	run(b, chromedp.Steps(steps...))
}

// evaluate returns an expression's value once the page has been drawn. In it, $ finds an element.
func evaluate[T any](b tab, format string, args ...any) T {
	b.Helper()
	return run(b, chromedp.Evaluate[T](`new Promise(requestAnimationFrame).then(() => {
		const $ = (selector) => document.querySelector(selector);
		return `+fmt.Sprintf(format, args...)+`})`, chromedp.EvalAwaitPromise))
}

func (b tab) script(text string) { evaluate[bool](b, "(%s, true)", text) }

// set changes a control as its user would.
func (b tab) set(selector, value string) {
	b.script(fmt.Sprintf(`$(%q).value = %q, ["input", "change"].map((type) => $(%[1]q).dispatchEvent(new Event(type)))`, selector, value))
}

// A spot is a point of a canvas, in shares of its width and height.
type spot struct {
	canvas string
	x, y   float64
}

func (b tab) mouse(kind input.DispatchMouseEventType, s spot, options ...chromedp.MouseOption) {
	b.Helper()
	box := evaluate[struct{ X, Y, Width, Height float64 }](b,
		`$(%q).scrollIntoView({block: "nearest"}), $(%[1]q).getBoundingClientRect().toJSON()`, s.canvas)
	b.do(chromedp.MouseEvent(kind, box.X+s.x*box.Width, box.Y+s.y*box.Height, options...))
}

func (b tab) drag(from, to spot) {
	b.mouse(chromedp.MousePressed, from, chromedp.ButtonLeft, chromedp.ClickCount(1))
	b.mouse(chromedp.MouseMoved, to, chromedp.ButtonLeft)
	b.mouse(chromedp.MouseReleased, to, chromedp.ButtonLeft, chromedp.ClickCount(1))
}

// read returns what the page says with the pointer at a spot.
func (b tab) read(s spot) string {
	b.Helper()
	b.mouse(chromedp.MouseMoved, s)
	return evaluate[string](b, `[...$("#readout").children].map((e) => e.textContent + "; ").join("")`)
}

func (b tab) wantReading(s spot, parts ...string) {
	b.Helper()
	got := b.read(s)
	for _, part := range parts {
		if !strings.Contains(got, part+";") {
			b.Errorf("at %v the page says %q, without %q", s, got, part)
		}
	}
}

// colour returns the red, green, blue and opacity that are drawn at a spot.
func (b tab) colour(s spot) [4]int {
	b.Helper()
	return evaluate[[4]int](b, `[...$(%q).getContext("2d").getImageData(%g * $(%[1]q).width, %[3]g * $(%[1]q).height, 1, 1).data]`, s.canvas, s.x, s.y)
}

func (b tab) wantGrey(s spot, want int) {
	b.Helper()
	if got := b.colour(s); max(got[0]-want, want-got[0]) > 1 || got[3] != 255 {
		b.Errorf("%v is drawn as %v, and not %d", s, got, want)
	}
}
