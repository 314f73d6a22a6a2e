package report

import (
	"testing"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func TestTheCommandNamesEachFurtherFile(t *testing.T) {
	r := &result.Result{Inputs: []result.Input{
		{Role: "data", Name: "people.csv"}, {Role: "relationship", Name: "a.kin"}, {Role: "relationship", Name: "a.kin0"},
	}}
	got := commandLine(r, spec.Declaration{Name: "cox", Files: []string{"pedigree", "relationship"}})
	if want := "kinfrail fit people.csv --relationship a.kin --relationship a.kin0 --model cox"; got != want {
		t.Errorf("got %s", got)
	}
}
