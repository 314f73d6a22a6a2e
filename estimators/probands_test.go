package estimators_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// foundFamilies draws 200 families of that size, in which each case is a proband with some chance. It gives them as they
// are, and copied by hand: once for each proband, under a new id, with only that one marked. Everyone has two rows.
func foundFamilies(t *testing.T, members int, chance float64) (whole, copied string) {
	t.Helper()
	s, err := simulate.New("several-probands-shared", map[string]float64{"families": 200, "members": float64(members), "found": chance})
	var text strings.Builder
	if err == nil {
		err = s.Write(t.Context(), &text, 1)
	}
	if err != nil {
		t.Fatal(err)
	}
	rows := func(number int, id string, family []string, marked func(member int) bool) (text string) {
		for member, line := range family {
			cells := strings.Split(line, ",") // family,exposed,score,entry,age,dead,proband
			entry, _ := strconv.ParseFloat(cells[3], 64)
			exit, _ := strconv.ParseFloat(cells[4], 64)
			status, middle := cells[5], (entry+exit)/2
			if status == "0" && member%2 == 0 {
				status = "2"
			}
			person := fmt.Sprintf("%s,%s-%d,%s-%d,%d,%d,%s,%t", id, id, member, id, member/2, number/10, 1+number%3, cells[1], marked(member))
			person += fmt.Sprintf(",%s,%s", []string{"MZ", "DZ"}[number%2], []string{"M", "F"}[member%2])
			text += fmt.Sprintf("%s,0,%v,%v,0,\n%s,%s,%v,%v,%s,", person, entry, middle, person, cells[2], middle, exit, status)
			if status == "1" {
				text += fmt.Sprint((middle + exit) / 2)
			}
			text += "\n"
		}
		return text
	}
	whole = "family,id,branch,village,weight,exposed,proband,zygosity,sex,score,entry,age,status,well\n"
	copied = whole
	for number, family := range slices.Collect(slices.Chunk(strings.Fields(text.String())[1:], members)) {
		isProband := func(member int) bool { return strings.HasSuffix(family[member], ",1,1") }
		whole += rows(number, fmt.Sprint(number), family, isProband)
		for proband := range family {
			if isProband(proband) {
				copied += rows(number, fmt.Sprint(number, "/", proband), family, func(member int) bool { return member == proband })
			}
		}
	}
	return whole, copied
}

// ofFound makes a spec for [foundFamilies] from further roles and keys.
func ofFound(model, roles, keys string) string {
	if model != "hierarchical" {
		roles += `"cluster": "family",`
	}
	return fmt.Sprintf(`{"model": %q, "covariates": ["exposed", "score"], "event_values": ["1"], %s
		"columns": {%s "id": "id", "entry": "entry", "time": "age", "event": "status", "proband": "proband"}}`, model, keys, roles)
}

// Weinberg's estimates are by definition those of the file that is copied by hand. Its errors are not, since there the copies
// are taken as independent. They are checked against the jackknife, which leaves out whole families and uses no scores.
func TestSeveralProbandsAreWeinbergsCopies(t *testing.T) {
	const nested = `"levels": [{"frailty": "gamma", "cluster": "branch"}, {"frailty": "gamma", "cluster": "family"}],`
	const rates = "age,rate\n0,0.005\n20,0.02\n40,0.04\n"
	for name, c := range map[string]struct {
		model, roles, keys string
		members            int
		chance             float64
	}{
		"shared":           {"shared", "", `"competing_values": ["2"],`, 4, 0.6},
		"every case found": {"shared", `"weight": "weight", "strata": "sex",`, "", 4, 1},
		"visits":           {"shared", `"last_well": "well",`, "", 4, 0.6},
		"nonparametric":    {"shared", `"strata": "sex", "weight": "weight",`, `"baseline": "nonparametric", "truncation": "none",`, 4, 0.6},
		"hierarchical":     {"hierarchical", "", nested + `"fixed": {"branch.variance": 0.2},`, 4, 0.6},
		"twins":            {"twins", `"weight": "weight",`, `"baseline": "weibull", "dependence": "shared", "competing_values": ["2"],`, 2, 1},
		"triplets":         {"twins", "", `"baseline": "weibull", "triplets": true, "fixed": {"correlation": 0.9},`, 3, 0.8},
		"relative":         {"relative", "", "", 4, 0.6},
		"relative, gamma":  {"relative", `"weight": "weight",`, `"frailty": "gamma",`, 4, 0.6},
	} {
		t.Run(name, func(t *testing.T) {
			whole, copied := foundFamilies(t, c.members, c.chance)
			fit := func(keys, data string) *result.Result {
				if c.model == "relative" {
					return fittest.Fit(t, ofFound(c.model, c.roles, c.keys+keys), data, rates)
				}
				return fittest.Fit(t, ofFound(c.model, c.roles, c.keys+keys), data)
			}
			got, want := fit("", whole), fit(`"intervals": "wald",`, copied)
			var jackknife *result.Result
			if slices.Contains([]string{"shared", "nonparametric", "twins"}, name) { // one of each engine
				jackknife = fit(`"standard_errors": "jackknife",`, whole)
			}
			for _, e := range slices.Concat(got.Parameters, got.Coefficients) {
				fittest.Near(t, e.Name, fittest.Estimate(t, want, e.Name).Estimate, e.Estimate.Value, 2e-3*e.SE.Value)
				if jackknife != nil {
					fittest.Near(t, "error of "+e.Name, fittest.Estimate(t, jackknife, e.Name).SE, e.SE.Value, 0.1*e.SE.Value)
				}
			}
			fittest.Near(t, "loglik", got.LogLik, want.LogLik.Value, 1e-5)
			if n := got.Counts; n.Clusters != 200 || n.People != 200*c.members || got.AIC.Valid || !fittest.Warned(got, "several-probands") {
				t.Errorf("the counts are %v, the AIC %v and the warnings %v", n, got.AIC, got.Warnings)
			}
			fittest.Said(t, got, "Weinberg", "robust")
			if c.model == "relative" {
				fittest.Near(t, "SMR", fittest.Estimate(t, got, "smr").Estimate, fittest.Estimate(t, want, "smr").Estimate.Value, 1e-9)
				return
			}
			for k, series := range got.Curves[0].Series {
				tolerance := 0.01 // the fitted curves are means over samples
				if series.Reference {
					tolerance = 1e-6
				}
				if theirs, middle := want.Curves[0].Series[k], len(series.Y)/2; got.Curves[0].Name == "survival" {
					fittest.Near(t, series.Name, series.Y[middle], theirs.Y[middle].Value, tolerance)
				}
			}
			q := spec.Question{Age: 20, Ages: []float64{50}, Covariates: map[string]spec.Value{"exposed": "1", "score": "0"}}
			if strings.Contains(c.roles, "strata") {
				q.Covariates["sex"] = "F"
			}
			risk := func(r *result.Result) result.Figure {
				return fittest.Numbers(fittest.Table(t, fittest.Predict(t, r, q), "risk").Rows[0])[1]
			}
			fittest.Near(t, "risk", risk(got), risk(want).Value, 2e-4)
		})
	}
}

func TestAStoredSpecFitsSeveralProbands(t *testing.T) {
	whole, _ := foundFamilies(t, 4, 0.6)
	r := fittest.Fit(t, ofFound("shared", "", `"standard_errors": "model", "intervals": "profile", "compare": true,`), whole)
	if s := r.Spec; s.StandardErrors != "robust" || s.Intervals != "wald" || s.Compare || !fittest.Warned(r, "not-compared") {
		t.Errorf("the spec is %+v, with the warnings %v", s, r.Warnings)
	}
	if slices.ContainsFunc(r.Tests, func(test result.Test) bool { return test.Name == "no-frailty" }) {
		t.Error("a pseudo-likelihood has a likelihood-ratio test")
	}
}

// At one frailty and one baseline, a family's posterior rests on its own data, whichever copy gives it.
func TestEachFamilyIsListedOnce(t *testing.T) {
	whole, copied := foundFamilies(t, 4, 0.6)
	s := ofFound("shared", "", `"baseline": "nonparametric", "intervals": "wald",`)
	got, want := fittest.Table(t, fittest.Fit(t, s, whole), "clusters").Rows, map[string][]result.Figure{}
	for _, row := range fittest.Table(t, fittest.Fit(t, s, copied), "clusters").Rows {
		family, _, _ := strings.Cut(row[0].(string), "/")
		want[family] = fittest.Numbers(row[1:])
	}
	if len(got) != 200 {
		t.Fatalf("there are %d rows", len(got))
	}
	for _, row := range got {
		for k, figure := range fittest.Numbers(row[1:]) {
			fittest.Near(t, row[0].(string), figure, want[row[0].(string)][k].Value, 1e-3)
		}
	}
}

// Neither a village's families nor one person's rows are a family's several probands.
func TestWhatIsNotSeveralProbands(t *testing.T) {
	whole, copied := foundFamilies(t, 4, 0.6)
	villages := ofFound("hierarchical", "", `"intervals": "wald", "fixed": {"village.variance": 0.1},
		"levels": [{"frailty": "gamma", "cluster": "family"}, {"frailty": "gamma", "cluster": "village"}],`)
	if r := fittest.Fit(t, villages, copied); !r.AIC.Valid {
		t.Errorf("families of one proband each gave %v", r.Warnings)
	}
	_, err := fittest.Try(t, villages, whole)
	fittest.Refused(t, err, `"family"`, `Remove the level "village"`)

	named := ofFound("shared", "", `"truncation": "none", "intervals": "wald",`)
	unnamed := strings.Replace(named, `"id": "id",`, "", 1)
	if a, b := fittest.Fit(t, named, copied).LogLik, fittest.Fit(t, unnamed, copied).LogLik; math.Abs(a.Value-b.Value) > 1e-6 {
		t.Errorf("the log-likelihood is %v with ids and %v without", a, b)
	}
	_, err = fittest.Try(t, unnamed, whole)
	fittest.Refused(t, err, `the role "id"`)

	twins, _ := foundFamilies(t, 2, 1)
	_, err = fittest.Try(t, ofFound("twins", `"zygosity": "zygosity",`, `"genetic": "best",`), twins)
	fittest.Refused(t, err, "probands", `"genetic"`)
}
