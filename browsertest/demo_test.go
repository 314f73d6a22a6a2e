package browsertest

import (
	"encoding/base64"
	"errors"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/internal/site"
)

// inEachBrowser runs a test in Chromium, Firefox and WebKit.
func inEachBrowser(t *testing.T, test func(t *testing.T, b tab)) {
	t.Run("chromium", func(t *testing.T) { test(t, openChromium(t).tab) })
	t.Run("firefox", func(t *testing.T) { test(t, openFirefox(t)) })
	inWebKit(t, test)
}

// exportedSite gives the folder that "kinfrail export" writes.
func exportedSite(t *testing.T) string {
	root := t.TempDir()
	writeSite(t, root, nil)
	return root
}

func writeSite(t *testing.T, folder string, examples []site.Example) {
	files, err := site.Static(engine, examples)
	for _, f := range files {
		path := filepath.Join(folder, f.Name)
		err = errors.Join(err, os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, f.Data, 0o644))
	}
	if err != nil {
		t.Fatal(err)
	}
}

// saved clicks, and gives the file that the page hands to the browser to download.
// Only Chromium's driver shows the download itself.
func (b tab) saved(selector string) []byte {
	b.t.Helper()
	text := b.value(`new Promise((done) => {
		URL.createObjectURL = (blob) => { done(blob); return "blob:" };
		HTMLAnchorElement.prototype.click = () => {};
		$(%s).click();
	}).then((blob) => new Promise((done) => {
		Object.assign(new FileReader(), {onload: (e) => done(e.target.result.split(",")[1])}).readAsDataURL(blob);
	}))`, selector)
	return must[[]byte](b.t)(base64.StdEncoding.DecodeString(text))
}

// embed puts a snippet in a page of another origin, and gives its frame.
func (b tab) embed(snippet string) tab {
	b.t.Helper()
	// A lazy frame loads after its page, and a script that is sent to it meanwhile may get no answer.
	const noteLoad = `<script>document.addEventListener("load", (e) => { e.target.id = "loaded" }, true)</script>`
	b.check(b.navigate(serveHTML(b.t, noteLoad+"<h1>Week 3</h1>"+snippet).URL))
	b.until(`$("iframe#loaded")`)
	return b.frame()
}

// checkFits shows that an embed needs no scroll bar of its own, and that its plot is in sight.
func (b tab) checkFits() {
	b.t.Helper()
	found := b.value(`[document.documentElement.scrollHeight <= innerHeight, document.documentElement.scrollWidth <= innerWidth,
		$(".plot-area").getBoundingClientRect().bottom <= $(".panel").getBoundingClientRect().bottom]`)
	if found != "true,true,true" {
		b.t.Errorf("the frame's height, its width and its plot fit: %s", found)
	}
}

func TestAnAuthorsDemoIsMadeInThreeWaysAndEmbedded(t *testing.T) {
	const title = "Rätts </script> & “litters”"
	data := testdata(t, "kidney.csv")
	want := fitOnCommandLine(t, data, "--model=shared", "--time=time", "--event=status", "--cluster=id", "--covariates=age").Summary
	inEachBrowser(t, func(t *testing.T, b tab) {
		root := exportedSite(t)
		b.check(os.WriteFile(filepath.Join(root, "my données.csv"), must[[]byte](t)(os.ReadFile(data)), 0o600))
		page := serve(t, http.FileServer(http.Dir(root)))
		b.open(page.URL + "?token=secret")
		b.openInForm(data)
		b.answer("id is a cluster")
		b.set("#f-covariates-add", "age")
		b.click("#fit")
		b.click("#tab-share")
		b.click("#demo-public")
		b.set("#demo-title", title)
		address, snippets := b.text("#demo-link"), map[string]string{"link": b.text("#demo-snippet")}
		b.value(`$("#demo").scrollIntoView({block: "end"})`)
		b.photograph("making")
		b.set("#demo-way", "site")
		b.set("#demo-path-data", "my données.csv")
		snippets["site"] = b.text("#demo-snippet")
		b.set("#demo-way", "file")
		b.set("#demo-address", page.URL+"paper.html")
		b.set("#demo-snippet-theme", "dark")
		snippets["file"] = b.text("#demo-snippet")
		b.check(os.WriteFile(filepath.Join(root, "paper.html"), b.saved("#save-demo"), 0o600))

		for way, snippet := range snippets {
			if strings.Contains(snippet+address, "secret") {
				t.Errorf("the address's token is in %.200s", snippet)
			}
			frame := b.embed(snippet)
			frame.until(`$("#result, .problem:not(#blocked)")`)
			frame.expect("main", append(want, title)...)
			frame.checkFits()
			dark := frame.value(`getComputedStyle(document.body).backgroundColor === "rgb(18, 22, 28)"`)
			if (dark == "true") != (way == "file") {
				t.Errorf("%s: dark is %s", way, dark)
			}
			other := serveHTML(t, "")
			if through := frame.attempts(page.URL) + frame.attempts(other.URL); through != "" || len(other.asked()) > 0 {
				t.Errorf("%s: the lock let through %q and %q", way, through, other.asked())
			}
			b.photograph(way)
		}
		mangled := strings.ReplaceAll(address, "&", "&amp;") + ")."
		for _, address := range []string{mangled, "file://" + filepath.Join(root, "paper.html")} {
			b.open(address)
			b.expect("main", append(want, title)...)
			b.expect("#lock", "Locked")
		}
	})
}

// The page has the engine unzipped from "kinfrail serve", and zipped in a saved demo.
func TestASavedDemoMakesAnotherAndTheCommandLineMakesOne(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL)
	want := siblingsOnCommandLine(t)
	for range 2 {
		b.follow("show=analysis")
		b.follow("")
		b.fitSiblings()
		b.click("#tab-share")
		b.click("#demo-public")
		b.set("#demo-way", "file")
		b.open("file://" + b.download("#save-demo"))
		sameFigures(t, want, b.result())
	}

	example := writeFile(t, "ward.json", `{"name": "ward", "title": "Our ward",
		"data": "`+filepath.ToSlash(testdata(t, "psych.csv"))+`",
		"spec": {"model": "relative", "table_year": 1960,
		"columns": {"entry": "admitted", "duration": "years", "event": "dead", "sex": "sex"}}}`)
	target := filepath.Join(t.TempDir(), "paper.html")
	out, err := exec.Command(command, "export", target, "--demo", example).CombinedOutput()
	if err == nil || !strings.Contains(string(out), "--public") {
		t.Errorf("with no confirmation: %v, %s", err, out)
	}
	if out, err := exec.Command(command, "export", target, "--demo", example, "--public").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	b.open("file://" + target)
	b.expect("main", "Our ward", psychSMR)
}

func TestAnEmbeddedExplorerKeepsItsPlotInSight(t *testing.T) {
	page, b := servePage(t), openChromium(t)
	b.open(page.URL + "#explore=multistate")
	snippet := b.text("#snippet")
	for _, width := range []string{"760", "360"} {
		frame := b.embed(strings.Replace(snippet, "100%", width, 1))
		frame.idle()
		frame.checkFits()
		b.photograph("explorer-" + width)
	}
}

func TestTheManualsOwnExampleIsExported(t *testing.T) {
	manual := must[[]byte](t)(os.ReadFile("../docs/hosting.md"))
	example := string(regexp.MustCompile("(?s)```json(.*?)```").FindSubmatch(manual)[1])
	example = strings.Replace(example, "testdata/diabetic.csv", filepath.ToSlash(testdata(t, "diabetic.csv")), 1)
	export := exec.Command(command, "export", t.TempDir(), "--example", writeFile(t, "example.json", example))
	if out, err := export.CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out)
	}
}
