package relative_test

import (
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

// The expected values are from testdata/scripts/relative.R.
func TestReportedFiguresAreRs(t *testing.T) {
	const start = `{"model": "relative", "level": 0.9, "columns": {"entry": "entry", "time": "age", "event": "dead", `
	for name, c := range map[string]struct {
		end, said string
		tolerance float64
	}{
		"independent": {`"group": "sex"}, "covariates": ["smoker"], "age_bands": [75]}`, "estimated nonparametrically.", 2e-5},
		"families":    {`"cluster": "family"}, "covariates": ["smoker"]}`, "with a variance by family", 2e-5},
		"jackknife":   {`"cluster": "family"}, "standard_errors": "jackknife"}`, "from the jackknife", 2e-5},
		"gamma": {`"cluster": "family"}, "covariates": ["smoker"], "frailty": "gamma", "compare": true}`,
			"at the same frailty", 5e-4},
	} {
		t.Run(name, func(t *testing.T) {
			r := fittest.Fit(t, start+c.end, fittest.Data(t, "siblings-gamma.csv"), fittest.Data(t, "reference/rates.csv"))
			fittest.AgainstR(t, "relative", name, r, c.tolerance)
			fittest.Said(t, r, c.said)
		})
	}
}

// Three people die after 30 years in all, so the SMR is 0.1/rate, within a factor of exp(1.96/√3) = 3.1.
func TestReportedVerdictFollowsTheInterval(t *testing.T) {
	for rate, verdict := range map[string]string{
		"0.03": "is higher", "0.035": "do not show", "0.3": "do not show", "0.32": "is lower",
	} {
		r := fittest.Fit(t, `{"model": "relative", "columns": {"time": "age", "event": "dead"}}`,
			"age,dead\n5,1\n10,1\n15,1\n", "age,rate\n0,"+rate+"\n100,"+rate+"\n")
		fittest.Said(t, r, verdict)
	}
}

// Nobody is at risk from 12 to 30, so at the last death B is compared with 10 + 5 years. It is 1/0.2 + 1/0.1 + 1/0.1.
func TestReportedTestPassesOverAgesWithNobodyAtRisk(t *testing.T) {
	r := fittest.Fit(t, `{"model": "relative", "age_bands": [12, 20, 30],
		"columns": {"entry": "entry", "time": "age", "event": "dead"}}`,
		"entry,age,dead\n30,35,1\n2,12,1\n4,8,1\n", "age,rate\n0,0.1\n100,0.1\n")
	fittest.Near(t, "z", fittest.Test(t, r, "cumulative-relative-mortality").Statistic, (25-15)/15.0, 1e-6)
	// The bands with no time at risk have no row, and the death at 12 is in the band that ends there.
	rows := fittest.Table(t, r, "person_years").Rows
	if len(rows) != 3 || rows[0][2] != 14.0 || rows[0][3] != 2.0 || rows[1][2] != 5.0 {
		t.Errorf("the person-years are %v", rows)
	}
}
