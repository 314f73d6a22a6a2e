package app

import (
	"slices"
	"strings"
	"testing"
)

func (b *tab) reloaded() *tab { return open(b.t, b.address) }

func TestBackGoesThroughTheStepsAndTheHistoryHoldsNothingOfTheFile(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("siblings-gamma.csv"), stepEvent(questionStep), goalEvent("risk"), tick("smoker"), fitEvent, stepEvent(formStep))
	want := []string{
		"", "show=analysis&step=rows", "show=analysis&step=question", "show=analysis&step=result", "show=analysis&step=form",
	}
	if got := append(slices.Clone(b.earlier), b.address); !slices.Equal(got, want) {
		t.Errorf("the history is %q", got)
	}
	before := b.spec()
	for _, shown := range []string{`id="at-result"`, `id="at-question"`, `id="at-rows"`, `class="page home"`} {
		b.back()
		b.expect(shown)
	}
	b.follow(analysisAddress)
	if b.spec() != before || len(b.app.work.fits) != 1 {
		t.Errorf("the spec is %s, with %d fits", b.spec(), len(b.app.work.fits))
	}
}

func TestAReloadSaysWhatItEmptiedUnlessALinkWasAskedFor(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("siblings-gamma.csv"), stepEvent(questionStep), goalEvent("risk"), tick("smoker"), fitEvent)
	b.reloaded().expect(`id="at-file"`, "a reload empties it")

	b.do(shareEvent, Event{Action: "link"})
	again := b.reloaded()
	again.do(again.testdata("siblings-gamma.csv"))
	again.expect("the same file")
	if again.spec() != b.spec() {
		t.Errorf("the spec is %s, and was %s", again.spec(), b.spec())
	}

	b.do(tick("sex"), fitEvent) // no link was asked for to these settings
	if b.address != "show=analysis&step=result" {
		t.Errorf("the address is %s", b.address)
	}
}

func TestAnExampleKeepsItsLastFitThroughAReloadAndBack(t *testing.T) {
	b := open(t, "example=psych")
	if b.address != "example=psych" {
		t.Errorf("the address is %s", b.address)
	}
	b.do(stepEvent(questionStep), edit("table_year", "1990"), fitEvent)
	again := b.reloaded()
	again.expectSpec(`"table_year":1990`)
	again.expect(`id="at-result"`, `id="result"`)

	b.follow("explore=shared")
	for _, shown := range []string{`id="at-result"`, `id="at-question"`} {
		b.back()
		b.expect(shown)
		b.expectSpec(`"table_year":1990`)
	}
	if n := len(b.app.work.fits); n != 2 {
		t.Errorf("there are %d fits", n)
	}
}

func TestAFileOfTheUsersBesideAnExampleStaysOutOfTheAddress(t *testing.T) {
	b := open(t, "example=psych")
	b.do(b.file("life table.csv", "age,secret\n0,0.02\n"))
	b.do(edit("table_year", ""), edit("read_life_table.columns", "rate=secret"), fitEvent)
	b.expect("Fit 2,")
	if b.address != "example=psych" {
		t.Errorf("the address is %s", b.address)
	}
}

func TestSlidersAndASimulationsValuesOutliveAReload(t *testing.T) {
	b := open(t, "explore=shared")
	b.do(Event{Action: "slide", Key: b.app.explorer.model.Sliders[0].Name, Value: "0.25"})
	if b.reloaded().html != b.html || len(b.earlier) > 0 {
		t.Errorf("the address is %s, after %q", b.address, b.earlier)
	}
	b.follow("simulate=song-table-2")
	b.do(Event{Action: "parameter", Key: seedKey, Value: "77"})
	b.reloaded().expect(`value="77"`)
}

func TestNoSettingReachesTheNextFileUnlessTheUserAsks(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("siblings-gamma.csv"), b.file("life table.csv", "age,rate\n0,0.02\n"), stepEvent(formStep))
	b.do(edit("read.last_line", "50"), edit("frailty", "gamma"), edit("filter", "smoker == 1"))
	b.do(tick("smoker"), edit("columns.entry", ""))
	b.do(b.testdata("siblings-stable.csv"))
	b.expectSpec("!last_line", "!gamma", "!smoker", "!relative", `"entry":"entry"`)
	b.expect("!life table.csv", "Use the settings that you had for siblings-gamma.csv")
	b.do(Event{Action: "earlier-settings"})
	b.expectSpec("gamma", "smoker == 1", `!"entry"`)

	b.do(b.testdata("kidney.csv"))
	b.expect("!Use the settings")
	if strings.Contains(b.spec(), "smoker") {
		t.Errorf("the spec is %s", b.spec())
	}
}

func TestASavedSpecAppliesToOneFile(t *testing.T) {
	b := open(t, "")
	b.do(b.file("spec.json", `{"kinfrail":1,"model":"cox","covariates":["smoker"],"columns":{"time":"age","event":"dead"}}`))
	b.do(b.testdata("siblings-gamma.csv"))
	b.expectSpec("smoker", `!"entry"`)
	b.do(b.testdata("siblings-stable.csv"))
	b.expectSpec("!smoker", `"entry"`)
}

func TestALinkThatIsFollowedKeepsTheFileThatIsOpen(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("siblings-gamma.csv"), goalEvent("risk"), fitEvent, shareEvent, Event{Action: "link"})
	made, before := b.fragmentIn("link"), b.spec()
	b.do(tick("smoker"), fitEvent)
	b.follow(made)
	b.expect("the same file")
	if b.spec() != before {
		t.Errorf("the spec is %s, want %s", b.spec(), before)
	}
}

func TestAFitThatWaitedForALinksFileRunsOnceThatIsRead(t *testing.T) {
	first := open(t, "")
	first.do(first.testdata("siblings-gamma.csv"), goalEvent("risk"), fitEvent, shareEvent, Event{Action: "link"})
	b := first.reloaded()
	b.app.Handle(b.testdata("siblings-gamma.csv"))
	b.do(fitEvent)
	b.expect("Fit 1,")
}

func TestASpecThatIsDroppedWithTheNextFileAppliesToIt(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("kidney.csv"))
	b.app.Handle(b.file("spec.json", `{"kinfrail":1,"model":"cox","covariates":["smoker"],"columns":{"time":"age","event":"dead"}}`))
	b.do(b.testdata("siblings-gamma.csv"))
	b.expectSpec("smoker")
}
