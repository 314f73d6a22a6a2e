package main

import (
	"context"
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/chromedp/cdproto/systeminfo"
	"github.com/chromedp/chromedp"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/server"
	"github.com/kinfrail/kinfrail/internal/site"
)

// servePage serves the page on loopback, as "kinfrail serve" does.
func servePage(ctx context.Context) (*httptest.Server, error) {
	engine, err := site.FindEngine(ctx, os.Stderr)
	if err != nil {
		return nil, err
	}
	files, err := site.Served(engine, nil)
	if err != nil {
		return nil, err
	}
	return httptest.NewServer(server.Handler(files)), nil
}

// idle waits until the page has no work, and holds an element with some text.
const idle = `const idle = (selector, text = "") => new Promise((done) => {
	const look = () => document.querySelector("[data-busy=false]") && document.querySelector(selector)?.textContent.includes(text) && done();
	new MutationObserver(look).observe(document, {subtree: true, childList: true, attributes: true});
	look();
});`

// inTab times fits in a new browser, from the click to the result in the page. The first is given too,
// since the browser compiles as it goes. The memory is that of the tab's whole process. The page must say what want does.
func (b *bench) inTab(ctx context.Context, data, spec string, runs int, want *estimators.Result) (m measure, first float64, err error) {
	settings := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, cancel := context.WithTimeout(ctx, 15*time.Minute) // a refused fit shows no result to wait for
	defer cancel()
	allocator, release := chromedp.NewExecAllocator(ctx, settings...)
	defer release()
	tab, closeTab := chromedp.NewContext(allocator)
	defer closeTab()
	run := func(script string) (text string) {
		if err == nil {
			text, err = chromedp.Run(tab,
				chromedp.Evaluate[string]("(async () => {"+idle+script+`; return ""})()`, chromedp.EvalAwaitPromise))
		}
		return text
	}
	err = chromedp.Do(tab, chromedp.Navigate(b.page.URL))
	for _, path := range []string{spec, data} {
		run(`await idle("#pick"); ` +
			`window.chosen = new Promise((done) => addEventListener("change", () => setTimeout(done, 50), {once: true}))`)
		if path, _ = filepath.Abs(path); err == nil {
			err = chromedp.Do(tab, chromedp.SetUploadFiles(chromedp.CSS("#pick"), []string{path}))
		}
		run(`await window.chosen`)
	}
	// Each pause is a user's. In the first, the browser finishes starting.
	shown := run(fmt.Sprintf(`await idle("#fit");
		const times = [];
		for (let n = 1; n <= %d; n++) {
			await new Promise((done) => setTimeout(done, n == 1 ? 3000 : 500));
			const start = performance.now();
			document.querySelector("#fit").click();
			await idle(".panel-head", "Fit " + n + ",");
			times.push((performance.now() - start) / 1000);
		}
		const first = times[0];
		return first + " " + times.sort((a, b) => a - b)[times.length >> 1] + " " + document.body.textContent`, runs))
	if err != nil {
		return m, 0, err
	}
	for _, sentence := range want.Summary {
		if !strings.Contains(shown, sentence) {
			return m, 0, fmt.Errorf("the page does not say %q, as the command line does", sentence)
		}
	}
	processes, err := chromedp.CallBrowser(tab, systeminfo.GetProcessInfo, struct{}{})
	if err != nil {
		return m, 0, err
	}
	for _, p := range processes.ProcessInfo {
		if p.Type == "renderer" {
			m.peak = max(m.peak, peakSoFar(p.ID))
		}
	}
	_, err = fmt.Sscan(shown, &first, &m.seconds)
	return m, first, err
}
