package kinship_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

func spec(roles, keys string) string {
	return `{"model": "kinship", "columns": {"id": "id", "father": "father", "mother": "mother"` + roles + `}` + keys + `}`
}

func pairs(t *testing.T, r *result.Result) map[string]float64 {
	found := map[string]float64{}
	for _, row := range fittest.Table(t, r, "kinship").Rows {
		a, b := row[0].(string), row[1].(string)
		found[min(a, b)+" "+max(a, b)] += row[2].(float64)
	}
	return found
}

// Worked by hand. The identical twins t1 and t2 have the children a and b, who
// are so half-siblings in their genes, and whose child c is inbred. m has no row.
const family = "id,father,mother,twin,kept\nc,a,b,0,y\na,t1,0,,y\nb,t2,,0,y\nt1,,m,x,y\nt2,,,x,y\nhalf,,m,,n\nalone,,,,y\n"

func TestByHand(t *testing.T) {
	r := fittest.Fit(t, spec(`, "twin": "twin"`, `, "where": {"kept": ["y"]}`), family)
	fittest.Said(t, r, "The chosen part of the pedigree")
	want := map[string]float64{
		"a a": 0.5, "b b": 0.5, "t1 t1": 0.5, "t2 t2": 0.5, "alone alone": 0.5, "c c": 0.5625, "t1 t2": 0.5,
		"a t1": 0.25, "a t2": 0.25, "b t1": 0.25, "b t2": 0.25, "a b": 0.125, "c t1": 0.25, "c t2": 0.25, "a c": 0.3125, "b c": 0.3125,
	}
	if diff := cmp.Diff(want, pairs(t, r)); diff != "" {
		t.Error(diff)
	}
	var degrees []any
	for _, row := range fittest.Table(t, r, "degrees").Rows {
		degrees = append(degrees, row[0], row[3])
	}
	if diff := cmp.Diff([]any{0.0, 1.0, 1.0, 8.0, 2.0, 1.0}, degrees); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([][]any{{1.0, 1.0, 1.0, 1.0}, {5.0, 5.0, 1.0, 5.0}}, fittest.Table(t, r, "family_sizes").Rows); diff != "" {
		t.Error(diff)
	}
	if all := pairs(t, fittest.Fit(t, spec(`, "twin": "twin"`, ""), family)); all["half t2"] != 0.125 || all["c m"] != 0.125 {
		t.Errorf("through a parent with no row: %v", all)
	}
}

func TestIDsThatRepeatBetweenFamilies(t *testing.T) {
	got := pairs(t, fittest.Fit(t, spec(`, "family": "f"`, ""), "f,id,father,mother\nA,1,0,0\nA,2,1,0\nB,2,0,0\nB,1,0,2\n"))
	if len(got) != 6 || got["A:1 A:2"] != 0.25 || got["B:1 B:2"] != 0.25 {
		t.Error(got)
	}
}

func TestRefusals(t *testing.T) {
	for rows, words := range map[string][]string{
		"x,a,,\na,b,,\nb,c,,\nc,a,,": {`"a", "b" and "c"`},
		"a,a,,":                      {`"a" is their own parent`},
		"a,p,q,\nb,q,,":              {`"q" is both the father of "b" and the mother of "a"`},
		"a,,,\nb,,,\na,,,":           {"line 4", `"a"`, "line 2"},
		"a,p,q,1\nb,p,r,1":           {`"a" and "b"`, "different parents"},
		"a,,,1\nb,a,,1":              {`"a"`, "own ancestor"},
	} {
		_, err := fittest.Try(t, spec(`, "twin": "twin"`, ""), "id,father,mother,twin\n"+rows+"\n")
		fittest.Refused(t, err, words...)
	}
}

func TestWarnings(t *testing.T) {
	for code, rows := range map[string]string{
		"":                     "p,,,M,1900,\nq,,,F,1905,\na,p,q,F,1930,",
		"parent-sex":           "p,,,F,1900,\na,p,,F,1930,",
		"parent-birth":         "q,,,F,1935,\na,,q,F,1930,",
		"parents-without-rows": "a,p,,F,1930,",
		"no-twins":             "a,,,F,1930,1\nb,,,F,1930,2",
	} {
		r := fittest.Fit(t, spec(`, "sex": "sex", "birth": "born", "twin": "twin"`, ""), "id,father,mother,sex,born,twin\n"+rows+"\n")
		if len(r.Warnings) != min(len(code), 1) || (code != "" && !fittest.Warned(r, code)) {
			t.Errorf("want %q, got %v", code, r.Warnings)
		}
	}
}

func TestTheLimitOnPairs(t *testing.T) {
	var data strings.Builder
	data.WriteString("id,father,mother\n")
	for i := range 1500 {
		fmt.Fprintf(&data, "%d,p,q\n", i+1)
	}
	_, err := fittest.Try(t, spec("", ""), data.String())
	fittest.Refused(t, err, "1,000,000", `"count"`)
	r := fittest.Fit(t, spec("", `, "pairs": "count"`), data.String())
	if got := fittest.Table(t, r, "degrees").Rows[0][3]; got != 1500.0*1499/2+3000 {
		t.Errorf("%v pairs of the first degree", got)
	}
}

func TestExplorer(t *testing.T) {
	curves, err := estimators.Explore("kinship", nil)
	if err != nil {
		t.Fatal(err)
	}
	fittest.Near(t, "first cousins", curves[0].Series[0].Y[1], 1.0/16, 0)
	fittest.Near(t, "twelve first cousins", curves[1].Series[0].Y[1], 12.0/16, 0)
}
