package browsertest

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/kinfrail/kinfrail/internal/site"
)

func TestALinkToAChangedExampleGivesTheSameFigures(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL + "#example=kidney")
	original := b.text("#result")
	b.set("#f-frailty", "inverse-gaussian")
	b.expect("#stale", "other settings")
	b.click("#fit")
	want := b.text("#result")
	b.click("#tab-share")
	address := b.text("#link")

	b.open(address)
	if got := b.text("#result"); got != want || got == original {
		t.Errorf("the link shows:\n%s\nwant:\n%s", got, want)
	}
	b.open(address[:len(address)-9])
	b.expect("#problem", "damaged")
}

func TestALinkToOwnDataAsksForTheFileAndSaysWhetherItMatches(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL)
	b.fitSiblings()
	want := b.text("#result")
	b.click("#tab-share")
	b.expect("#link-holds", `"smoker"`, siblingsOnCommandLine(t).Inputs[0].SHA256)
	b.click("#make-link")

	b.open(b.text("#link"))
	b.expect("#match-data", "Choose the file")
	b.upload("#pick", testdata(t, "siblings-stable.csv"))
	b.expect("#match-data", "not the file")
	b.upload("#f-data", testdata(t, "siblings-gamma.csv"))
	b.expect("#match-data", "the same file")
	b.click("#fit")
	if got := b.text("#result"); got != want {
		t.Errorf("the link shows:\n%s\nwant:\n%s", got, want)
	}
}

// The host is a plain file server under a sub-path, with a teacher's example.
func TestAnExportedSiteIsEmbeddedInSandboxedFramesOfAnotherOrigin(t *testing.T) {
	example := writeFile(t, "ward.json", `{"name": "ward", "title": `+
		`"Our </script> ward", "data": "`+filepath.ToSlash(testdata(t, "psych.csv"))+`",
		"spec": {"model": "relative", "table_year": 1960, "columns": {"entry": "admitted", "duration": "years", "event": "dead", "sex": "sex"}}}`)
	root := t.TempDir()
	b := openChromium(t)
	writeSite(t, filepath.Join(root, "course", "week 3"), must[[]site.Example](t)(site.ReadExamples(t.Context(), []string{example})))
	b.open(serve(t, http.FileServer(http.Dir(root))).URL + "course/week%203/")
	b.expect(".cards", "Our </script> ward")
	b.follow("example=ward")
	b.click("#tab-share")
	snippets := b.text("#snippet")
	b.follow("explore=shared")
	snippets += b.text("#snippet")
	if strings.Count(snippets, `sandbox="allow-scripts`) != 2 || strings.Contains(snippets, "allow-same-origin") {
		t.Fatalf("the frames are not sandboxed: %s", snippets)
	}

	b.check(b.navigate(serveHTML(t, snippets).URL))
	shown := ""
	for _, frame := range b.inside("iframe", 2) {
		frame.until(`$("#result, #curves svg")`)
		shown += frame.value(`[origin, $("header"), $("h1").textContent, $("#result")?.textContent.includes(%s)]`, psychSMR) + ";"
	}
	if !strings.Contains(shown, "null,,Our </script> ward,true;") || strings.Count(shown, "null,,") != 2 {
		t.Errorf("the frames show %q", shown)
	}
}

func offlineFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "kinfrail.html")
	if err := os.WriteFile(path, must[[]byte](t)(site.Offline(engine, nil)), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheOfflineFileWorksFromDiskWithTheNetworkOff(t *testing.T) {
	b := openChromium(t)
	_, err := chromedp.Call(b.ctx, network.EmulateNetworkConditionsByRule, network.EmulateNetworkConditionsByRuleParams{
		MatchedNetworkConditions: []*network.Conditions{{Offline: true, DownloadThroughput: -1, UploadThroughput: -1}},
	})
	b.check(err)
	b.open("file://" + offlineFile(t))
	b.expect("#lock", "Locked")
	b.fitSiblings()
	sameFigures(t, siblingsOnCommandLine(t), b.result())
}

// The command line here has no page inside, as after "go install".
func TestAPlainBinaryBuildsThePageOrSaysHowToGetIt(t *testing.T) {
	target := filepath.Join(t.TempDir(), "kinfrail.html")
	withoutGo := exec.Command(command, "export", target)
	withoutGo.Env = []string{"PATH="}
	if out, err := withoutGo.CombinedOutput(); err == nil || !strings.Contains(string(out), "make build") {
		t.Errorf("without Go: %v, %s", err, out)
	}
	if out, err := exec.Command(command, "export", target).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	b := openChromium(t)
	b.open("file://" + target + "#example=psych")
	b.expect("#result", psychSMR)
}
