package app

import (
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var saveFitsEvent = Event{Action: "save-fits"}

func twoFits(t *testing.T) *tab {
	b := open(t, "")
	b.do(b.testdata("kidney.csv"))
	b.answer("id is a cluster")
	b.do(stepEvent(questionStep), goalEvent("risk"), tick("female"), fitEvent, goalEvent("clusters"), fitEvent)
	return b
}

func TestFitsAreSavedAsOneFileAndOpenWhole(t *testing.T) {
	first := twoFits(t)
	first.expect("data-unsaved")
	first.do(saveFitsEvent)
	first.expect("holds 2 fits", "rows about individuals", "!data-unsaved")

	b := open(t, "")
	chosen := b.file(fitsFileName, string(first.saved[fitsFileName]))
	b.do(chosen)
	b.expect("Fits (2)", "the model cox, on kidney.csv", "the model shared, on kidney.csv", "!data-unsaved")
	b.Forget(chosen.File.ID) // as when it is saved over
	b.do(saveFitsEvent)
	if diff := cmp.Diff(string(first.saved[fitsFileName]), string(b.saved[fitsFileName])); strings.Contains(diff, "converged") {
		t.Errorf("saved again, it differs:\n%.2000s", diff)
	}
	b.do(Event{Action: "discard", Key: "fit-1"})
	for _, tab := range []*tab{first, b} {
		tab.do(Event{Action: "export", Format: "json", Result: "fit-2"})
	}
	const exported = "kinfrail-shared-result.json"
	if diff := cmp.Diff(string(first.saved[exported]), string(b.saved[exported])); diff != "" || len(b.saved[exported]) == 0 {
		t.Errorf("the result differs:\n%.2000s", diff)
	}
}

// testdata/stored/kidney.fits.json is as a user keeps it, and must never be written again.
// Its Cox fit is R's coxph(Surv(time, status) ~ female, kidney, cluster = id), with the hazard ratio 0.433.
func TestStoredFitsOpenAndTheirSpecsStillFit(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("stored/kidney.fits.json"), Event{Action: "recall", Key: "fit-1"})
	b.expect("0.433")
	b.do(Event{Action: "tab", Key: calculatorTab})
	b.expect(`id="answer"`)

	b.do(Event{Action: "restore", Key: "fit-1"}, b.testdata("kidney.csv"))
	b.expect("the same file", `!id="doubt"`)
	b.do(fitEvent)
	b.expect("Fit 3,", "0.433")
}

func TestOpeningFitsLeavesTheUsersSettingsAlone(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("siblings-gamma.csv"), tick("smoker"))
	before := b.spec()
	b.do(b.testdata("stored/kidney.fits.json"))
	b.expect("Fits (2)", "siblings-gamma.csv")
	if b.spec() != before {
		t.Errorf("the spec is %s, and was %s", b.spec(), before)
	}
	for range maxFits / 2 {
		b.do(b.testdata("stored/kidney.fits.json"))
	}
	b.expect("Fits (20)", "Remove 2 of those here")
}

func TestADamagedFileOfFitsIsRefusedAndAddsNone(t *testing.T) {
	data, err := os.ReadFile("../../testdata/stored/kidney.fits.json")
	if err != nil {
		t.Fatal(err)
	}
	whole := string(data)
	for text, want := range map[string]string{
		whole[:len(whole)/2]:                                          "damaged",
		`{"kinfrail":1,"fits":[]}`:                                    "holds 0 fits",
		`{"kinfrail":1,"fits":[{"spec":{"model":"cox"}}]}`:            "fit 1 lacks",
		`{"kinfrail":1,"fits":[{"spec":{"model":"cox"},"result":7}]}`: "in fit 1",
		`{"kinfrail":2,"fits":{}}`:                                    "newer kinfrail",
		strings.Replace(whole, `"shared"`, `"later"`, 1):              "does not have",
	} {
		b := open(t, "")
		b.do(b.file("fits.json", text))
		b.expect("Cannot open fits.json", want, "!Fits (")
	}
	b := open(t, "")
	b.do(b.file("fits.json", "\ufeff"+strings.ReplaceAll(whole, "\n", "\r\n")))
	b.expect("Fits (2)")
}

func TestAResultWithAByteOrderMarkOpensAndIsSavedAgain(t *testing.T) {
	first := open(t, "example=psych")
	b := open(t, "")
	b.do(b.file("result.json", "\ufeff"+string(first.files[first.app.work.shown.whole.ID])), saveFitsEvent)
	again := open(t, "")
	again.do(again.file(fitsFileName, string(b.saved[fitsFileName])))
	again.expect("2.46")
}
