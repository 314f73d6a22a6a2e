package main

import (
	"os"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
)

func TestAgreementCanFail(t *testing.T) {
	ours := &estimators.Result{Coefficients: []result.Estimate{{Name: "age", Estimate: result.Of(1), SE: result.Of(0.5)}}}
	for out, agrees := range map[string]bool{
		"seconds\t2\nage\t1.04\n": true, "seconds\t2\nage\t1.06\n": false,
		"seconds\t2\nsex\t1\n": false, "seconds\t2\nage\tNaN\n": false, "seconds\t2\n": false,
	} {
		run := parsePeer(out)
		if _, err := agree(ours, run.estimates, 0.1); !run.installed || run.seconds != 2 || (err == nil) != agrees {
			t.Errorf("%q: got %+v, %v", out, run, err)
		}
	}
}

func TestThereIsNoRatioWithoutAPeer(t *testing.T) {
	ours := measure{seconds: 0.5}
	if got := parsePeer("seconds\t2\nage\t1\n").beside(ours); got != "0.50 s: 4.0×" {
		t.Errorf("beside a peer: %s", got)
	}
	missing := parsePeer("missing\tcoxme\n")
	if got := missing.beside(ours); strings.Contains(got, "×") {
		t.Errorf("with no peer: %s", got)
	}
	if got := missing.describe(jobs[0]); !strings.Contains(got, "r-coxme") {
		t.Errorf("it does not say how to install the peer: %s", got)
	}
}

func TestARowReplacesItsOwnAndThePageHasEveryMarker(t *testing.T) {
	text, err := os.ReadFile("../../docs/performance.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, table := range []table{peersTable, secondTable, growthTable, machineTable} {
		page := string(text)
		for _, cells := range [][]string{{"new job", "1"}, {"new job, longer", "2"}, {"new job", "3"}} {
			if page, err = table.put(page, cells); err != nil {
				t.Fatal(err)
			}
		}
		const added = "| new job | 3 |\n| new job, longer | 2 |\n"
		if strings.Replace(page, added, "", 1) != string(text) {
			t.Errorf("the table %q gave:\n%s", table.name, page)
		}
	}
}
