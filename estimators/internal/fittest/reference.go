package fittest

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Predict gives the answer to a question that must have one.
func Predict(t testing.TB, r *result.Result, q spec.Question) *result.Result {
	t.Helper()
	answer, err := estimators.Predict(t.Context(), r, q)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

// Said checks that a result's summary or its method holds each phrase.
func Said(t testing.TB, r *result.Result, phrases ...string) {
	t.Helper()
	text := strings.Join(r.Summary, " ") + " " + r.Method
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q lacks %q", text, phrase)
		}
	}
}

// AgainstR checks every figure of one case in testdata/reference/FILE.tsv, to a relative tolerance.
// testdata/scripts/common.R gives the layout.
func AgainstR(t testing.TB, file, name string, r *result.Result, tolerance float64) {
	t.Helper()
	found := false
	for line := range strings.Lines(Data(t, "reference/"+file+".tsv")) {
		cells := strings.Split(line, "\t")
		if cells[0] != name {
			continue
		}
		found = true
		got, want := figuresOf(t, r, cells[1], cells[2], cells[3]), strings.Fields(cells[4])
		if len(got) < len(want) {
			t.Errorf("%v: got %v, want %v", cells[:4], got, want)
			continue
		}
		for k, text := range want {
			least := 0.0
			if cells[1] == "estimate" && (k == 2 || k == 3) { // an end may lie near 0, and is no more precise than the error
				least = got[1].Value
			}
			if !agrees(got[k], text, tolerance, least) {
				t.Errorf("%v, figure %d: got %+v, and R gives %s", cells[:4], k+1, got[k], text)
			}
		}
	}
	if !found {
		t.Fatalf("%s.tsv has no case %q", file, name)
	}
}

// agrees has a tolerance that is relative to R's figure, or to least if that is more.
func agrees(got result.Figure, text string, tolerance, least float64) bool {
	if text == "NA" {
		return !got.Valid
	}
	want, err := strconv.ParseFloat(text, 64)
	size := max(math.Abs(want), least)
	if size > 0 { // a tiny p-value is as precise as its statistic only on the log scale
		size *= max(1, -math.Log(size))
	}
	return err == nil && got.Valid && math.Abs(got.Value-want) <= tolerance*size
}

func figuresOf(t testing.TB, r *result.Result, kind, name, at string) (figures []result.Figure) {
	t.Helper()
	place, _ := strconv.ParseFloat(at, 64)
	switch kind {
	case "loglik":
		return []result.Figure{r.LogLik}
	case "estimate":
		e := Estimate(t, r, name)
		return []result.Figure{e.Estimate, e.SE, e.Lower, e.Upper, e.P}
	case "test":
		test := Test(t, r, name)
		return []result.Figure{test.Statistic, test.DF, test.P}
	case "row":
		return Numbers(Table(t, r, name).Rows[int(place)-1])
	}
	for _, curve := range r.Curves {
		for number, s := range curve.Series {
			k := slices.IndexFunc(s.X, func(x float64) bool { return math.Abs(x-place) < 1e-6 })
			if name != fmt.Sprintf("%s/%d", curve.Name, number+1) || k < 0 {
				continue
			}
			if s.Lower == nil {
				return []result.Figure{s.Y[k]}
			}
			return []result.Figure{s.Y[k], s.Lower[k], s.Upper[k]}
		}
	}
	return nil
}

// Numbers gives the cells of a table's row that are numbers or empty.
func Numbers(row []any) (figures []result.Figure) {
	for _, cell := range row {
		switch value := cell.(type) {
		case float64:
			figures = append(figures, result.Of(value))
		case nil:
			figures = append(figures, result.Figure{})
		}
	}
	return figures
}
