package estimators_test

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const kidneySpec = `{"model": "shared", "columns": {"time": "time", "event": "status", "cluster": "id"}, "covariates": ["age", "disease"]`

func TestProgressCanCancel(t *testing.T) {
	s, err := estimators.ParseSpec([]byte(kidneySpec + `, "standard_errors": "bootstrap", "replicates": 100000}`))
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = estimators.Fit(ctx, s, estimators.Inputs{
		Data: estimators.File{Reader: strings.NewReader(fittest.Data(t, "kidney.csv"))},
		Progress: func(p estimators.Progress) {
			if p.Stage == "Bootstrap" && p.Total == 100000 {
				cancel()
			}
		},
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

func TestAResultsSpecRepeatsIt(t *testing.T) {
	data := fittest.Data(t, "kidney.csv")
	first := fittest.Fit(t, kidneySpec+`, "standard_errors": "bootstrap"}`, data)
	filled, _ := json.Marshal(first.Spec)
	want, _ := json.Marshal(first)
	if got, _ := json.Marshal(fittest.Fit(t, string(filled), data)); string(got) != string(want) {
		t.Errorf("the spec %s gives another result", filled)
	}
}

func TestDeclarationsAreWhole(t *testing.T) {
	for _, d := range estimators.Models() {
		if d.Title == "" || d.Situation == "" || d.Summary == "" || d.Citation == "" {
			t.Errorf("%s lacks a description", d.Name)
		}
		var keys []string
		for _, r := range d.Roles {
			if keys = append(keys, "columns."+r.Name); r.Label == "" || r.Help == "" || r.Content == "" {
				t.Errorf("%s: the role %s is not explained", d.Name, r.Name)
			}
		}
		for _, o := range d.Options {
			if slices.Contains(keys, o.Key) || o.Label == "" || o.Help == "" {
				t.Errorf("%s: the option %s is repeated or not explained", d.Name, o.Key)
			}
			keys = append(keys, o.Key)
		}
		for _, o := range d.Options {
			for _, c := range o.When {
				if !slices.Contains(keys, c.Key) {
					t.Errorf("%s: %s depends on the undeclared %s", d.Name, o.Key, c.Key)
				}
			}
		}
	}
}

func TestExplorersDrawAtTheEndsOfEverySlider(t *testing.T) {
	for _, d := range estimators.Models() {
		for _, s := range d.Sliders {
			for _, value := range []float64{s.Min, s.Max} {
				curves, err := estimators.Explore(d.Name, map[string]float64{s.Name: value})
				if err != nil || len(curves) == 0 {
					t.Fatalf("%s with %s = %v: %v", d.Name, s.Name, value, err)
				}
				for _, c := range curves {
					for _, line := range c.Series {
						if len(line.X) != len(line.Y) || !slices.ContainsFunc(line.Y, func(y result.Figure) bool { return y.Valid }) {
							t.Errorf("%s with %s = %v: %q of %q is empty", d.Name, s.Name, value, line.Name, c.Name)
						}
					}
				}
			}
			_, err := estimators.Explore(d.Name, map[string]float64{s.Name: s.Max + 1})
			fittest.Refused(t, err, s.Name)
		}
	}
}

func TestQuestionsAreChecked(t *testing.T) {
	fit := fittest.Fit(t, kidneySpec+"}", fittest.Data(t, "kidney.csv"))
	for want, q := range map[string]spec.Question{
		`"age"?`:       {Covariates: map[string]spec.Value{"agee": "40"}},
		"no level":     {Covariates: map[string]spec.Value{"disease": "flu"}},
		"be a number":  {Covariates: map[string]spec.Value{"age": "old"}},
		"the data end": {Ages: []float64{9000}},
		"no relation":  {Relatives: []spec.Relative{{Relation: "aunt", Age: 5}}},
		"no illness":   {Relatives: []spec.Relative{{Age: 5, Onset: new(2.0)}}},
	} {
		_, err := estimators.Predict(t.Context(), fit, q)
		fittest.Refused(t, err, want)
	}
	answer, err := estimators.Predict(t.Context(), fit, spec.Question{})
	if err != nil || !fittest.Warned(answer, "typical-value") {
		t.Errorf("an empty question gave %v, and no word of the values that it took", err)
	}
}

func TestASimulatedFileSaysSoUnderAnySpec(t *testing.T) {
	sim, err := simulate.New("shared-gamma", nil)
	var data strings.Builder
	if err == nil {
		err = sim.Write(t.Context(), &data, 1)
	}
	if err != nil {
		t.Fatal(err)
	}
	if r := fittest.Fit(t, `{"model": "cox", "columns": {"time": "age", "event": "dead"}}`, data.String()); !r.Spec.Simulated ||
		!fittest.Warned(r, "simulated") {
		t.Errorf("the result is not labelled: %v", r.Warnings)
	}
}
