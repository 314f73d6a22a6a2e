package browsertest

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
)

type chromium struct{ ctx context.Context }

// chromiumTab is a tab with what only Chromium's driver offers.
type chromiumTab struct {
	tab
	ctx       context.Context
	downloads string
}

func openChromium(t testing.TB, more ...chromedp.ExecAllocatorOption) chromiumTab {
	program := findProgram(t, "chromium", "chromium", "chromium-browser", "google-chrome", "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome")
	settings := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU, chromedp.WindowSize(1280, 900),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	downloads := t.TempDir()
	allocator, release := chromedp.NewExecAllocator(context.Background(), append(settings, more...)...)
	ctx, closeTab := chromedp.NewContext(allocator)
	t.Cleanup(func() { closeTab(); release() })
	b := chromiumTab{tab{t, chromium{ctx}}, ctx, downloads}
	b.check(chromedp.Do(ctx))
	_, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: downloads})
	b.check(err)
	return b
}

func (c chromium) do(step chromedp.Action[chromedp.Void]) error {
	ctx, cancel := context.WithTimeout(c.ctx, patience)
	defer cancel()
	return chromedp.Do(ctx, step)
}

func (c chromium) navigate(address string) error { return c.do(chromedp.Navigate(address)) }

func (c chromium) choose(selector, path string) error {
	return c.do(chromedp.SetUploadFiles(chromedp.CSS(selector), []string{path}))
}

func (c chromium) evaluate(script string) (string, error) {
	ctx, cancel := context.WithTimeout(c.ctx, patience)
	defer cancel()
	return chromedp.Run(ctx, chromedp.Evaluate[string](script, chromedp.EvalAwaitPromise))
}

// download clicks, and gives the path of the file that the browser saves.
func (b chromiumTab) download(selector string) string {
	b.t.Helper()
	b.click(selector)
	for start := time.Now(); time.Since(start) < patience; time.Sleep(40 * time.Millisecond) {
		entries := must[[]os.DirEntry](b.t)(os.ReadDir(b.downloads))
		if len(entries) == 1 && !strings.HasSuffix(entries[0].Name(), ".crdownload") && !strings.HasPrefix(entries[0].Name(), ".") {
			path := filepath.Join(b.t.TempDir(), entries[0].Name())
			b.check(os.Rename(filepath.Join(b.downloads, entries[0].Name()), path))
			return path
		}
	}
	b.t.Fatalf("%s saved no file", selector)
	return ""
}

func (b chromiumTab) downloaded(selector string) []byte {
	b.t.Helper()
	return must[[]byte](b.t)(os.ReadFile(b.download(selector)))
}

// inside waits for n frames or workers that run apart from the page, and gives a tab for each.
func (b chromiumTab) inside(kind string, n int) (tabs []tab) {
	b.t.Helper()
	for start := time.Now(); time.Since(start) < patience; time.Sleep(40 * time.Millisecond) {
		targets, err := chromedp.Targets(b.ctx)
		b.check(err)
		var found []chromedp.ContextOption
		for _, info := range targets {
			if info.Type == kind {
				found = append(found, chromedp.WithTargetID(info.TargetID))
			}
		}
		if len(found) < n {
			continue
		}
		for _, target := range found {
			ctx, detach := chromedp.NewContext(b.ctx, target, chromedp.WithDetachOnCancel())
			b.t.Cleanup(detach)
			b.check(chromedp.Do(ctx))
			tabs = append(tabs, tab{b.t, chromium{ctx}})
		}
		return tabs
	}
	b.t.Fatalf("the browser has fewer than %d of kind %s", n, kind)
	return nil
}
