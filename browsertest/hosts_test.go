package browsertest

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image/png"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/web/link"
)

// Each test here serves the exported site under one rule of a real host.

// serveUnder serves a folder, except where the rule has answered.
func serveUnder(t *testing.T, root string, rule func(w http.ResponseWriter, r *http.Request) (answered bool)) *host {
	files := http.FileServer(http.Dir(root))
	return serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !rule(w, r) {
			files.ServeHTTP(w, r)
		}
	}))
}

// snippets gives those that the page offers for an example: the isolated frame, and the one that keeps its origin.
func (b tab) snippets(page string) (isolated, withOrigin string) {
	b.t.Helper()
	b.open(page + "#example=psych")
	b.click("#tab-share")
	isolated = b.text("#snippet")
	b.click("#snippet-origin")
	return isolated, b.text("#snippet")
}

// complains waits for the loader to say why the page cannot work.
func (b tab) complains(parts ...string) {
	b.t.Helper()
	b.until(`$(".host:not(#blocked), #result")`)
	b.expect(".host:not(#blocked)", parts...)
}

func (b tab) showsPsych() {
	b.t.Helper()
	b.until(`$("#result, .problem:not(#blocked)")`)
	b.expect("body", psychSMR)
}

func TestAFolderBehindALogin(t *testing.T) {
	course := ""
	root := exportedSite(t)
	moodle := serveUnder(t, root, func(w http.ResponseWriter, r *http.Request) bool {
		_, err := r.Cookie("session")
		switch {
		case r.URL.Path == "/course":
			http.SetCookie(w, &http.Cookie{Name: "session", Value: "1", SameSite: http.SameSiteLaxMode})
			_, _ = fmt.Fprint(w, "<!doctype html>", course)
		case r.URL.Path == "/login":
			_, _ = fmt.Fprint(w, "<!doctype html>Log in")
		case err != nil:
			http.Redirect(w, r, "/login", http.StatusSeeOther)
		default:
			return false
		}
		return true
	})
	b := openChromium(t)
	b.check(b.navigate(moodle.URL + "course"))
	isolated, withOrigin := b.snippets(moodle.URL)
	course = isolated
	b.check(b.navigate(moodle.URL + "course"))
	b.frame().complains("behind a login", "allow-same-origin", "one HTML file")
	b.photograph("login")
	course = withOrigin
	b.check(b.navigate(moodle.URL + "course"))
	b.frame().showsPsych()

	b.check(os.Rename(offlineFile(t), filepath.Join(root, "one.html")))
	course = strings.Replace(isolated, "#", "one.html#", 1)
	b.check(b.navigate(moodle.URL + "course"))
	b.frame().showsPsych()
}

func TestHostsThatRedirectOrRefuseTheEngine(t *testing.T) {
	root := exportedSite(t)
	store := serve(t, http.FileServer(http.Dir(root)))
	canvas := serveUnder(t, root, func(w http.ResponseWriter, r *http.Request) bool {
		large := strings.HasPrefix(r.URL.Path, "/kinfrail-")
		if large {
			http.Redirect(w, r, store.URL+r.URL.Path[1:]+"?signature=1", http.StatusFound)
		}
		return large
	})
	inEachBrowser(t, func(_ *testing.T, b tab) {
		isolated, _ := b.snippets(canvas.URL)
		b.expect("#lock", "Locked")
		b.embed(isolated).showsPsych()
	})

	b := openChromium(t)
	refusing := func(status int, endings ...string) string {
		return serveUnder(t, root, func(w http.ResponseWriter, r *http.Request) bool {
			refused := slices.Contains(endings, filepath.Ext(r.URL.Path))
			if refused {
				http.Error(w, "This type of file is not allowed.", status)
			}
			return refused
		}).URL + "#example=psych"
	}
	for _, status := range []int{http.StatusForbidden, http.StatusOK} {
		b.open(refusing(status, ".br", ".gz"))
		b.showsPsych()
	}
	b.check(b.navigate(refusing(http.StatusNotFound, ".br", ".gz", ".js")))
	b.complains("the host answered 404", "Copy all of the exported files")
}

func TestAHostThatDeclaresLatin1AndAddsAFooter(t *testing.T) {
	root, b := exportedSite(t), openChromium(t)
	rewriting := func(path string, changes *strings.Replacer) string {
		page := changes.Replace(string(must[[]byte](t)(os.ReadFile(path))))
		return serveUnder(t, root, func(w http.ResponseWriter, r *http.Request) bool {
			if r.URL.Path == "/" {
				w.Header().Set("Content-Type", "text/html; charset=ISO-8859-1")
				_, _ = fmt.Fprint(w, page)
			}
			return r.URL.Path == "/"
		}).URL + "#example=psych"
	}
	decorated := strings.NewReplacer("<body>", `<body><p id="settings">"Our" university</p>`, "</body>", "<p>\xa9 us</p>\n</body>",
		"</head>", "<meta name=\"host\">\n</head>")
	index := filepath.Join(root, "index.html")
	for _, path := range []string{index, offlineFile(t)} {
		b.open(rewriting(path, decorated))
		b.expect("#result", psychSMR)
		b.expect("p#settings", "university")
	}

	b.check(b.navigate(rewriting(index, strings.NewReplacer("\n  ", "\n")))) // as a minifier does
	b.until(`getComputedStyle($("#blocked")).opacity === "1"`)
	b.expect("#blocked", "minifier")
}

func TestAFrameThatQuartoHasInlined(t *testing.T) {
	root, b := exportedSite(t), openChromium(t)
	isolated, _ := b.snippets(serve(t, http.FileServer(http.Dir(root))).URL)
	if !strings.Contains(isolated, `data-external="1"`) {
		t.Errorf("Quarto would inline %s", isolated)
	}
	b.embed(`<iframe sandbox="allow-scripts" src="`+dataAddress(t, filepath.Join(root, "index.html"))+`"></iframe>`).
		complains("embed-resources", `data-external="1"`)
}

func TestThreeEmbedsThatKeepTheirOriginLoadTheEngineOnce(t *testing.T) {
	page, b := servePage(t), openChromium(t)
	_, withOrigin := openChromium(t).snippets(page.URL)
	before := len(page.asked())
	course := serveHTML(t, strings.Repeat(strings.Replace(withOrigin, `width="100%"`, `width="30%"`, 1), 3))
	for range 2 {
		b.check(b.navigate(course.URL))
		for i := range 3 {
			b.nthFrame(i).showsPsych()
		}
	}
	engines := slices.DeleteFunc(page.asked()[before:], func(path string) bool { return path == "/" })
	if len(engines) != 1 {
		t.Errorf("two visits asked for %q", engines)
	}
}

func TestAHostsOwnPolicy(t *testing.T) {
	manual := must[[]byte](t)(os.ReadFile("../docs/hosting.md"))
	header := regexp.MustCompile("(?s)Content-Security-Policy:(.*?)```").FindSubmatch(manual)[1]
	documented := strings.Join(strings.Fields(string(header)), " ")
	root := exportedSite(t)
	without := func(part string) string {
		if !strings.Contains(documented, part) {
			t.Fatalf("the documented policy lacks %q", part)
		}
		return serveUnder(t, root, func(w http.ResponseWriter, r *http.Request) bool {
			policy := strings.Replace(documented, "https://example.org", "http://"+r.Host, 1)
			w.Header().Set("Content-Security-Policy", strings.Replace(policy, part, "", 1))
			return false
		}).URL + "#example=psych"
	}
	const picture = `[data-format=png]`
	inEachBrowser(t, func(t *testing.T, b tab) {
		b.open(without(""))
		b.expect("#lock", "Locked")
		if _, err := png.Decode(bytes.NewReader(b.saved(picture))); err != nil || b.value(`$(".host")`) != "null" {
			t.Errorf("the PNG (%v) or the styles are broken", err)
		}
		b.click("#tab-share")
		b.embed(b.text("#snippet")).showsPsych()
		// With the probe blocked from the start, only the browser's report can prove the lock.
		b.open(without("connect-src 'self' data:;"))
		b.expect("#lock", "Locked")
	})

	b := openChromium(t)
	b.open(without("style-src 'unsafe-inline';"))
	b.complains("style-src 'unsafe-inline'")
	b.check(b.navigate(without("'wasm-unsafe-eval'")))
	b.complains("'wasm-unsafe-eval'")
	b.open(without("worker-src blob:"))
	b.expect("main", "worker-src blob:")
	b.open(without("img-src data: blob:;"))
	b.start(picture)
	b.until(`$("#problem").textContent.includes("img-src data:")`)
}

// Here the page's lock is swapped for a policy that forbids nothing, and the host's own policy refuses the probe.
func TestAHostsRefusalOfTheProbeDoesNotPassForTheLock(t *testing.T) {
	root, b := exportedSite(t), openChromium(t)
	index := filepath.Join(root, "index.html")
	page := regexp.MustCompile(`"lock":"[^"]*"`).ReplaceAll(must[[]byte](t)(os.ReadFile(index)), []byte(`"lock":"base-uri 'none'"`))
	b.check(os.WriteFile(index, page, 0o600))
	b.open(serveUnder(t, root, func(w http.ResponseWriter, _ *http.Request) bool {
		w.Header().Set("Content-Security-Policy", "connect-src 'self'")
		return false
	}).URL)
	b.expect("#lock", "Not locked")
	b.upload("#pick", testdata(t, "psych.csv"))
	b.expect("#problem", "connect-src data:")
}

func TestADemosFileComesOnlyFromThePagesOwnOrigin(t *testing.T) {
	root, b := exportedSite(t), openChromium(t)
	b.check(os.WriteFile(filepath.Join(root, "psych.csv"), must[[]byte](t)(os.ReadFile(testdata(t, "psych.csv"))), 0o600))
	other := serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Access-Control-Allow-Origin", "*")
		http.ServeFile(w, r, filepath.Join(root, "psych.csv"))
	}))
	page := serveUnder(t, root, func(w http.ResponseWriter, r *http.Request) bool {
		if r.URL.Path == "/moved.csv" {
			http.Redirect(w, r, other.URL+"psych.csv", http.StatusFound)
		}
		return r.URL.Path == "/moved.csv"
	})
	s := &spec.Spec{Model: "relative", TableYear: new(1960.0),
		Columns: map[string]string{"entry": "admitted", "duration": "years", "event": "dead", "sex": "sex"}}
	to := func(path string) string {
		return link.Link{Spec: s, Files: map[string]link.File{"data": {Path: path}}}.String()
	}
	for path, want := range map[string]string{
		other.URL + "psych.csv": "own site", "moved.csv": "another origin", "gone.csv": "404", "./index.html": "a web page",
	} {
		b.open(page.URL + "#" + to(path))
		b.expect("#problem", want)
	}
	if asked := other.asked(); len(asked) > 0 {
		t.Errorf("the other origin was asked for %q", asked)
	}
	b.value(`location.hash = %s`, to("psych.csv")) // the page is locked, so it must start afresh
	b.until(`$("#result")`)
	b.expect("#result", psychSMR)
	b.expect("#lock", "Locked")
}

func dataAddress(t *testing.T, path string) string {
	return "data:text/html;base64," + base64.StdEncoding.EncodeToString(must[[]byte](t)(os.ReadFile(path)))
}
