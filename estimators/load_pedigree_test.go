package estimators_test

import (
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
)

func TestAPsamFileNeedsNoRoles(t *testing.T) {
	const trio = "#FID IID PAT MAT SEX\nF 1 0 0 1\nF 2 0 0 2\nF 3 1 2 1\n"
	s, err := estimators.ParseSpec([]byte(`{"model": "kinship"}`))
	if err != nil {
		t.Fatal(err)
	}
	r, err := estimators.Fit(t.Context(), s, estimators.Inputs{Data: estimators.File{Name: "trio.psam", Reader: strings.NewReader(trio)}})
	if err != nil {
		t.Fatal(err)
	}
	if r.Counts.People != 3 || r.Counts.Clusters != 1 {
		t.Errorf("counted %+v, want one family of three", r.Counts)
	}
}
