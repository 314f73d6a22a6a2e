package upgrade

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func TestAStoredResultIsLeftAsItIsAndUpgradedOnce(t *testing.T) {
	paths, _ := filepath.Glob("../../testdata/stored/*/*-*[^ck].json")
	if len(paths) == 0 {
		t.Fatal("no stored results")
	}
	for _, path := range paths {
		var stored, untouched result.Result
		data, err := os.ReadFile(path)
		if err != nil || json.Unmarshal(data, &stored) != nil || json.Unmarshal(data, &untouched) != nil {
			t.Fatal(path, err)
		}
		once := Result(&stored)
		if diff := cmp.Diff(untouched, stored) + cmp.Diff(once, Result(once)); diff != "" {
			t.Error(path, diff)
		}
	}
}

// Level a has events at 30, 40 and 60, so its longest wait is 20. Level b has none, and c a margin that ends at 70.
func TestSpansFromTheState(t *testing.T) {
	stored := &result.Result{
		Spec: spec.Spec{Columns: map[string]string{"strata": "site", "entry": "entry"}},
		Calculator: &result.Calculator{
			From: 5, To: 100, Fields: []result.Field{{Column: "site", Levels: []string{"a", "b", "c"}}},
			State: map[string][]float64{"time.0": {30, 40, 60}, "margin.time.c": {20, 70}},
		},
	}
	got := Result(stored).Calculator.Fields[0]
	if diff := cmp.Diff([][2]float64{{10, 80}, {5, 100}, {5, 70}}, got.Spans); diff != "" || !got.SpansGuessed {
		t.Error(diff, got.SpansGuessed)
	}
	if stored.Calculator.Fields[0].Spans != nil {
		t.Error("the stored result was changed")
	}
	delete(stored.Spec.Columns, "strata")
	if spans := Result(stored).Calculator.Fields[0].Spans; spans != nil {
		t.Errorf("a covariate has the spans %v", spans)
	}
}
