package browsertest

import (
	"os"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// checkScreen runs axe-core wide and light, then narrow and dark, where the page must not scroll sideways.
func (b chromiumTab) checkScreen(name string) {
	b.t.Helper()
	for _, view := range []struct {
		width  int64
		scheme string
	}{{360, "dark"}, {1280, "light"}} {
		b.check(chromedp.Do(b.ctx, chromedp.EmulateViewport(view.width, 800)))
		_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: view.scheme}}})
		b.check(err)
		found := b.value(`axe.run({resultTypes: ["violations"], preload: false}).then((r) => r.violations
			.filter((v) => v.impact === "serious" || v.impact === "critical")
			.map((v) => v.id + ": " + v.nodes[0].html + v.nodes[0].failureSummary).join("\n"))`)
		if found != "" {
			b.t.Errorf("%s, %v:\n%s", name, view, found)
		}
		if b.value("document.documentElement.scrollWidth > document.documentElement.clientWidth") == "true" {
			b.t.Errorf("%s, %v: the page is wider than the window", name, view)
		}
	}
}

func TestEveryScreenIsAccessibleAndFitsAPhone(t *testing.T) {
	axe, err := os.ReadFile("../node_modules/axe-core/axe.min.js")
	if err != nil {
		t.Fatalf(`%v: run "npm ci" first`, err)
	}
	b := openChromium(t)
	b.open(servePage(t).URL)
	_, err = b.evaluate(string(axe) + `;""`)
	b.check(err)
	unfold := func() { b.value(`document.querySelectorAll("details").forEach((d) => { d.open = true })`) }
	b.checkScreen("home")
	b.upload("#pick", testdata(t, "kidney.csv"))
	b.checkScreen("a question about the file")
	b.answer("id is a cluster")
	unfold()
	b.checkScreen("what a row is")
	b.click("#next")
	b.click("#goal-clusters")
	b.click(`[data-name="tick/age"]`)
	unfold()
	b.checkScreen("your question")
	b.click("#step-file")
	b.checkScreen("the file")
	b.follow("example=kidney")
	b.click("#fit")
	b.checkScreen("result")
	for _, part := range []string{"data", "calculator", "compare", "share"} {
		b.click("#tab-" + part)
		b.checkScreen(part)
	}
	b.click("#tab-data")
	b.set("#f-model", "hierarchical")
	b.set("#f-where-add", "disease")
	b.set("#f-level", "high")
	unfold()
	b.checkScreen("the whole form")
	for _, fragment := range []string{"explore=twins", "simulate=song-table-2", "example=kindreds&embed=1"} {
		b.follow(fragment)
		unfold()
		b.checkScreen(fragment)
	}
}

func TestTheKeyboardKeepsItsPlaceAsThePageIsRedrawn(t *testing.T) {
	b := openChromium(t)
	page := servePage(t)
	b.open(page.URL + "#explore=shared")
	before := b.value(`$("#curves .report").innerHTML`)
	start := b.value(`(($s) => ($s.focus(), Number($s.value) + 2 * $s.step))($("[type=range]")).toFixed(6)`)
	b.check(chromedp.Do(b.ctx, chromedp.KeyEvent(kb.ArrowRight+kb.ArrowRight)))
	b.until(`Number($(".slider-value").textContent).toFixed(6) === %s`, start)
	if b.value(`$("#curves .report").innerHTML`) == before {
		t.Error("the curves did not move")
	}

	b.follow("example=psych")
	b.value(`$("#f-table_year").select()`)
	b.check(chromedp.Do(b.ctx, chromedp.Focus(chromedp.CSS("#f-table_year")), chromedp.KeyEvent("1990\t")))
	b.until(`$("#stale p") && $("#f-table_year").value === "1990" && $(".sidebar").contains(document.activeElement)`)
	b.check(chromedp.Do(b.ctx, chromedp.Focus(chromedp.CSS("#fit")), chromedp.KeyEvent(kb.Enter)))
	b.until(`document.activeElement.id === "panel" && $("#panel").textContent.includes("Fit 2,")`)
}
