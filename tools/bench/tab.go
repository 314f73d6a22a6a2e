package main

import (
	"cmp"
	"context"
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/chromedp/cdproto/systeminfo"
	"github.com/chromedp/chromedp"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/server"
	"github.com/kinfrail/kinfrail/internal/site"
)

// address serves the page on loopback, as "kinfrail serve" does.
func (b *bench) address(ctx context.Context) (string, error) {
	if b.server != nil {
		return b.server.URL, nil
	}
	engine, err := site.FindEngine(ctx, os.Stderr)
	if err != nil {
		return "", err
	}
	files, err := site.Served(engine, nil)
	if err != nil {
		return "", err
	}
	b.server = httptest.NewServer(server.Handler(files))
	return b.server.URL, nil
}

func (b *bench) closeServer() {
	if b.server != nil {
		b.server.Close()
	}
}

// helpers are in scope for each script. idle waits until the page has no work, and a test holds.
const helpers = `const $ = (selector) => document.querySelector(selector);
const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
const idle = (test) => new Promise((done) => {
	const observer = new MutationObserver(() => look());
	const look = () => $("[data-busy=false]") && test() && (observer.disconnect(), done());
	observer.observe(document, {subtree: true, childList: true, attributes: true});
	look();
});`

// tab is the page in a browser. It keeps the first error, after which it does nothing.
type tab struct {
	ctx context.Context
	err error
}

func (t *tab) run(script string) (text string) {
	if t.err == nil {
		text, t.err = chromedp.Run(t.ctx,
			chromedp.Evaluate[string]("(async () => {"+helpers+script+`; return ""})()`, chromedp.EvalAwaitPromise))
	}
	return text
}

// choose gives a file to the picker that a selector finds.
func (t *tab) choose(selector, path string) {
	t.run(fmt.Sprintf(`await idle(() => $(%q));
		window.chosen = new Promise((done) => addEventListener("change", () => setTimeout(done, 50), {once: true}))`, selector))
	if t.err == nil {
		t.err = chromedp.Do(t.ctx, chromedp.SetUploadFiles(chromedp.CSS(selector), []string{path}))
	}
	t.run(`await window.chosen`)
}

// fit gives the seconds from a click on Fit to a new result in the page, after a pause such as a user makes.
func (t *tab) fit(pause time.Duration) float64 {
	took, _ := strconv.ParseFloat(t.run(fmt.Sprintf(`await idle(() => $("#fit"));
		await pause(%d);
		const shown = () => $(".panel-head")?.textContent.match(/Fit \d+,.*/)?.[0];
		const before = shown(), start = performance.now();
		$("#fit").click();
		await idle(() => shown() && shown() !== before);
		return String((performance.now() - start) / 1000)`, pause.Milliseconds())), 64) // a failure is in t.err
	return took
}

// expect checks that the page says what the command line does.
func (t *tab) expect(want *estimators.Result) {
	shown := t.run(`return document.body.textContent`)
	for _, sentence := range want.Summary {
		if t.err == nil && !strings.Contains(shown, sentence) {
			t.err = fmt.Errorf("the page does not say %q, as the command line does", sentence)
		}
	}
}

// peak is the most memory that the tab's whole process has taken.
func (t *tab) peak() (bytes int64) {
	if t.err != nil {
		return 0
	}
	processes, err := chromedp.CallBrowser(t.ctx, systeminfo.GetProcessInfo, struct{}{})
	if err != nil {
		t.err = err
		return 0
	}
	for _, p := range processes.ProcessInfo {
		if p.Type == "renderer" {
			bytes = max(bytes, peakSoFar(p.ID))
		}
	}
	return bytes
}

// tabTimes are those of one job. The first fit is given apart, since the browser compiles as it goes.
type tabTimes struct {
	usual measure
	first float64
	// without and with are two fits of one open file, before and after a covariate is added.
	without, with float64
}

// inTab times fits in a new browser. Each is of a file that was just opened, so it reads the data as R does.
func (b *bench) inTab(ctx context.Context, j job, data string, runs int, want *estimators.Result) (times tabTimes, err error) {
	address, err := b.address(ctx)
	if err != nil {
		return times, err
	}
	settings := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, cancel := context.WithTimeout(ctx, 15*time.Minute) // a refused fit shows no result to wait for
	defer cancel()
	allocator, release := chromedp.NewExecAllocator(ctx, settings...)
	defer release()
	browser, closeBrowser := chromedp.NewContext(allocator)
	defer closeBrowser()
	t := &tab{ctx: browser, err: chromedp.Do(browser, chromedp.Navigate(address))}

	const starting, usualPause = 3 * time.Second, time.Second / 2 // in the first, the browser finishes starting
	b.openAfresh(t, data, want.Spec)
	times.first = t.fit(starting)
	t.expect(want)
	peak := t.peak()
	times.usual, err = repeat(runs, func() (measure, error) {
		b.openAfresh(t, data, want.Spec)
		return measure{t.fit(usualPause), peak}, t.err
	})
	if err != nil {
		return times, err
	}
	if j.added != "" {
		fewer := want.Spec
		fewer.Covariates = slices.DeleteFunc(slices.Clone(fewer.Covariates), func(c spec.Covariate) bool { return c.Column == j.added })
		b.openAfresh(t, data, fewer)
		times.without = t.fit(usualPause)
		t.run(fmt.Sprintf(`const list = $("#f-covariates-add");
			list.value = %q;
			for (const type of ["input", "change"]) list.dispatchEvent(new Event(type, {bubbles: true}))`, j.added))
		times.with = t.fit(usualPause)
		t.expect(want)
	}
	version := t.run(`return navigator.userAgent.match(/Chrome\/(\d+)/)[1]`)
	if t.err != nil {
		return times, t.err
	}
	return times, b.record(machineTable, "Chromium", version)
}

// openAfresh opens the data under a new name, so that the page has nothing kept of them, and then a spec.
func (b *bench) openAfresh(t *tab, data string, s estimators.Spec) {
	b.opened++
	copied := filepath.Join(b.scratch, fmt.Sprintf("data-%d.csv", b.opened))
	whole, pathErr := filepath.Abs(data)
	specPath, specErr := b.saveSpec(fmt.Sprintf("spec-%d.json", b.opened), s)
	t.err = cmp.Or(t.err, pathErr, specErr, os.Symlink(whole, copied))
	if t.run(`await idle(() => $("#pick, #open-spec")); return $("#pick") ? "home" : ""`) == "home" {
		t.choose("#pick", specPath) // this leads to the full form, which fits nothing unasked
	}
	t.choose(`[data-drop=data] input[type=file]`, copied)
	t.choose("#open-spec", specPath)
}
