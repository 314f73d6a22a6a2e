package main

import (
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
		run, installed := parsePeer(out)
		if _, err := agree(ours, run.estimates, 0.1); !installed || run.seconds != 2 || (err == nil) != agrees {
			t.Errorf("%q: got %+v, %v", out, run, err)
		}
	}
	if _, installed := parsePeer("missing\tcoxme\n"); installed {
		t.Error("a missing package was taken as installed")
	}
}
