package relative_test

import (
	"math"
	"slices"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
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
	line := r.Curves[0].Series[1]
	if !slices.Equal(line.X, []float64{2, 8, 12, 35}) || !slices.Equal(line.Y, report.Figures([]float64{0, 6, 10, 15})) {
		t.Errorf("the reference line is %+v", line)
	}
	// The bands with no time at risk have no row, and the death at 12 is in the band that ends there.
	rows := fittest.Table(t, r, "person_years").Rows
	if len(rows) != 3 || rows[0][2] != 14.0 || rows[0][3] != 2.0 || rows[1][2] != 5.0 {
		t.Errorf("the person-years are %v", rows)
	}
}

// Each of the two people weighs 3, so the exact limits are those of the unweighted counts.
// With no death they are 0 to −log(0.025)/E.
func TestReportedWeightedPersonYears(t *testing.T) {
	r := fittest.Fit(t, `{"model": "relative", "age_bands": [10], "columns": {"time": "age", "event": "dead", "weight": "w"}}`,
		"age,dead,w\n20,1,3\n30,0,3\n", "age,rate\n0,0.1\n100,0.1\n")
	rows := fittest.Table(t, r, "person_years").Rows
	fittest.Near(t, "upper of no deaths", fittest.Numbers(rows[0])[5], -math.Log(0.025)/2, 1e-9)
	fittest.Near(t, "lower of one death", fittest.Numbers(rows[1])[4], -math.Log(0.975)/3, 1e-9)
	// The two linearised values are ±3·(1/2)/0.6, and M/(M − 1) is 2.
	fittest.Near(t, "se of B", fittest.Estimate(t, r, "cumulative_relative_mortality").SE, 5, 1e-9)
	fittest.Said(t, r, "or 3", "with a variance from Taylor linearisation", "pseudo-likelihood")
}

// With one family there is no spread between families, so the variance is the naive one, 1/0.2².
func TestReportedOneFamily(t *testing.T) {
	r := fittest.Fit(t, `{"model": "relative", "standard_errors": "model",
		"columns": {"time": "age", "event": "dead", "cluster": "f"}}`,
		"age,dead,f\n20,1,a\n30,0,a\n", "age,rate\n0,0.1\n100,0.1\n")
	fittest.Near(t, "se of B", fittest.Estimate(t, r, "cumulative_relative_mortality").SE, 5, 1e-9)
}
