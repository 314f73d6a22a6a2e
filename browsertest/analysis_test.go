package browsertest

import (
	"bytes"
	"image/png"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/words"
)

// psychSMR is that of the Iowa cohort on the United States rates of 1960, as R's survival package gives it.
const psychSMR = "2.46"

// sameFigures allows for the last digits of exp and log, which differ between WebAssembly and the processor.
func sameFigures(t *testing.T, want, got *estimators.Result) {
	t.Helper()
	figures := func(r *estimators.Result) []any {
		return []any{r.Converged, r.Counts, r.LogLik, r.Coefficients, r.Parameters, r.Derived, r.Tests}
	}
	if diff := cmp.Diff(figures(want), figures(got), cmpopts.EquateApprox(1e-5, 1e-8)); diff != "" || len(got.Derived) == 0 {
		t.Errorf("the page's figures differ (-want +got):\n%s", diff)
	}
}

func (b chromiumTab) result() *estimators.Result {
	b.t.Helper()
	b.text("#result")
	b.click("#tab-share")
	return decode(b.t, b.downloaded("#export-json"))
}

// fitSiblings fits a gamma frailty to a file as a user would, leaving the roles as they are guessed.
func (b tab) fitSiblings() {
	b.t.Helper()
	b.upload("#pick", testdata(b.t, "siblings-gamma.csv"))
	b.click("#next")
	b.click("#goal-population")
	b.click(`[data-name="tick/smoker"]`)
	b.set("#f-frailty", "gamma")
	b.click("#fit")
}

func siblingsOnCommandLine(t *testing.T) *estimators.Result {
	return fitOnCommandLine(t, testdata(t, "siblings-gamma.csv"), "--model=relative", "--entry=entry", "--time=age", "--event=dead",
		"--sex=sex", "--birth=born", "--cluster=family", "--covariates=smoker", "--frailty=gamma")
}

func TestAFileIsFittedAsOnTheCommandLineAndNothingLeavesTheTab(t *testing.T) {
	page, b := servePage(t), openChromium(t)
	b.open(page.URL)
	b.fitSiblings()
	want := siblingsOnCommandLine(t)
	b.expect("#result", want.Summary...)
	got := b.result()
	sameFigures(t, want, got)
	if got.Inputs[0].SHA256 != want.Inputs[0].SHA256 {
		t.Errorf("the page read %+v, and the command line %+v", got.Inputs[0], want.Inputs[0])
	}

	kept := b.value(`(async () => [location.hash, document.title, document.cookie, localStorage.length, sessionStorage.length,
		(await indexedDB.databases()).length, (await caches.keys()).length, history.state].join("|"))()`)
	if kept != "#show=analysis&step=result|kinfrail: survival analysis for relatives||0|0|0|0|" {
		t.Errorf("the address or the browser's storage holds something: %s", kept)
	}
	worker := b.inside("worker", 1)[0]
	if answer := worker.value(`fetch(%s).then(() => "sent", (e) => typeof kinfrailHost + " " + e.name)`,
		page.URL+"engine"); answer != "object TypeError" {
		t.Errorf("a fetch from the engine's own worker gave %q", answer)
	}
	b.checkLock(page)
}

func TestCancelEndsALongFitAndTheNextOneWorks(t *testing.T) {
	page, b := servePage(t), openChromium(t)
	b.open(page.URL)
	b.fitSiblings()
	b.click("#step-form")
	b.set("#f-standard_errors", "bootstrap")
	b.set("#f-replicates", "100000")
	b.start("#fit")
	b.until(`$("#progress progress[value]") && !$("#progress").textContent.includes("Reading")`)
	b.click("#cancel")
	b.expect("#notice", "Cancelled")

	sameFigures(t, siblingsOnCommandLine(t), b.result()) // the earlier fit outlives its worker
	b.set("#f-replicates", "20")
	b.click("#fit")
	b.expect("#panel", "Fit 2,")
	b.click("#tab-compare")
	b.expect("#comparison", "bootstrap")
	if asked := page.asked(); len(asked) != 2 {
		t.Errorf("the second worker asked the server for something: %q", asked)
	}
}

func TestPastedTextStaysTextAndItsRefusalStandsByItsField(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL)
	const header = `<img src=x onerror="window.ran=1">`
	b.value(`((data) => { data.setData("text/plain", %s); `+
		`$("#paste").dispatchEvent(new ClipboardEvent("paste", {clipboardData: data, bubbles: true})) })(new DataTransfer())`,
		"sex\tentry\ttime\tdead\t"+header+"\nmale\t50\t60\t1\t<b>1</b>\nfemale\t50\t70\t2\t0\n")
	b.idle()
	b.expect("#preview", header, "<b>1</b>")
	b.click("#step-form")
	b.click("#doubt-skip")
	b.set("#f-model", "relative")
	b.set("#f-table_year", "1960")
	b.click("#fit")
	if found := b.value(`[$("#preview img, #preview b"), window.ran, ` +
		`document.activeElement.closest(".field").querySelector(".problem") !== null]`); found != ",,true" {
		t.Errorf("markup, a script that ran, and a refusal by the focused field: %s", found)
	}
	b.expect(".field .problem", `"2"`)
}

func TestExportsAndASavedResult(t *testing.T) {
	page, b := servePage(t), openChromium(t)
	b.open(page.URL + "#example=kidney")
	shown := b.text("#result")
	picture, err := png.Decode(bytes.NewReader(b.downloaded(`[data-format=png][data-name^=curve]`)))
	b.check(err)
	inked := 0
	for x := range picture.Bounds().Dx() {
		if red, _, _, _ := picture.At(x, picture.Bounds().Dy()/2).RGBA(); red < 0xc000 {
			inked++
		}
	}
	if width := picture.Bounds().Dx(); width < 1000 || inked == 0 || inked == width {
		t.Errorf("the PNG is %d wide, with %d dark pixels across its middle", width, inked)
	}
	if svg := b.downloaded(`[data-format=svg][data-name=forest]`); !bytes.Contains(svg, []byte("<svg")) {
		t.Errorf("the SVG is %.80q", svg)
	}
	if csv := b.downloaded(`[data-format=csv][aria-label*=individuals]`); bytes.Count(csv, []byte("\n")) != 39 {
		t.Errorf("the table of 38 patients is:\n%s", csv)
	}
	b.expect("#notice", "holds rows about individuals")
	b.click("#tab-share")
	if report := b.downloaded("#export-html"); !bytes.Contains(report, []byte("kinfrail fit")) {
		t.Error("the report lacks its command line")
	}
	savedSpec, savedResult := b.download("#export-spec"), b.download("#export-json")
	want := fitOnCommandLine(t, testdata(t, "kidney.csv"), "--spec", savedSpec)
	sameFigures(t, want, decode(t, must[[]byte](t)(os.ReadFile(savedResult))))

	b.open(page.URL)
	b.upload("#pick", savedResult)
	if again := b.text("#result"); again != shown {
		t.Errorf("the saved result opens as:\n%s\nand was:\n%s", again, shown)
	}
	b.open(page.URL)
	b.upload("#pick", savedSpec)
	b.upload("#pick", testdata(t, "kidney.csv"))
	b.click("#fit")
	sameFigures(t, want, b.result())
}

func TestTheCalculatorAnswersAsTheLibraryDoes(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL + "#example=kidney")
	fit := b.result()
	b.click("#tab-calculator")
	b.click("#add-relative")
	for _, control := range [][3]string{
		{"0", "age", "10"}, {"0", "=female", "1"}, {"0", "=age", "40"}, {"1", "age", "15"},
		{"2", "age", "200"}, {"2", "event", "false"}, {"2", "=age", "60"},
	} {
		b.set(`[data-action=ask][data-key="`+control[0]+`"][data-name="`+control[1]+`"]`, control[2])
	}
	want := must[*result.Result](t)(estimators.Predict(t.Context(), fit, spec.Question{
		Age: 10, Covariates: map[string]spec.Value{"female": "1", "age": "40"},
		Relatives: []spec.Relative{{Age: 15, Event: true}, {Age: 200, Covariates: map[string]spec.Value{"age": "60"}}},
	}))
	b.expect("#answer", want.Summary...)
	if len(want.Summary) == 0 {
		t.Error("the answer has no summary to compare")
	}

	b.set(`[data-action=ask][data-key="1"][data-name=age]`, words.Exact(math.Ceil(fit.Calculator.To)+1))
	b.expect("#calculator-problem", "where the data end")
	if strings.Contains(b.text("#panel"), want.Summary[0]) {
		t.Error("the old answer still stands beside a question that was refused")
	}
}
