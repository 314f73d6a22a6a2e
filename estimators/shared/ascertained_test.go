package shared_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// ofTrios makes a spec for reference/trios.csv from further roles and keys.
func ofTrios(roles, keys string) string {
	return `{"model": "shared", "level": 0.9, "intervals": "wald", "covariates": ["x"], ` + keys + `
		"columns": {"event": "dead", "cluster": "family", ` + roles + `}}`
}

// The expected values are from testdata/scripts/ascertained.R: the likelihoods written out, survreg and flexsurvspline.
func TestProbandsVisitsAndSplinesAreRs(t *testing.T) {
	const probands, none = `"entry": "entry", "proband": "proband", `, `"fixed": {"frailty.variance": 0},`
	for name, s := range map[string]string{
		"probands":               ofTrios(probands+`"time": "time"`, ""),
		"weighted probands":      ofTrios(probands+`"time": "time", "weight": "weight"`, ""),
		"visits and probands":    ofTrios(probands+`"time": "found", "last_well": "well"`, ""),
		"visits without frailty": ofTrios(`"time": "found", "last_well": "well"`, none),
		"spline without frailty": ofTrios(`"entry": "entry", "time": "time"`, none+`"baseline": "spline", "spline_df": 3,`),
		"nonparametric probands": ofTrios(probands+`"time": "coarse"`,
			`"baseline": "nonparametric", "derive": {"coarse": "-3 * floor(-time / 3)"},`),
	} {
		t.Run(name, func(t *testing.T) {
			r := fittest.Fit(t, s, fittest.Data(t, "reference/trios.csv"))
			fittest.AgainstR(t, "ascertained", name, r, 2e-4)
			if name == "spline without frailty" {
				q := spec.Question{Age: 5, Ages: []float64{15}, Covariates: map[string]spec.Value{"x": "1"}}
				fittest.AgainstR(t, "ascertained", "spline risk", fittest.Predict(t, r, q), 2e-4)
			}
		})
	}
}

// As the intervals shrink, each event's chance becomes its density times the interval's length.
func TestVeryShortIntervalsGiveTheFitOfExactTimes(t *testing.T) {
	data := fittest.Data(t, "reference/trios.csv")
	for _, family := range []string{"gamma", "stable", "lognormal"} {
		keys := `"frailty": "` + family + `", "derive": {"before": "if(dead == 1, time * (1 - 0.000000001), time)"},`
		exact := fittest.Fit(t, ofTrios(`"time": "time"`, keys), data)
		short := fittest.Fit(t, ofTrios(`"time": "time", "last_well": "before"`, keys), data)
		for _, e := range append(exact.Parameters, exact.Coefficients...) {
			got := fittest.Estimate(t, short, e.Name)
			fittest.Near(t, family+" "+e.Name, got.Estimate, e.Estimate.Value, 1e-3*e.SE.Value)
			fittest.Near(t, family+" error of "+e.Name, got.SE, e.SE.Value, 1e-3*e.SE.Value)
		}
		want := fittest.Numbers(fittest.Table(t, exact, "clusters").Rows[0])
		for k, got := range fittest.Numbers(fittest.Table(t, short, "clusters").Rows[0]) {
			fittest.Near(t, family+" posterior", got, want[k].Value, 1e-4)
		}
	}
}

func TestWhatProbandsAndVisitsRefuse(t *testing.T) {
	data := fittest.Data(t, "reference/trios.csv")
	_, err := fittest.Try(t, ofTrios(`"time": "found", "last_well": "well"`, `"baseline": "nonparametric",`), data)
	fittest.Refused(t, err, `"last_well"`, `"spline"`)
	_, err = fittest.Try(t, ofTrios(`"time": "time", "proband": "proband"`, `"baseline": "nonparametric", "frailty": "stable",`), data)
	fittest.Refused(t, err, `"proband"`, `"stable"`)
	_, err = fittest.Try(t, ofTrios(`"time": "time", "proband": "proband", "strata": "kind"`, `"derive": {"kind": "proband"},`), data)
	fittest.Refused(t, err, "no event but in probands")

	var large strings.Builder
	for i := range 11 {
		fmt.Fprintf(&large, "999,0,%d,0,9,1,1,9,%d\n", i%2, 1+i%5)
	}
	visits := ofTrios(`"time": "found", "last_well": "well"`, "")
	_, err = fittest.Try(t, visits, data+large.String())
	fittest.Refused(t, err, `"999" has 11 events`, "the limit is 10")
	_, ten, _ := strings.Cut(large.String(), "\n")
	fittest.Fit(t, visits, data+ten)
	if r := fittest.Fit(t, ofTrios(`"time": "time", "proband": "proband"`, ""), data+ten); !fittest.Warned(r, "no-proband") {
		t.Errorf("a family with no proband gave %v", r.Warnings)
	}
}

// With gamma variance v, the relative hazard is 1 + v at all times (Clayton 1978).
func TestRelativeHazards(t *testing.T) {
	data := fittest.Data(t, "reference/trios.csv")
	for _, baseline := range []string{"weibull", "nonparametric"} {
		r := fittest.Fit(t, ofTrios(`"time": "time"`, `"baseline": "`+baseline+`", "fixed": {"frailty.variance": 0.7},`), data)
		for _, y := range r.Curves[2].Series[1].Y {
			fittest.Near(t, baseline, y, 1.7, 1e-9)
		}
	}
}

func TestARelativesEventByAnAge(t *testing.T) {
	r := fittest.Fit(t, ofTrios(`"time": "time"`, `"baseline": "exponential",
		"fixed": {"frailty.variance": 1, "baseline.rate": 0.1, "x": 0},`), fittest.Data(t, "reference/trios.csv"))
	q := spec.Question{Ages: []float64{10}, Relatives: []spec.Relative{{Age: 20, Event: true, By: true}}}
	answer := fittest.Predict(t, r, q)
	// S(t, u) = 1/(1 + (t + u)/10), so the risks are 1 − (1/2 − 1/4)/(2/3) and 1 − (1/4)/(1/3).
	fittest.Near(t, "risk", result.Of(fittest.Table(t, answer, "risk").Rows[0][1].(float64)), 0.625, 1e-12)
	fittest.Near(t, "relative risk", result.Of(fittest.Table(t, answer, "relative_risk").Rows[0][1].(float64)), 2.5, 1e-12)
}
