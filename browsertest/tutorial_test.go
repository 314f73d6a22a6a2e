package browsertest

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

var pictures = flag.String("pictures", "", `the folder docs, into which "make pictures" writes the manual's pictures`)

// reader follows docs/tutorial.md on the page.
type reader struct {
	chromiumTab
	tutorial string
}

// picture checks that the manual shows a picture of this name, and writes it if that was asked for.
func (r reader) picture(name, manual string) {
	r.t.Helper()
	if !strings.Contains(manual, name+")") {
		r.t.Errorf("the manual does not show %s", name)
	}
	if *pictures == "" {
		return
	}
	r.value("document.activeElement.blur()")
	path := filepath.Join(*pictures, name)
	r.check(os.MkdirAll(filepath.Dir(path), 0o755))
	r.check(os.WriteFile(path, must[[]byte](r.t)(r.screenshot()), 0o644))
}

// press clicks a control whose name the tutorial gives in bold.
func (r reader) press(selector, name string) {
	r.t.Helper()
	label := r.value(`($(%s).closest("label") ?? $(%s)).textContent`, selector, selector)
	if !strings.Contains(label, name) || !strings.Contains(r.tutorial, "**"+name+"**") {
		r.t.Fatalf("the page has %q, and the tutorial must name %q", label, name)
	}
	r.click(selector)
}

// finds checks that the page shows the tutorial's line that matches a pattern.
func (r reader) finds(selector, pattern string) {
	r.t.Helper()
	line := regexp.MustCompile(`(?m)^` + pattern + `.*`).FindString(r.tutorial)
	if line == "" {
		r.t.Fatalf("the tutorial has no line %q", pattern)
	}
	r.expect(selector, line)
}

func (r reader) ask(person, name, value string) {
	r.t.Helper()
	r.set(`.people [data-key="`+person+`"][data-name="`+name+`"]`, value)
}

func TestTheTutorialOnThePage(t *testing.T) {
	r := reader{openChromium(t), string(must[[]byte](t)(os.ReadFile("../docs/tutorial.md")))}
	r.check(chromedp.Do(r.ctx, chromedp.EmulateViewport(1280, 760)))
	r.open(servePage(t).URL)
	r.upload("#pick", testdata(t, "diabetic.csv"))
	r.answer("id is a cluster")
	r.expect("#read-back", "394 rows", "197 clusters", "155 events")
	r.picture("pictures/rows.png", r.tutorial)

	r.press("#next", "Next")
	r.press("#goal-survival", "How soon does the event come?")
	r.set("#f-columns-group", "trt")
	r.press("#fit", "Fit")
	r.expect("#result", "trt=1")
	r.value(`$("#result .report-curves").scrollIntoView()`)
	r.picture("pictures/curves.png", r.tutorial)

	r.press("#step-question", "Your question")
	r.press("#goal-risk", "What raises or lowers the risk?")
	r.click(`[data-name="tick/trt"]`)
	r.press("#fit", "Fit")
	r.finds("#result", "The hazard ratio for")

	r.press("#step-question", "Your question")
	r.press("#goal-clusters", "Are those in one family or cluster alike?")
	r.set("#f-baseline", "nonparametric")
	r.value("scrollTo(0, 0)")
	r.picture("pictures/question.png", r.tutorial)
	r.press("#fit", "Fit")
	r.finds("#result", "The gamma frailty")
	r.finds("#result", "The hazard ratio, at")
	r.check(chromedp.Do(r.ctx, chromedp.EmulateViewport(1280, 1080)))
	r.value("scrollTo(0, 0)")
	r.picture("screenshot.png", string(must[[]byte](t)(os.ReadFile("../README.md"))))

	r.press("#tab-calculator", "Risk calculator")
	r.ask("0", "age", "12")
	r.ask("0", "=trt", "1")
	r.ask("1", "age", "6")
	r.ask("1", "=trt", "0")
	r.finds("#answer", `This person's risk .* is 26`)
	r.ask("1", "age", "12")
	r.ask("1", "event", "false")
	r.finds("#answer", `This person's risk .* is 14`)
	r.press("#tab-share", "Export and share")
	r.expect("#panel", "Report (HTML)")
}
