package app

import (
	"fmt"
	"testing"
)

func TestTheFormChoosesPropagationOnceThereIsARandomEffect(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("kindreds.csv"))
	b.expectSpec(`"kinship":true`, `"integration":"ep"`)
	b.do(Event{Action: "edit", Key: "kinship", Value: "false"})
	b.expectSpec(`!"integration"`)
	if s, err := b.app.work.form.SpecWith("compare"); err != nil || s.Integration != "ep" {
		t.Errorf("a comparison has the integration %q: %v", s.Integration, err)
	}
}

func TestASavedSpecKeepsLaplacesApproximation(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("kindreds.csv"))
	b.do(b.file("spec.json", `{"kinfrail":1,"model":"cox","shared":["id"],"columns":{"time":"age","event":"dead"}}`))
	b.expectSpec(`"shared":["id"]`, `!"integration"`)
}

func TestKingsTwoFilesJoinTheData(t *testing.T) {
	people, within := "id,age,dead\n", "FID\tID1\tID2\tKinship\n"
	for pair := range 40 {
		age := 50 + pair*17%40
		people += fmt.Sprintf("a%d,%d.1,1\nb%d,%d.6,1\n", pair, age, pair, age+pair*7%23-11)
		within += fmt.Sprintf("f%d\ta%d\tb%d\t0.25\n", pair, pair, pair)
	}
	b := open(t, "")
	b.do(b.file("people.csv", people))
	if files := b.app.work.form.Files(); len(files) != 1 {
		t.Errorf("with no kinship effect, the form asks for %v", files)
	}
	first, second := b.file("king.kin", within), b.file("king.kin0", "FID1\tID1\tFID2\tID2\tKinship\nf0\ta0\tf1\ta1\t0.0625\n")
	first.Value, second.Value = "together", "together"
	b.do(first, second)
	b.expectSpec(`"id":"id"`, `"kinship":true`, `"integration":"ep"`)
	b.do(fitEvent)
	if b.app.work.shown == nil {
		t.Fatalf("no fit: %v", b.app.work.form.Problem)
	}
	if got := b.app.work.shown.link.Hashes; got["relationship"] == "" || got["relationship.2"] == "" {
		t.Errorf("the fit read %v", got)
	}
}
