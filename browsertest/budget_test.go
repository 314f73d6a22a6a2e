//go:build site

package browsertest

import (
	"flag"
	"net/http"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// Only the engine of "make build" is compressed as hard as the one that users get.
// The static host here compresses nothing, and Chromium needs the decoder too.
func TestTheFirstLoadIsWithinItsBudget(t *testing.T) {
	b := openChromium(t)
	for name, c := range map[string]struct {
		*host
		budget int
	}{
		"kinfrail serve": {servePage(t), 3_000_000},
		"a static host":  {serve(t, http.FileServer(http.Dir(exportedSite(t)))), 3_200_000},
	} {
		b.open(c.URL + "#example=psych")
		b.expect("#result", psychSMR)
		c.mu.Lock()
		t.Logf("%s: %d bytes", name, c.sent)
		if c.sent > c.budget {
			t.Errorf("the budget of %s is %d", name, c.budget)
		}
		c.mu.Unlock()
	}
}

var beside = flag.String("beside", "", `the address of another release's "kinfrail serve", to time in turn with this one`)

// noteShown runs before the page's own scripts. It notes when the first frame has been drawn that holds a result,
// or on the first screen a place to drop a file.
const noteShown = `window.shown = new Promise((done) => new MutationObserver((_, observer) => {
	if (document.querySelector(location.hash ? "#result" : ".drop:not([hidden])")) {
		observer.disconnect();
		requestAnimationFrame(() => setTimeout(() => done(performance.now())));
	}
}).observe(document, {childList: true, subtree: true, attributeFilter: ["hidden"]}))`

// timeToShow gives the milliseconds from the start of navigation, in a new browser that has settled and has nothing cached.
func timeToShow(t testing.TB, address string) float64 {
	b := openChromium(t)
	defer func() { _ = chromedp.Cancel(b.ctx) }() // so that it does not slow the next
	_, err := chromedp.Call(b.ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: noteShown})
	b.check(err)
	time.Sleep(2 * time.Second)
	b.check(b.navigate(address))
	return must[float64](t)(strconv.ParseFloat(b.value("window.shown"), 64))
}

// It reports medians. After "make build": go test -tags site -run '^$' -bench FirstLoad -benchtime 5x ./browsertest
func BenchmarkFirstLoad(b *testing.B) {
	pages := map[string]string{"": servePage(b).URL}
	if *beside != "" {
		pages["-beside"] = *beside
	}
	times := map[string][]float64{}
	for b.Loop() {
		for unit, fragment := range map[string]string{"ms/result": "#example=psych", "ms/drop": ""} {
			for name, address := range pages {
				times[unit+name] = append(times[unit+name], timeToShow(b, address+fragment))
			}
		}
	}
	b.ReportMetric(0, "ns/op") // it would count the browser's start
	for unit, all := range times {
		slices.Sort(all)
		b.ReportMetric(all[len(all)/2], unit)
	}
}
