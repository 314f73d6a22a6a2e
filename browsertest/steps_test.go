package browsertest

import (
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// A laptop's screen of 1366 × 768 leaves about this much to a page.
const laptopWidth, laptopHeight = 1366, 660

func (b tab) expectInView(selectors ...string) {
	b.t.Helper()
	for _, selector := range selectors {
		const isHit = `((e, r = e.getBoundingClientRect()) => scrollY === 0 &&
			e.contains(document.elementFromPoint(r.x + r.width / 2, r.bottom - 2)))($(%s))`
		if b.value(isHit, selector) != "true" {
			b.t.Errorf("%s is not in view without scrolling", selector)
		}
	}
}

func TestTheCovariatesAndTheReadBackAreInViewOnALaptop(t *testing.T) {
	b := openChromium(t)
	b.check(chromedp.Do(b.ctx, chromedp.EmulateViewport(laptopWidth, laptopHeight)))
	b.open(servePage(t).URL)
	b.upload("#pick", testdata(t, "siblings-gamma.csv"))
	b.photograph("rows")
	b.expectInView("#read-back-sentence", "#read-back .plot-area", "#next")
	b.click("#next")
	b.click("#goal-risk")
	b.photograph("question")
	b.expectInView(".ticks", "#read-back-sentence", "#fit")
	b.click("#step-form")
	b.expectInView("#f-covariates-add")
	b.follow("example=kidney")
	b.photograph("example")
	b.expectInView("#f-covariates-add")
}

func TestTheArrowKeysOnlyBrowseTheCovariates(t *testing.T) {
	b := openCox(t, testdata(t, "siblings-gamma.csv"))
	const chosen = `[...document.querySelectorAll("#f-covariates .item")].map((e) => e.ariaLabel)`
	b.value(`$("#f-covariates-add").focus()`)
	b.typeKeys(kb.ArrowDown + kb.ArrowDown + kb.ArrowDown + kb.ArrowUp + "sm")
	if got := b.value(chosen); got != "" {
		t.Errorf("browsing added %s", got)
	}
	b.typeKeys(kb.Enter)
	if got := b.value(chosen); got != "smoker" {
		t.Errorf("Enter added %q", got)
	}
}

func TestBackKeepsTheWorkAndFitsThatWereSavedOutliveAReload(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL)
	b.fitSiblings()
	want := b.text("#result")
	b.value("history.back()")
	b.until(`$("#at-question") && $('[data-name="tick/smoker"]').checked`)
	b.value("history.forward()")
	b.until(`$("#at-result")`)

	const asksFirst = `!dispatchEvent(new Event("beforeunload", {cancelable: true}))`
	if b.value(asksFirst) != "true" {
		t.Error("the page would be left with a fit that is not saved")
	}
	saved := b.download("#save-fits")
	if b.value(asksFirst) != "false" {
		t.Error("the page asks, though all is saved")
	}
	b.open(b.value("location.href"))
	b.expect("#reloaded", "a reload empties it")
	b.upload("#pick", saved)
	if got := b.text("#result"); got != want {
		t.Errorf("the fit opens as:\n%s\nand was:\n%s", got, want)
	}
	sameFigures(t, siblingsOnCommandLine(t), b.result())
}

func TestAChangedExampleOutlivesAReload(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL + "#example=kidney")
	b.set("#f-frailty", "inverse-gaussian")
	b.click("#fit")
	want := b.text("#result")
	b.until(`location.hash.includes("spec=")`)
	b.open(b.value("location.href"))
	if got := b.text("#result"); got != want {
		t.Errorf("after a reload:\n%s\nand before:\n%s", got, want)
	}
}
