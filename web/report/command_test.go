package report

import (
	"os/exec"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func TestAShellGivesBackAQuotedExpression(t *testing.T) {
	shell, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("there is no POSIX shell")
	}
	for _, word := range []string{"sex != 'F'", "sex!='F'", "`body mass` > 30 and a == 'x'", `cost == '$5' or a == "b"`,
		`a == '\\'`} {
		got, err := exec.CommandContext(t.Context(), shell, "-c", "printf %s "+quote(word)).Output()
		if err != nil || string(got) != word {
			t.Errorf("%s gave %s, %v", quote(word), got, err)
		}
	}
}

func TestTheCommandNamesEachFurtherFile(t *testing.T) {
	r := &result.Result{Inputs: []result.Input{
		{Role: "data", Name: "people.csv"}, {Role: "relationship", Name: "a.kin"}, {Role: "relationship", Name: "a.kin0"},
	}}
	got := commandLine(r, spec.Declaration{Name: "cox", Files: []string{"pedigree", "relationship"}})
	if want := "kinfrail fit people.csv --relationship a.kin --relationship a.kin0 --model cox"; got != want {
		t.Errorf("got %s", got)
	}
}
