package app

import (
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/input"
)

func derive(part, value string) Event {
	return Event{Action: "edit", Key: "derive", Name: part, Value: value}
}

func TestADerivedColumnIsTriedAndOfferedInEveryList(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("kidney.csv"))
	b.answer("id is a cluster")
	b.do(stepEvent(formStep), derive("add", "old"))
	b.expect("!notice problem")
	b.do(derive("set/old", "agee >= 40"))
	b.expect("Did you mean &#34;age&#34;")
	b.do(fitEvent)
	if n := strings.Count(b.html, "Did you mean"); n != 1 {
		t.Errorf("the fault is shown %d times", n)
	}
	b.do(derive("set/old", "age >= 40"), derive("add", "weeks = time / 7"), edit("filter", "disease != 'PKD'"))
	b.expect("First rows: 0 · 0 · 1 · 1 · 0", "1.1429", "Keeps 68 of the first 76 rows", "!Did you mean", "(3 set)")
	derived, own := strings.Count(b.html, `<option value="old"`), strings.Count(b.html, `<option value="female"`)
	if derived != own {
		t.Errorf("%d lists offer the derived column, and %d one of the file's", derived, own)
	}
	b.do(derive("add", "age"))
	b.expect("already a column")
	b.do(Event{Action: "model", Value: "cox"}, edit("columns.time", "weeks"), derive("remove/old", ""), fitEvent)
	if r := b.app.work.shown.result; r.Counts.Used != 68 || len(r.Spec.Derive) != 1 {
		t.Errorf("fitted %+v with %v", r.Counts, r.Spec.Derive)
	}
}

func TestQuickTypingMakesNoQueue(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("kidney.csv"))
	for _, typed := range []string{"a", "ag", "age", "age<", "age<20"} {
		b.app.Handle(edit("filter", typed))
	}
	if len(b.queue) != 1 {
		t.Errorf("%d requests wait", len(b.queue))
	}
	b.settle()
	b.expect("Keeps 8 of")
}

func TestALifeTableMayBeSeveralFiles(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("psych.csv"), Event{Action: "model", Value: "relative"})
	choose := func(name, choice, how string) {
		e := b.file(name, "age,mx\n")
		e.Key, e.Value, e.Name = input.LifeTable, choice, how
		b.do(e)
	}
	check := func(want string) {
		t.Helper()
		got := ""
		for _, f := range engine.FilesOf(input.LifeTable, b.app.work.inputs()) {
			got += f.Name
		}
		if got != want {
			t.Errorf("the life table is %q, want %q", got, want)
		}
	}
	choose("a", "1", "")
	choose("b", "1", "")
	choose("c", "2", addFile)
	check("abc")
	b.do(Event{Action: "unfile", Key: input.LifeTable})
	check("bc")
	choose("d", "3", "")
	check("d")
}
