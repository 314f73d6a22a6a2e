package relative_test

import (
	"math"
	"slices"
	"strings"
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
	r := fittest.Fit(t, `{"model": "relative", "age_bands": [10],
		"columns": {"time": "age", "event": "dead", "weight": "w", "group": "g"}}`,
		"age,dead,w,g\n20,1,3,a\n30,0,3,b\n", "age,rate\n0,0.1\n100,0.1\n")
	rows := fittest.Table(t, r, "person_years").Rows
	fittest.Near(t, "upper of no deaths", fittest.Numbers(rows[0])[5], -math.Log(0.025)/2, 1e-9)
	fittest.Near(t, "the same in group a", fittest.Numbers(rows[3])[5], -math.Log(0.025), 1e-9)
	fittest.Near(t, "lower of one death", fittest.Numbers(rows[1])[4], -math.Log(0.975)/3, 1e-9)
	// The two linearised values are ±3·(1/2)/0.6, and M/(M − 1) is 2.
	fittest.Near(t, "se of B", fittest.Estimate(t, r, "cumulative_relative_mortality").SE, 5, 1e-9)
	fittest.Said(t, r, "or 3", "with a variance from Taylor linearisation", "pseudo-likelihood")
	if note := fittest.Table(t, r, "person_years").Note; !strings.Contains(note, "weighted") {
		t.Errorf("the note is %q", note)
	}
}

// With one family there is no spread between families, so the errors are Poisson ones: 1/0.2 for B, and the SMR itself.
func TestReportedOneFamily(t *testing.T) {
	r := fittest.Fit(t, `{"model": "relative", "frailty": "gamma", "fixed": {"frailty.variance": 0.1},
		"columns": {"time": "age", "event": "dead", "cluster": "f"}}`, "age,dead,f\n20,1,a\n30,0,a\n", "age,rate\n0,0.1\n100,0.1\n")
	fittest.Near(t, "se of B", fittest.Estimate(t, r, "cumulative_relative_mortality").SE, 5, 1e-9)
	fittest.Near(t, "se of the SMR", fittest.Estimate(t, r, "smr").SE, 0.2, 1e-9)
}

// One person's gap from 5 to 8 is covered by the other, so B = 10 is compared with all 12 years.
func TestReportedTestWithAGapInOnePersonsRows(t *testing.T) {
	r := fittest.Fit(t, `{"model": "relative", "columns": {"id": "id", "entry": "entry", "time": "age", "event": "dead"}}`,
		"id,entry,age,dead\na,0,5,0\na,8,12,1\nb,0,10,0\n", "age,rate\n0,0.1\n100,0.1\n")
	fittest.Near(t, "z", fittest.Test(t, r, "cumulative-relative-mortality").Statistic, (10-12)/10.0, 1e-6)
}

// Where entry only starts the clock, the frailty selects from the first entry, at 20. This is Song's equation 10 from there.
func TestReportedCurveFromTheFirstEntry(t *testing.T) {
	const start = `{"model": "relative", "columns": {"entry": "entry", "time": "age", "event": "dead", "cluster": "f"}, `
	const data, rates = "entry,age,dead,f\n20,30,1,a\n22,40,0,a\n25,33,1,b\n", "age,rate\n0,0.1\n100,0.1\n"
	r := fittest.Fit(t, start+`"truncation": "none", "frailty": "gamma",
		"fixed": {"(intercept)": -0.5, "frailty.variance": 0.8}}`, data, rates)
	s, ratio := r.Curves[1].Series[0], math.Exp(-0.5)
	for k, age := range map[int]float64{0: 20 + 40.0/200, len(s.X) - 1: 40} {
		growth := math.Expm1(0.8 * 0.1 * (age - 20))
		fittest.Near(t, "gamma", s.Y[k], ratio*(1+growth)/(1+ratio*growth), 1e-9)
	}
	r = fittest.Fit(t, start+`"frailty": "stable", "fixed": {"(intercept)": -0.5, "frailty.index": 0.6}}`, data, rates)
	fittest.Near(t, "stable", r.Curves[1].Series[0].Y[0], math.Exp(-0.5*0.6), 1e-9)
	if name := r.Curves[1].Series[0].Name; name != "Cohort" {
		t.Errorf("the one line for everyone is named %q", name)
	}
}
