package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
)

// The files in testdata/stored are as users keep them, and must never be written again.
// NAME.json is a result of format 1, and NAME.risk.json what it predicted when it was saved.
func TestStoredResultsOpenWholeAndTheirSpecsStillFit(t *testing.T) {
	answers, err := filepath.Glob("../../testdata/stored/*.risk.json")
	if err != nil || len(answers) == 0 {
		t.Fatal("no stored results", err)
	}
	for _, answer := range answers {
		path := strings.TrimSuffix(answer, ".risk.json") + ".json"
		t.Run(filepath.Base(path), func(t *testing.T) {
			shown := runWith(t, "", "show", path, "--json").done(t)
			checkKept(t, "the result", parsed(t, contentOf(t, path)), parsed(t, shown.out))

			predicted := runWith(t, "", "predict", path, "--relative", "age=20,event=yes", "--json").done(t)
			checkKept(t, "the risk", firstRows(t, contentOf(t, answer)), firstRows(t, predicted.out))

			stored := shown.result(t)
			text, _ := json.Marshal(parsed(t, contentOf(t, path)).(map[string]any)["spec"])
			again := runWith(t, "", "fit", "../../testdata/"+stored.Inputs[0].Name, "--spec",
				scratchFile(t, "spec.json", string(text)), "--json").done(t).result(t)
			checkKept(t, "loglik", stored.LogLik.Value, again.LogLik.Value)
			checkNames(t, stored, again)
		})
	}
}

func parsed(t *testing.T, text string) (value any) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func firstRows(t *testing.T, answer string) any {
	return parsed(t, answer).(map[string]any)["tables"].([]any)[0].(map[string]any)["rows"]
}

func checkNames(t *testing.T, stored, again *estimators.Result) {
	t.Helper()
	for _, e := range append(append(stored.Coefficients, stored.Parameters...), stored.Derived...) {
		if _, ok := again.Find(e.Name); !ok {
			t.Errorf("%q is no longer in the result", e.Name)
		}
	}
}

// checkKept lets an object gain keys, and a number move in its last digits.
func checkKept(t *testing.T, where string, was, is any) {
	t.Helper()
	switch old := was.(type) {
	case map[string]any:
		now, _ := is.(map[string]any)
		for key, value := range old {
			checkKept(t, where+"."+key, value, now[key])
		}
	case []any:
		now, _ := is.([]any)
		if len(now) != len(old) {
			t.Fatalf("%s had %d items, and has %d", where, len(old), len(now))
		}
		for i, value := range old {
			checkKept(t, where, value, now[i])
		}
	case float64:
		if now, ok := is.(float64); !ok || math.Abs(now-old) > 1e-5*math.Abs(old)+1e-9 {
			t.Errorf("%s was %v, and is %v", where, old, is)
		}
	default:
		if was != is {
			t.Errorf("%s was %v, and is %v", where, was, is)
		}
	}
}
