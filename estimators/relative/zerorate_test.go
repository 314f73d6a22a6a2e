package relative_test

import (
	"math"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

// The rate is 0 before 50. The deaths at 45 and 44 come where none is expected.
const (
	zeroThenRates = "age,rate\n0,0\n50,0.01\n60,0.02\n"
	earlyDeaths   = "family,x,entry,age,dead\na,0,40,45,1\na,1,40,58,1\nb,0,40,60,0\nb,1,40,60,0\n" +
		"c,1,40,44,1\nc,0,40,55,1\nd,0,40,60,0\nd,1,40,60,0\n"
	byFamily = `{"model": "relative", "columns": {"entry": "entry", "time": "age", "event": "dead", "cluster": "family"}`
)

// By hand: 0.25 deaths are expected where x is 0 and 0.28 where it is 1, and each has 2. Six are at risk at 55, and five at 58.
func TestADeathWhereTheRateIsZero(t *testing.T) {
	r := fittest.Fit(t, byFamily+`, "covariates": ["x"]}`, earlyDeaths, zeroThenRates)
	fittest.Near(t, "SMR", fittest.Estimate(t, r, "smr").Estimate, 4/0.53, 1e-7)
	fittest.Near(t, "x", fittest.Estimate(t, r, "x").Estimate, math.Log(0.25/0.28), 1e-5)
	fittest.Near(t, "B", fittest.Estimate(t, r, "cumulative_relative_mortality").Estimate, 1/0.06+1/0.05, 1e-7)
	rows := fittest.Table(t, r, "cumulative_by_age").Rows
	if length := rows[len(rows)-1][4]; length != 10. || !fittest.Warned(r, "zero-rate") {
		t.Errorf("the reference's B is %v, want the 10 years with a rate, and the warnings are %v", length, r.Warnings)
	}
	r = fittest.Fit(t, byFamily+`, "filter": "age < 50 or dead == 0"}`, earlyDeaths, zeroThenRates)
	if b := fittest.Estimate(t, r, "cumulative_relative_mortality"); b.Estimate.Value != 0 || b.Upper.Valid {
		t.Errorf("with no death at a rate above 0, B is %+v", b)
	}
}

func TestAFrailtyAtARateOfZeroIsTheLimitOfSmallRates(t *testing.T) {
	for frailty, table := range map[string]string{"gamma": zeroThenRates, "stable": "age,rate\n0,0.001\n42,0\n50,0.01\n60,0.02\n"} {
		spec := byFamily + `, "covariates": ["x"], "frailty": "` + frailty + `"}`
		got := fittest.Fit(t, spec, earlyDeaths, table)
		want := fittest.Fit(t, spec, earlyDeaths, strings.Replace(table, ",0\n", ",1e-12\n", 1))
		fittest.Near(t, frailty, got.Parameters[0].Estimate, want.Parameters[0].Estimate.Value, 1e-3)
		fittest.Near(t, frailty+" loglik", got.LogLik, want.LogLik.Value-2*math.Log(1e-12), 1e-5)
	}
	_, err := fittest.Try(t, byFamily+`, "frailty": "stable"}`, earlyDeaths, zeroThenRates)
	fittest.Refused(t, err, "line 2", "stable", "gamma")
}

func TestTheBuiltInTableIsWarnedOfUnlessChosen(t *testing.T) {
	const spec = `{"model": "relative", "columns": {"time": "age", "event": "dead", "sex": "sex", "birth": "born"}`
	for keys, want := range map[string]bool{`}`: true, `, "table_year": 1990}`: false, `, "simulated": true}`: false} {
		r := fittest.Fit(t, spec+keys, "sex,born,age,dead\nF,1941,60,1\nM,1942,70,0\n")
		if fittest.Warned(r, "default-life-table") != want {
			t.Errorf("%s: the warnings are %v", keys, r.Warnings)
		}
	}
}
