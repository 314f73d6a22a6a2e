package form

import (
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

func edited(f *Form, edits ...string) *Form {
	for _, edit := range edits {
		parts := strings.Split(edit, "|")
		f.Edit(parts[0], parts[1], parts[2])
	}
	return f
}

func TestSplinesAndInteractionsAreEdited(t *testing.T) {
	const product = `["a/b","c"]`
	for want, edits := range map[string][]string{
		`[{"column":"a/b","spline":4},"c",{"interaction":["a/b","c"]}]`: {"covariates|cuts/a/b|1", "covariates|type/a/b|spline"},
		`[{"column":"a/b","spline":2},"c"]`: {
			"covariates|type/a/b|spline", "covariates|spline/a/b|2", "covariates|remove-interaction/" + product + "|"},
		`[{"column":"a/b","type":"number"},"c",{"interaction":["a/b","c"],"effect":"family"}]`: {
			"covariates|type/a/b|spline", "covariates|type/a/b|number", "covariates|effect-interaction/" + product + "|family"},
		`["a/b"]`: {"covariates|remove/c|", "covariates|add-interaction|", "covariates|add-interaction|[1"},
	} {
		f := edited(New(model, spec.Spec{}), "covariates|add|a/b", "covariates|add|c", "covariates|add-interaction|"+product)
		expect(t, edited(f, edits...), `,"covariates":`+want)
	}
}

func TestAnInteractionWithTheStratumOutlivesItsMainTerm(t *testing.T) {
	f := edited(New(model, spec.Spec{}), "covariates|add|a", "covariates|add|s", `covariates|add-interaction|["a","s"]`,
		"columns.strata||s", "covariates|remove/s|")
	expect(t, f, `,"columns":{"strata":"s"},"covariates":["a",{"interaction":["a","s"]}]`)
}

func TestOnlyNewInteractionsAreOffered(t *testing.T) {
	f := edited(New(model, spec.Spec{}), "covariates|add|a")
	if strings.Contains(rendered(f.Options()), "interaction") {
		t.Error("one covariate is offered an interaction")
	}
	list := []spec.Covariate{{Column: "a"}, {Column: "b"}, {Column: "c"}, {Interaction: []string{"b", "a"}}}
	var labels []string
	for _, c := range f.furtherInteractions(list) {
		labels = append(labels, c.Label)
	}
	if got := strings.Join(labels, ", "); got != "a × c, b × c, b × a × c" {
		t.Errorf("offered %s", got)
	}
}
