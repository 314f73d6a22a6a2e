// Package fittest helps tests to run whole fits.
package fittest

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// Data reads a file of the project's testdata folder.
func Data(t testing.TB, name string) string {
	t.Helper()
	_, here, _, _ := runtime.Caller(0)
	data, err := os.ReadFile(filepath.Join(filepath.Dir(here), "..", "..", "..", "testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Try fits a JSON spec to the text of a data file, and of a life table if one is given.
func Try(t testing.TB, spec, data string, lifeTable ...string) (*result.Result, error) {
	t.Helper()
	s, err := estimators.ParseSpec([]byte(spec))
	if err != nil {
		return nil, err
	}
	in := estimators.Inputs{Data: estimators.File{Name: "data.csv", Reader: strings.NewReader(data)}}
	for _, text := range lifeTable {
		in.LifeTable = estimators.File{Name: "rates.csv", Reader: strings.NewReader(text)}
	}
	return estimators.Fit(t.Context(), s, in)
}

// Fit is like [Try], but the fit must converge. The result has been through
// JSON and back, as a stored one has.
func Fit(t testing.TB, spec, data string, lifeTable ...string) *result.Result {
	t.Helper()
	r, err := Try(t, spec, data, lifeTable...)
	if err != nil {
		t.Fatal(err)
	}
	if !r.Converged {
		t.Fatalf("not converged: %v", r.Warnings)
	}
	stored, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	opened := &result.Result{}
	if err := json.Unmarshal(stored, opened); err != nil {
		t.Fatal(err)
	}
	return opened
}

// Height gives the log-likelihood that a search reaches, at a maximum or at its limit.
func Height(t testing.TB, spec, data string) float64 {
	t.Helper()
	r, err := Try(t, spec, data)
	if err != nil {
		t.Fatal(err)
	}
	if !r.Converged && !Warned(r, "search-limit") {
		t.Fatalf("not converged: %v", r.Warnings)
	}
	return r.LogLik.Value
}

// Refused checks that err is a refusal that holds all the words.
func Refused(t testing.TB, err error, words ...string) {
	t.Helper()
	var refusal *result.Refusal
	if !errors.As(err, &refusal) {
		t.Fatalf("got %v, want a refusal", err)
	}
	for _, word := range words {
		if !strings.Contains(refusal.Message, word) {
			t.Errorf("the refusal %q lacks %q", refusal.Message, word)
		}
	}
}

// Estimate gives a coefficient, parameter or derived figure that must exist.
func Estimate(t testing.TB, r *result.Result, name string) result.Estimate {
	t.Helper()
	e, ok := r.Find(name)
	if !ok {
		t.Fatalf("the result has no %q", name)
	}
	return e
}

// Near checks a figure.
func Near(t testing.TB, what string, got result.Figure, want, tolerance float64) {
	t.Helper()
	if !got.Valid || !(math.Abs(got.Value-want) <= tolerance) {
		t.Errorf("%s = %+v, want %v ± %v", what, got, want, tolerance)
	}
}

// Table gives a table that must exist.
func Table(t testing.TB, r *result.Result, name string) result.Table {
	t.Helper()
	for _, table := range r.Tables {
		if table.Name == name {
			return table
		}
	}
	t.Fatalf("the result has no table %q", name)
	return result.Table{}
}

// Test gives a test that must exist.
func Test(t testing.TB, r *result.Result, name string) result.Test {
	t.Helper()
	for _, test := range r.Tests {
		if test.Name == name {
			return test
		}
	}
	t.Fatalf("the result has no test %q", name)
	return result.Test{}
}

// Warned says whether the result has a warning of that code.
func Warned(r *result.Result, code string) bool {
	for _, w := range r.Warnings {
		if w.Code == code {
			return true
		}
	}
	return false
}
