package browsertest

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/cdproto/target"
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
	program := findProgram(t, "chromium", "chromium", "chromium-browser",
		"google-chrome", "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome")
	settings := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(program), chromedp.DisableGPU, chromedp.WindowSize(1280, 900),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	downloads := t.TempDir()
	allocator, release := chromedp.NewExecAllocator(context.Background(), append(settings, more...)...)
	ctx, closeTab := chromedp.NewContext(allocator)
	t.Cleanup(func() { closeTab(); release() })
	b := chromiumTab{tab{t, chromium{ctx}}, ctx, downloads}
	b.check(chromedp.Do(ctx))
	_, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: downloads})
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

// enterFrame finds a frame in the page's own process, or else, as a sandboxed one is, in a process of its own.
func (c chromium) enterFrame(n int) (driver, error) {
	tree, err := chromedp.Call(c.ctx, page.GetFrameTree, cdp.Empty{})
	if err != nil {
		return nil, err
	}
	if frames := tree.FrameTree.ChildFrames; n < len(frames) && strings.HasPrefix(frames[n].Frame.URL, "http") {
		return innerFrame{c, frames[n].Frame.ID}, nil
	}
	targets, err := chromedp.Targets(c.ctx)
	targets = slices.DeleteFunc(targets, func(info *target.Info) bool { return info.Type != "iframe" })
	if n >= len(targets) {
		return nil, errors.Join(err, errors.New("the page has no such frame"))
	}
	ctx, detach := chromedp.NewContext(c.ctx, chromedp.WithTargetID(targets[n].TargetID), chromedp.WithDetachOnCancel())
	context.AfterFunc(c.ctx, detach)
	return chromium{ctx}, chromedp.Do(ctx)
}

// innerFrame is a frame in the page's own process.
type innerFrame struct {
	chromium
	id cdp.FrameID
}

func (f innerFrame) evaluate(script string) (string, error) {
	ctx, cancel := context.WithTimeout(f.ctx, patience)
	defer cancel()
	world, err := chromedp.Call(ctx, page.CreateIsolatedWorld, page.CreateIsolatedWorldParams{FrameID: f.id, WorldName: "test"})
	if err != nil {
		return "", err
	}
	return chromedp.Run(ctx, chromedp.Evaluate[string](script, chromedp.EvalAwaitPromise, func(p *runtime.EvaluateParams) {
		p.ContextID = world.ExecutionContextID
	}))
}

func (c chromium) screenshot() ([]byte, error) {
	time.Sleep(time.Second) // a frame in another process is painted a little later
	picture, err := chromedp.Call(c.ctx, page.CaptureScreenshot, page.CaptureScreenshotParams{})
	if err != nil {
		return nil, err
	}
	return picture.Data, nil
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
