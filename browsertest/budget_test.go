//go:build site

package browsertest

import (
	"strconv"
	"testing"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// noteResult runs before the page's own scripts. It notes when the frame that first holds a result has been drawn.
const noteResult = `window.shown = new Promise((done) => new MutationObserver((_, observer) => {
	if (document.getElementById("result")) {
		observer.disconnect();
		requestAnimationFrame(() => setTimeout(() => done(performance.now())));
	}
}).observe(document, {childList: true, subtree: true}))`

// firstLoad opens the first example in a new browser, with nothing cached.
// It gives the bytes sent, and the milliseconds from the start of navigation to the result.
func firstLoad(t testing.TB) (sent int, milliseconds float64) {
	server, b := servePage(t), openChromium(t)
	defer func() { _ = chromedp.Cancel(b.ctx) }() // so that it does not slow the next
	_, err := chromedp.Call(b.ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: noteResult})
	b.check(err)
	b.check(b.navigate(server.URL + "#example=psych"))
	milliseconds = must[float64](t)(strconv.ParseFloat(b.value("window.shown"), 64))
	b.expect("#result", psychSMR)
	server.mu.Lock()
	defer server.mu.Unlock()
	return server.sent, milliseconds
}

// Only the engine of "make build" is compressed as hard as the one that users get.
func TestTheFirstLoadIsWithinItsBudget(t *testing.T) {
	if sent, _ := firstLoad(t); sent > 3_000_000 {
		t.Errorf("the first load is %d bytes, and the budget is 3,000,000", sent)
	}
}

// After "make build": go test -tags site -run '^$' -bench FirstLoad -benchtime 5x ./browsertest
func BenchmarkFirstLoad(b *testing.B) {
	var bytes, milliseconds float64
	for b.Loop() {
		sent, took := firstLoad(b)
		bytes, milliseconds = bytes+float64(sent), milliseconds+took
	}
	b.ReportMetric(0, "ns/op") // it would count the browser's start
	b.ReportMetric(bytes/float64(b.N), "bytes/load")
	b.ReportMetric(milliseconds/float64(b.N), "ms/result")
}
