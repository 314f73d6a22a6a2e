package app

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/web/link"
)

func TestNothingOfAnExampleReachesTheUsersData(t *testing.T) {
	b := open(t, "example=psych")
	b.expect("2.46", "Woolson")
	b.do(b.testdata("siblings-gamma.csv"))
	b.expect("!Woolson", `!id="result"`)
	if s := b.spec(); strings.Contains(s, "1960") || strings.Contains(s, "admitted") {
		t.Errorf("the spec is %s", s)
	}
}

func TestALifeTableIsToldByItsNameAndUsed(t *testing.T) {
	b := open(t, "")
	b.do(b.file("cohort.csv", "sex,entry,exit,dead\nmale,50,60,1\nmale,50,65,1\n"),
		b.file("Our life table.csv", "age,rate\n0,0.02\n"), fitEvent)
	if smr, _ := b.app.work.shown.result.Find("smr"); smr.Estimate.Value < 3.999 || smr.Estimate.Value > 4.001 { // 2 / (25 × 0.02)
		t.Errorf("the SMR is %v", smr.Estimate)
	}
}

func TestWithoutTheLockNoFileIsOpened(t *testing.T) {
	b := open(t, "")
	b.app.env.Locked = false
	b.app.Handle(b.testdata("psych.csv"))
	b.expect("Not locked", "opens no file")
	if len(b.queue) > 0 {
		t.Errorf("a worker was asked %s", b.queue[0].message)
	}
}

func TestRunningOutOfMemoryKeepsTheSpec(t *testing.T) {
	b := open(t, "example=psych")
	before := b.spec()
	b.app.Handle(fitEvent)
	b.queue = nil
	b.do(Event{Action: "crash", Key: "memory", Value: "runtime: cannot allocate 8388608-byte block"})
	b.expect("more memory than the tab has", "kinfrail fit", `data-busy="false"`)
	b.do(Event{Action: "save-spec"}, fitEvent)
	b.expect("Fit 2,", "!more memory")
	if b.spec() != before || !bytes.Contains(b.saved["spec.json"], []byte("admitted")) {
		t.Errorf("the spec is %s, and is saved as %s", b.spec(), b.saved["spec.json"])
	}
}

func TestTheReplyOfACancelledFitIsIgnored(t *testing.T) {
	b := open(t, "example=psych")
	b.app.Handle(fitEvent)
	b.do(Event{Action: "cancel"})
	b.expect("Cancelled", "Fit 1,", "!Fits (2)")
}

func TestAFileThatChangedOnDiskIsAskedForAgain(t *testing.T) {
	b := open(t, "")
	chosen := b.testdata("siblings-gamma.csv")
	b.do(chosen)
	b.Forget(chosen.File.ID)
	b.do(fitEvent)
	b.expect("Choose it again")
}

func TestAResultIsMarkedOnceTheFormDiffers(t *testing.T) {
	b := open(t, "example=psych")
	b.expect("!other settings")
	b.do(edit("table_year", "1990"))
	b.expect("other settings")
	b.do(edit("table_year", "1960"))
	b.expect("!other settings")
}

func TestLinksThatCannotBeFollowedGetAMessage(t *testing.T) {
	kidney := map[string]string{"time": "time", "event": "status", "cluster": "id"}
	for fragment, want := range map[string]string{
		"example=pysch":                    "Did you mean",
		"explore=shared&set.nothing=1":     "no slider",
		"show=settings":                    "does not have",
		"embed=1&example=gone":             "no example",
		"preset=nothing":                   "nothing",
		"preset=moger-cohort":              "has not been started",
		"preset=song-table-2&set.nobody=1": "nobody",
		link.Link{Example: "kidney",
			Spec: &spec.Spec{Model: "later"}}.String(): "does not have",
		link.Link{
			Example: "kidney", Spec: &spec.Spec{Model: "shared", Columns: kidney, TableYear: new(1.0)},
		}.String(): "would ignore",
		link.Link{
			Example: "kidney", Spec: &spec.Spec{Model: "shared", Columns: kidney, StandardErrors: "bootstrap", Replicates: new(99999)},
		}.String(): "99,999",
	} {
		open(t, fragment).expect(want, `!id="result"`)
	}
}

// The link was made by the first release. It must give this figure for ever.
func TestAStoredLinkGivesItsFigure(t *testing.T) {
	open(t, "v=1&check=e6918952&example=psych&spec=eyJraW5mcmFpbCI6MSwibW9kZWwiOiJyZWxhdGl2ZSIsImNvbHVtbnMiOnsiZHVyYXRpb24iOiJ5ZWFycyIsImVudHJ5IjoiYWRtaXR0ZWQiLCJldmVudCI6ImRlYWQiLCJzZXgiOiJzZXgifSwidGFibGVfeWVhciI6MTk2MH0").expect("2.46")
}

func TestEveryExplorerDrawsAtBothEndsOfEverySlider(t *testing.T) {
	for _, d := range open(t, "").app.explorable() {
		b := open(t, "explore="+d.Name)
		first := b.html
		for _, s := range d.Sliders {
			for _, end := range []float64{s.Min, s.Max} {
				value, _ := json.Marshal(end)
				b.do(Event{Action: "slide", Key: s.Name, Value: string(value)})
				b.expect("plot-line", "!NaN", "!notice problem")
			}
		}
		again := open(t, b.app.explorer.link().String())
		if again.html != b.html || b.html == first {
			t.Errorf("%s: the sliders or the link to them have no effect", d.Name)
		}
	}
}

func TestTheUsersWorkWaitsWhileTheyLookAtAnExample(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("siblings-gamma.csv"), goalEvent("population"), edit("frailty", "stable"))
	before := b.spec()
	b.do(Event{Action: "address", Value: "example=psych"})
	b.expect("Woolson")
	b.do(Event{Action: "address", Value: analysisAddress}, fitEvent)
	b.expect("Fit 2, of siblings-gamma.csv")
	if b.spec() != before {
		t.Errorf("the spec is %s, and was %s", b.spec(), before)
	}
}

func TestASavedResultAsksOnlyForTheFilesThatTheUserGave(t *testing.T) {
	first := open(t, "example=psych")
	b := open(t, "")
	b.do(b.file("result.json", string(first.files[first.app.work.shown.whole.ID])))
	b.expect("2.46", "match-data", "!match-life_table")
	b.do(b.testdata("psych.csv"), fitEvent)
	b.expect("the same file", "Fit 2, of psych.csv", "2.46")

	b.do(b.file("notes.json", "[1, 2"))
	b.expect("Cannot open notes.json", "Fit 2,")
}

func TestAWorkbooksSheetIsChosenInTheForm(t *testing.T) {
	book := excelize.NewFile()
	_, err := book.NewSheet("Cohort")
	for cell, row := range map[string][]any{"A1": {"days", "dead"}, "A2": {5, 1}, "A3": {9, 0}} {
		err = errors.Join(err, book.SetSheetRow("Cohort", cell, &row), book.SetSheetRow("Sheet1", cell, &[]any{"note", "about " + cell}))
	}
	data, failure := book.WriteToBuffer()
	if err = errors.Join(err, failure); err != nil {
		t.Fatal(err)
	}
	b := open(t, "")
	b.do(b.file("book.xlsx", data.String()))
	b.expect(`<option value="Cohort">`, "about A2")
	b.do(edit("read.sheet", "Cohort"))
	if s := b.spec(); !strings.Contains(s, `"time":"days"`) || !strings.Contains(s, `"sheet":"Cohort"`) {
		t.Errorf("the spec is %s", s)
	}
}
