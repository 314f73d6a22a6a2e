package longevity_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const pedigree = `{"model": "excess-longevity", "columns": {"time": ` +
	`"age", "event": "dead", "id": "id", "father": "father", "mother": "mother"`

// The expected values are from survreg in R's survival 3.5, the robust ones with cluster = family.
func TestAgainstSurvreg(t *testing.T) {
	for keys, want := range map[string]struct{ loglik, scale, male, se float64 }{
		`"distribution": "weibull"`:   {-10621.665944, 0.1367916588, -0.02692494735, 0.00525958945},
		`"standard_errors": "robust"`: {-10565.013850, 0.1557352074, -0.02606604645, 0.00547803025},
	} {
		r := fittest.Fit(t, pedigree+`}, "covariates": ["sex", "born", "church"], `+keys+`}`, fittest.Data(t, "kindreds.csv"))
		fittest.Near(t, "loglik", r.LogLik, want.loglik, 1e-5)
		fittest.Near(t, "scale", fittest.Estimate(t, r, "scale").Estimate, want.scale, 1e-6)
		fittest.Near(t, "male", fittest.Estimate(t, r, "sex=M").Estimate, want.male, 1e-6)
		fittest.Near(t, "se", fittest.Estimate(t, r, "sex=M").SE, want.se, 1e-7)
	}
}

// Everyone is expected to reach 70. The child c counts for no one, having died under 65, and g has no age.
func TestByHand(t *testing.T) {
	r := fittest.Fit(t, fmt.Sprintf(`%s}, "fixed": {"(intercept)": %v, "scale": 0.2}}`, pedigree, math.Log(70)),
		"id,father,mother,age,dead\nf,0,0,90,1\nm,0,0,66,1\na,f,m,80,0\nc,f,m,50,1\ng,a,0,,\nalone,0,0,75,1\n")
	want := [][2]any{{20.0, 10.0}, {-4.0, 10.0}, {10.0, 8.0}, {-20.0, 26.0 / 3}, {nil, (20.0/8 - 4.0/8 + 10.0/4) / 0.5}, {5.0, nil}}
	for i, row := range fittest.Table(t, r, "people").Rows {
		for j, figure := range want[i] {
			if got, ok := row[5+j].(float64); ok != (figure != nil) || (ok && math.Abs(got-figure.(float64)) > 1e-9) {
				t.Errorf("got %v, want %v", row, want[i])
			}
		}
	}
	answer, err := estimators.Predict(t.Context(), r, spec.Question{Ages: []float64{70}})
	if err != nil {
		t.Fatal(err)
	}
	fittest.Near(t, "risk by the median", result.Of(fittest.Table(t, answer, "risk").Rows[0][1].(float64)), 0.5, 1e-12)
}

// With a scale of 1 the Weibull is the exponential, whose mean is the time at risk over the events.
func TestDelayedEntry(t *testing.T) {
	r := fittest.Fit(t, pedigree+`, "entry": "from"}, "distribution": "weibull", "fixed": {"scale": 1}}`,
		"id,father,mother,from,age,dead\nf,0,0,60,90,1\na,f,0,50,80,0\nb,f,0,0,70,1\n")
	fittest.Near(t, "intercept", r.Coefficients[0].Estimate, math.Log(130.0/2), 1e-5)
	fittest.Near(t, "se", r.Coefficients[0].SE, math.Sqrt(0.5), 1e-4)
}

func TestNoRelativeCounts(t *testing.T) {
	_, err := fittest.Try(t, pedigree+`}, "min_age": 95}`, "id,father,mother,age,dead\nf,0,0,90,1\na,f,0,80,1\nb,f,0,70,1\n")
	fittest.Refused(t, err, "95", "min_age")
}

func TestExplorer(t *testing.T) {
	curves, err := estimators.Explore("excess-longevity", nil)
	if err != nil {
		t.Fatal(err)
	}
	sibling := curves[0].Series[0].Y
	fittest.Near(t, "a sibling who died at 40", sibling[0], 0.5*5/1.0, 1e-12)
	fittest.Near(t, "a sibling who died at 105", sibling[130], (0.5*5+0.25*30)/1.25, 1e-12)
}

// Of 200 children, the 6 past the 97th percentile are 4 in kindred 0 and one each in kindreds 1 and 2.
func TestLongLivedKindreds(t *testing.T) {
	data := "id,father,mother,age,dead\n"
	for k := range 20 {
		for child := range 10 {
			age := 66 + child + k/2
			if (k == 0 && child < 4) || ((k == 1 || k == 2) && child == 0) {
				age = 100
			}
			data += fmt.Sprintf("c%d.%d,f%[1]d,m%[1]d,%[3]d,1\n", k, child, age)
		}
	}
	r := fittest.Fit(t, pedigree+`}}`, data)
	classes := map[any]int{}
	rows := fittest.Table(t, r, "kindreds").Rows
	for _, row := range rows {
		classes[row[7]]++
	}
	first := rows[0]
	if first[0] != "f0" || first[2] != 10.0 || first[3] != 4.0 || classes["long-lived"] != 1 || classes["control"] != 1 {
		t.Errorf("the first kindred is %v, and the classes %v", first, classes)
	}
	// R gives pbinom(3, 10, 0.03, lower.tail = FALSE).
	fittest.Near(t, "p", result.Of(rows[0][5].(float64)), 0.0001470850344, 1e-10)
	members := fittest.Table(t, r, "kindred_members").Rows[0]
	if want := fmt.Sprint([]any{"long-lived", "age at death", 10, 83.5}); fmt.Sprint(members[:4]) != want {
		t.Errorf("got %v, want %v", members, want)
	}
}
