package browsertest

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// patience is generous, because the machine may be slow and busy. A test that passes waits no longer than it must.
const patience = 4 * time.Minute

// driver is what the tests need of a browser.
type driver interface {
	navigate(address string) error
	// evaluate gives the value of a script whose value is a promise of a string.
	evaluate(script string) (string, error)
	choose(selector, path string) error
	// enterFrame gives a driver for a frame of the page, from 0. It serves until the next navigation or screenshot.
	enterFrame(n int) (driver, error)
	screenshot() ([]byte, error)
}

// elementKey is WebDriver's key for an element.
const elementKey = "element-6066-11e4-a52e-4f735466cecf"

var screenshots = flag.String("screenshots", "", "a folder for pictures of the demos and embeds")

// tab acts as a user does, and fails the test when it cannot.
type tab struct {
	t testing.TB
	driver
}

func findProgram(t testing.TB, advice string, names ...string) string {
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Fatalf("none of %q is on the PATH. Install it, as in: sudo apt-get install %s", names, advice)
	return ""
}

func (b tab) check(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

// try evaluates an expression as text. Each %s stands for an argument as a JavaScript string, and $ is querySelector.
func (b tab) try(expression string, args ...string) (string, error) {
	for _, arg := range args {
		quoted, _ := json.Marshal(arg)
		expression = strings.Replace(expression, "%s", strings.ReplaceAll(string(quoted), "%", `\u0025`), 1)
	}
	return b.evaluate("(async ($) => String(await (" + expression + ")))((s) => document.querySelector(s))")
}

func (b tab) value(expression string, args ...string) string {
	b.t.Helper()
	text, err := b.try(expression, args...)
	b.check(err)
	return text
}

// until waits for a condition.
func (b tab) until(condition string, args ...string) {
	b.t.Helper()
	for start := time.Now(); ; time.Sleep(40 * time.Millisecond) {
		holds, err := b.try("!!("+condition+")", args...)
		if holds == "true" {
			return
		}
		if time.Since(start) > patience {
			b.t.Fatalf("still not %s %q (%v). The page shows:\n%s", condition, args, err, b.value("document.body.innerText"))
		}
	}
}

// idle waits until the page has started and no worker has work.
func (b tab) idle() {
	b.t.Helper()
	b.until(`$("[data-busy=false]")`)
}

// open loads a page afresh.
func (b tab) open(address string) {
	b.t.Helper()
	_, _ = b.try(`$("[data-unsaved]")?.removeAttribute("data-unsaved")`) // or the browser would ask before it leaves
	b.check(b.navigate("about:blank"))
	b.check(b.navigate(address))
	b.idle()
}

func (b tab) frame() tab { return b.nthFrame(0) }

func (b tab) nthFrame(n int) tab {
	b.t.Helper()
	for start := time.Now(); ; time.Sleep(40 * time.Millisecond) {
		frame, err := b.enterFrame(n)
		if err == nil {
			return tab{b.t, frame}
		}
		if time.Since(start) > patience {
			b.t.Fatal(err)
		}
	}
}

// photograph saves a screenshot, if they were asked for.
func (b tab) photograph(name string) {
	b.t.Helper()
	if *screenshots != "" {
		path := filepath.Join(*screenshots, filepath.Base(b.t.Name())+"-"+name+".png")
		b.check(os.WriteFile(path, must[[]byte](b.t)(b.screenshot()), 0o600))
	}
}

// follow changes the fragment, as a link within the page does.
func (b tab) follow(fragment string) {
	b.t.Helper()
	b.value(`new Promise((done) => { addEventListener("hashchange", done); location.hash = %s })`, fragment)
	b.idle()
}

// start clicks, and does not wait for the work that follows.
func (b tab) start(selector string) {
	b.t.Helper()
	b.value("$(%s).click()", selector)
}

func (b tab) click(selector string) {
	b.t.Helper()
	b.start(selector)
	b.idle()
}

// set changes a control, which must be able to take the value.
func (b tab) set(selector, value string) {
	b.t.Helper()
	taken := b.value(`((e) => { e.value = %s; const taken = e.value;
		for (const type of ["input", "change"]) e.dispatchEvent(new Event(type, {bubbles: true}));
		return taken })($(%s))`, value, selector)
	if taken != value {
		b.t.Fatalf("%s does not offer %q", selector, value)
	}
	b.idle()
}

func (b tab) upload(selector, path string) {
	b.t.Helper()
	b.value(`(() => { window.chosen = false; addEventListener("change", () => { window.chosen = true }, {once: true}) })()`)
	b.check(b.choose(selector, path))
	b.until("window.chosen")
	b.idle()
}

// openInForm opens a data file, and turns to the full form.
func (b tab) openInForm(path string) {
	b.t.Helper()
	b.upload("#pick", path)
	b.click("#step-form")
}

// answer clicks the answer, to a question about the file, that has some text.
func (b tab) answer(text string) {
	b.t.Helper()
	b.value(`[...document.querySelectorAll("#doubt button")].find((e) => e.textContent.includes(%s))?.click()`, text)
	b.idle()
	b.expect(".answers", text)
}

func (b tab) text(selector string) string {
	b.t.Helper()
	return b.value(`$(%s)?.textContent ?? Promise.reject(new Error("no " + %s + " in:\n" + document.body.innerText))`, selector, selector)
}

func (b tab) expect(selector string, parts ...string) {
	b.t.Helper()
	text := b.text(selector)
	for _, part := range parts {
		if !strings.Contains(text, part) {
			b.t.Fatalf("%s lacks %q:\n%.3000s", selector, part, text)
		}
	}
}

// attempts tries the ways in which a script can reach a server, from the page and from a worker, and lists those that got through.
func (b tab) attempts(address string) string {
	b.t.Helper()
	inWorker := fmt.Sprintf(`fetch(%q, {mode: "no-cors"}).then(() => postMessage("worker"), () => postMessage(""))`, address+"worker")
	return b.value(`Promise.all([
		fetch(%s, {mode: "no-cors"}).then(() => "fetch", () => ""),
		new Promise((done) => Object.assign(new Image(), {src: %s, onload: () => done(""), onerror: () => done("")})),
		new Promise((done) => { new Worker(URL.createObjectURL(new Blob([%s], {type: "text/javascript"}))).onmessage = (m) => done(m.data) }),
	]).then((ways) => ways.filter(Boolean).join(" "))`, address+"fetch", address+"image", inWorker)
}

// checkLock shows that nothing gets out of the locked page, and then that the same attempts do get out of an ordinary one.
func (b tab) checkLock(page *host) {
	b.t.Helper()
	b.expect("#lock", "Locked")
	other := serveHTML(b.t, "")
	for _, h := range []*host{page, other} {
		if through := b.attempts(h.URL); through != "" {
			b.t.Errorf("the lock let through: %s", through)
		}
	}
	if got := page.asked(); len(got) != 2 || got[0] != "/" || !strings.HasSuffix(got[1], ".wasm") || len(other.asked()) > 0 {
		b.t.Errorf("the servers were asked for %q and %q, want only the document and the engine", got, other.asked())
	}
	b.check(b.navigate(other.URL))
	if through := b.attempts(other.URL); through != "fetch worker" || len(other.asked()) != 4 {
		b.t.Errorf("without the lock, %q got through and the server saw %q: the attempts prove nothing", through, other.asked())
	}
}
