package browsertest

import (
	"html"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// typeKeys presses keys wherever the focus is.
func (b chromiumTab) typeKeys(keys string) {
	b.t.Helper()
	b.check(chromedp.Do(b.ctx, chromedp.KeyEvent(keys)))
	b.idle()
}

func TestColumnsAreDerivedAsOneTypesAndALinkCarriesThem(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL)
	b.openInForm(testdata(t, "kidney.csv"))
	b.answer("id is a cluster")
	b.set("#f-model", "shared")
	if b.value(`$("#f-derive-add").checkVisibility()`) != "false" {
		t.Error("the editor is on the first screen")
	}
	b.click("#expressions > summary")
	b.value(`$("#f-derive-add").focus()`)
	b.typeKeys("weeks" + kb.Enter)
	b.typeKeys("tim")
	b.expect("#f-derive", `Did you mean "time"?`)
	b.typeKeys("e / 7")
	b.expect("#f-derive", "First rows: 1.1429 · 2.2857") // 8 and 16 days
	b.expect("#preview", "derived number")
	b.set("#f-derive-add", "group = if(age >= 45, 'old', 'young')")
	b.value(`$("#f-filter").focus()`)
	b.typeKeys("disease != 'PKD'")
	b.expect("#f-filter-trial", "Keeps 68 of the first 76 rows")
	b.set("#f-columns-time", "weeks")
	b.set("#f-covariates-add", "group")
	b.click("#fit")

	shown := b.text("#result")
	b.expect("#result", "group young against old", "weeks = time / 7")
	want := fitOnCommandLine(t, testdata(t, "kidney.csv"), "--model=shared", "--time=weeks", "--event=status", "--cluster=id",
		"--derive=weeks = time / 7", "--derive=group = if(age >= 45, 'old', 'young')", "--covariates=group",
		"--filter=disease != 'PKD'")
	sameFigures(t, want, b.result())

	report := html.UnescapeString(string(b.downloaded("#export-html")))
	for _, flag := range []string{`--derive 'weeks = time / 7'`, `--filter "disease != 'PKD'"`} {
		if !strings.Contains(report, flag) {
			t.Errorf("the report's command lacks %s", flag)
		}
	}

	b.click("#make-link")
	b.open(b.text("#link"))
	b.upload("#pick", testdata(t, "kidney.csv"))
	b.click("#fit")
	if got := b.text("#result"); got != shown {
		t.Errorf("the link shows:\n%s\nwant:\n%s", got, shown)
	}
}
