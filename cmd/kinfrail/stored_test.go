package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// The files in testdata/stored are as users keep them, and must never be written again. NAME.json is a result
// of format 1. NAME.risk.json is what it predicted when it was saved, and NAME.spec.json the spec as it was given.
func TestStoredResultsOpenWholeAndTheirSpecsStillFit(t *testing.T) {
	for _, path := range storedResults(t) {
		t.Run(strings.TrimPrefix(path, storedFolder), func(t *testing.T) {
			shown := runWith(t, "", "show", path, "--json").done(t)
			checkKept(t, "the result", parsed(t, contentOf(t, path)), parsed(t, shown.out))

			stored, stem := shown.result(t), strings.TrimSuffix(path, ".json")
			if stored.Calculator != nil {
				question := []string{"predict", path, "--json"}
				if stored.Calculator.MaxRelatives > 0 {
					question = append(question, "--relative", "age=20,event=yes")
				}
				predicted := runWith(t, "", question...).done(t)
				checkKept(t, "the risk", firstRows(t, contentOf(t, stem+".risk.json")), firstRows(t, predicted.out))
			}

			text, _ := json.Marshal(parsed(t, contentOf(t, path)).(map[string]any)["spec"])
			given, _ := filepath.Glob(stem + ".spec.json")
			for _, spec := range append(given, scratchFile(t, "spec.json", string(text))) {
				fitted := runWith(t, "", "fit", "../../testdata/"+stored.Inputs[0].Name, "--spec", spec, "--json").done(t)
				again := runWith(t, fitted.out, "show", "-", "--json").done(t).result(t) // today's result must open too
				checkKept(t, "loglik", stored.LogLik.Value, again.LogLik.Value)
				checkNames(t, stored, again)
			}
		})
	}
}

// NAME.txt is what the release printed of its result.
func TestStoredResultsShowEveryWordAndFigureThatTheyShowed(t *testing.T) {
	texts, _ := filepath.Glob(storedFolder + "*/*.txt")
	texts = slices.DeleteFunc(texts, func(path string) bool { return filepath.Base(path) == "links.txt" })
	if len(texts) == 0 {
		t.Fatal("no stored texts")
	}
	for _, path := range texts {
		shown := strings.Fields(runWith(t, "", "show", strings.TrimSuffix(path, ".txt")+".json").done(t).out)
		for _, word := range strings.Fields(contentOf(t, path)) {
			if strings.Trim(word, "-─") != "" && !slices.Contains(shown, word) {
				t.Errorf("%s: %q is no longer shown", path, word)
			}
		}
	}
}

const storedFolder = "../../testdata/stored/"

func storedResults(t *testing.T) []string {
	first, _ := filepath.Glob(storedFolder + "*.json")
	later, _ := filepath.Glob(storedFolder + "*/*.json")
	if len(first) == 0 || len(later) == 0 {
		t.Fatal("no stored results")
	}
	return slices.DeleteFunc(append(first, later...), func(path string) bool { return strings.Count(filepath.Base(path), ".") > 1 })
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
	for _, was := range stored.Tables {
		same := func(is result.Table) bool { return is.Name == was.Name && slices.Equal(is.Columns, was.Columns) }
		if !slices.ContainsFunc(again.Tables, same) {
			t.Errorf("the table %q with the columns %q is no longer in the result", was.Name, was.Columns)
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
