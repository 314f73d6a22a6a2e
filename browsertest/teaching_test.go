package browsertest

import (
	"strconv"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const openDefinition = ".definition:popover-open"

// touch puts a finger on the middle of an element.
func (b chromiumTab) touch(selector string) {
	b.t.Helper()
	b.value(`$(%s).scrollIntoView({block: "center"})`, selector)
	middle := func(from, to string) float64 {
		text := b.value(`((box) => (box[%s] + box[%s]) / 2)($(%s).getBoundingClientRect())`, from, to, selector)
		return must[float64](b.t)(strconv.ParseFloat(text, 64))
	}
	for _, event := range []input.DispatchTouchEventParams{
		{Type: "touchStart", TouchPoints: []*input.TouchPoint{{X: middle("left", "right"), Y: middle("top", "bottom")}}},
		{Type: "touchEnd", TouchPoints: []*input.TouchPoint{}},
	} {
		_, err := chromedp.Call(b.ctx, input.DispatchTouchEvent, event)
		b.check(err)
	}
}

// readDefinition waits for one to open, and checks that all of it is in the window.
func (b tab) readDefinition(words string) {
	b.t.Helper()
	b.until("$(%s)", openDefinition)
	b.expect(openDefinition, words)
	inside := `((box) => box.width > 100 && box.left >= 0 && box.top >= 0 && box.right <= innerWidth && box.bottom <= innerHeight)`
	if b.value(inside+"($(%s).getBoundingClientRect())", openDefinition) != "true" {
		b.t.Errorf("the definition with %q is not wholly in view", words)
	}
}

func TestATermIsDefinedByKeyboardByTouchAndInASavedReport(t *testing.T) {
	const gamma, meaning = ".report-summary .term", "The usual distribution of frailty"
	b := openChromium(t)
	b.open(servePage(t).URL + "#example=kidney")
	b.check(chromedp.Do(b.ctx, chromedp.Focus(chromedp.CSS(gamma)), chromedp.KeyEvent(kb.Enter)))
	b.readDefinition(meaning)
	b.check(chromedp.Do(b.ctx, chromedp.KeyEvent(kb.Escape)))
	b.until("!$(%s) && document.activeElement === $(%s)", openDefinition, gamma)

	b.check(chromedp.Do(b.ctx, chromedp.EmulateViewport(360, 740, chromedp.EmulateTouch)))
	b.touch(gamma)
	b.readDefinition(meaning)
	b.touch("h1")
	b.until("!$(%s)", openDefinition)

	b.click("#tab-share")
	b.check(b.navigate("file://" + b.download(`[data-format="html"]`)))
	b.touch(gamma)
	b.readDefinition(meaning)
}

func TestAnExampleLeadsToItsThingsToTry(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL + "#example=kidney")
	b.expect("#lesson", "The frailty variance is 0.51", "Leave out patient 21")
	b.follow(b.value(`$("#lesson a").hash`))
	b.expect("#result", "37 clusters")
	b.expect("#lesson", "falls to 0.16", "Go back")
}

func (b tab) readManual() {
	b.t.Helper()
	b.expect("#lock", "Locked")
	b.follow("manual=contents")
	b.follow(b.value(`$("#manual a[href*=likelihoods]").hash`))
	b.expect("#manual", "Ψ(s)")
	b.follow(b.value(`$("#manual a[href*='cox.ep']").hash`))
	b.until(`document.activeElement.id === "manual-ep" && scrollY > 0`)
}

func TestTheManualIsInEveryFormOfThePageAndAsksForNothing(t *testing.T) {
	page, b := servePage(t), openChromium(t)
	b.open(page.URL + "#example=psych")
	asked := len(page.asked())
	b.readManual()
	if got := page.asked(); len(got) != asked {
		t.Errorf("the manual asked for %q", got[asked:])
	}
	b.open("file://" + offlineFile(t))
	b.readManual()
}

func TestTheManualAndADefinitionOpenInFirefox(t *testing.T) {
	b := openFirefox(t)
	b.open("file://" + offlineFile(t) + "#example=psych")
	b.click(".report-summary .term")
	b.readDefinition("death rates by age")
	b.readManual()
}

func TestAStudysCoverageIsInView(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL + "#simulate=shared-gamma")
	b.set("#replicates", "3")
	b.click("#run-study")
	for _, width := range []int64{1280, 1024, 360} {
		b.check(chromedp.Do(b.ctx, chromedp.EmulateViewport(width, 720)))
		room := b.value(`((head) => head.closest(".report-scroll").getBoundingClientRect().right >= head.getBoundingClientRect().right)
			([...document.querySelectorAll("#study th")].find((e) => e.textContent === "coverage"))`)
		if room != "true" {
			t.Errorf("the coverage is cut off at a width of %d", width)
		}
	}
}
