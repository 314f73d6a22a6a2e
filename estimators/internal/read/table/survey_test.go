package table

import (
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

func TestSurveyTellsIDsOfEightDigitsFromDates(t *testing.T) {
	const text = "family,exit\n50000001,20010131\n50000002,99991231\n"
	src := Source{Role: "data", Name: "data.csv", Reader: strings.NewReader(text)}
	survey, err := ReadSurvey(t.Context(), src, spec.Reading{}, func(string) bool { return true })
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{"50000001|50000002", "2001-01-31|"} {
		c := survey.Columns[i]
		if got := c.Cell(0) + "|" + c.Cell(1); got != want {
			t.Errorf("%s: got %q, want %q", c.Name, got, want)
		}
	}
}
