package estimators_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// invariance is a fit that must not depend on how its file is laid out.
type invariance struct {
	name, file string
	rows       int
	// spec has TIME where a time of that length stands, in the data's unit.
	spec string
	time float64
	// ids and times name columns. With no times, the unit is fixed by a life table.
	ids, times string
	// densities says that the likelihood has a density at each event, which the unit scales.
	densities bool
}

const (
	kindredRoles = `"columns":{"time":"age","event":"dead","id":"id","father":"father","mother":"mother","twin":"twin"}`
	siblingRoles = `"columns":{"birth":"born","entry":"entry","time":"age","event":"dead","sex":"sex","cluster":"family"}`
	twinRoles    = `"columns":{"time":"age","event":"dead","cluster":"pair","entry":"entry","zygosity":"zygosity"}`
)

var invariances = []invariance{
	{name: "cox, robust", file: "diabetic.csv", ids: "id", times: "time",
		spec: `{"model":"cox","columns":{"time":"time","event":"status","cluster":"id","strata":"laser"},"covariates":["trt","risk","eye"]}`},
	{name: "cox, kinship", file: "kindreds.csv", rows: 900, ids: "id father mother family twin", times: "age",
		spec: `{"model":"cox",` + kindredRoles + `,"covariates":["sex","church"],"shared":["family"],"kinship":true}`},
	{name: "excess-longevity", file: "kindreds.csv", rows: 900, ids: "id father mother twin", times: "age", time: 65, densities: true,
		spec: `{"model":"excess-longevity",` + kindredRoles + `,"covariates":["sex","church"],"min_age":TIME}`},
	{name: "relative, gamma", file: "siblings-gamma.csv", ids: "family",
		spec: `{"model":"relative",` + siblingRoles + `,"covariates":["smoker"],"frailty":"gamma"}`},
	{name: "relative, jackknife", file: "siblings-stable.csv", rows: 150, ids: "family",
		spec: `{"model":"relative",` + siblingRoles + `,"frailty":"stable","standard_errors":"jackknife"}`},
	{name: "shared, delayed entry", file: "siblings-gamma.csv", ids: "family", times: "entry age", densities: true,
		spec: `{"model":"shared","columns":{"entry":"entry","time":"age","event":"dead","cluster":"family"},"covariates":["smoker"],"frailty":"gamma","baseline":"gompertz"}`},
	{name: "shared, lognormal", file: "kidney.csv", ids: "id", times: "time", densities: true,
		spec: `{"model":"shared","columns":{"time":"time","event":"status","cluster":"id"},"covariates":["female","age"],"frailty":"lognormal","baseline":"weibull"}`},
	{name: "shared, nonparametric", file: "diabetic.csv", ids: "id", times: "time",
		spec: `{"model":"shared","columns":{"time":"time","event":"status","cluster":"id"},"covariates":["trt"],"frailty":"gamma","baseline":"nonparametric"}`},
	{name: "hierarchical", file: "infants-case-cohort.csv", ids: "mother", times: "days", time: 358,
		spec: `{"model":"hierarchical","columns":{"time":"days","event":"dead","probability":"sampled"},"covariates":["weight"],"baseline":"weibull","horizon":TIME,` +
			`"levels":[{"frailty":"compound-poisson"},{"frailty":"gamma","cluster":"mother"}]}`},
	{name: "twins, genetic", file: "twins-registry.csv", rows: 2000, ids: "pair", times: "entry age", densities: true,
		spec: `{"model":"twins",` + twinRoles + `,"covariates":["female"],"baseline":"gompertz","genetic":"AE"}`},
	{name: "twins, Kaplan-Meier", file: "twins-example-2.csv", rows: 600, ids: "pair", times: "age",
		spec: `{"model":"twins","columns":{"time":"age","event":"dead","cluster":"pair"},"margin":"kaplan-meier","replicates":20}`},
	{name: "multistate", file: "ageing-twins.csv", rows: 3000, ids: "pair", times: "age onset",
		spec: `{"model":"multistate","columns":{"time":"age","event":"dead","cluster":"pair","zygosity":"zygosity","onset":"onset"},"intervals":"wald"}`},
}

// rewrite changes the cells of some columns, but not those that stand for no one or no value.
func rewrite(lines []string, columns string, change func(string) string) []string {
	header, changed := strings.Split(lines[0], ","), slices.Clone(lines)
	for i, line := range lines[1:] {
		cells := strings.Split(line, ",")
		for name := range strings.FieldsSeq(columns) {
			if at := slices.Index(header, name); cells[at] != "" && cells[at] != "0" {
				cells[at] = change(cells[at])
			}
		}
		changed[i+1] = strings.Join(cells, ",")
	}
	return changed
}

func (c invariance) fit(t *testing.T, lines []string, unit float64) *estimators.Result {
	t.Helper()
	return fittest.Fit(t, strings.ReplaceAll(c.spec, "TIME", fmt.Sprint(c.time*unit)), strings.Join(lines, "\n"))
}

func TestLayoutLeavesEstimatesAlone(t *testing.T) {
	for seed, c := range invariances {
		t.Run(c.name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(uint64(seed), 6))
			lines := strings.Split(strings.TrimSpace(fittest.Data(t, c.file)), "\n")
			if c.rows > 0 {
				lines = lines[:1+c.rows]
			}
			want := c.fit(t, lines, 1)

			t.Run("row order and ids", func(t *testing.T) {
				labels := map[string]string{}
				changed := rewrite(lines, c.ids, func(id string) string {
					if labels[id] == "" {
						labels[id] = fmt.Sprintf("p%x", random.Uint64())
					}
					return labels[id]
				})
				rows := changed[1:]
				random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
				got := c.fit(t, changed, 1)
				fittest.Near(t, "loglik", got.LogLik, want.LogLik.Value, 1e-4)
				checkSameEstimates(t, got, want, func(string) bool { return true })
			})
			if c.times == "" {
				return
			}
			t.Run("unit of time", func(t *testing.T) {
				unit := []float64{12, 365.25, 1 / 365.25}[seed%3]
				got := c.fit(t, rewrite(lines, c.times, func(cell string) string {
					x, _ := strconv.ParseFloat(cell, 64)
					return fmt.Sprint(x * unit)
				}), unit)
				if c.densities {
					fittest.Near(t, "loglik", got.LogLik, want.LogLik.Value-float64(want.Counts.Events)*math.Log(unit), 1e-4)
				}
				checkSameEstimates(t, got, want, hasNoUnit)
			})
		})
	}
}

func hasNoUnit(name string) bool {
	return name != "(intercept)" && !slices.Contains([]string{"rate", "a", "b"}, name[strings.LastIndex(name, ".")+1:])
}

// checkSameEstimates allows a search to stop within 0.5% of a standard error. A bootstrap draws other clusters in another order, so its errors may differ.
func checkSameEstimates(t *testing.T, got, want *estimators.Result, wanted func(name string) bool) {
	t.Helper()
	if got.Counts != want.Counts {
		t.Errorf("counted %+v, want %+v", got.Counts, want.Counts)
	}
	for _, w := range slices.Concat(want.Coefficients, want.Parameters) {
		if !wanted(w.Name) {
			continue
		}
		g := fittest.Estimate(t, got, w.Name)
		tolerance := 0.005*w.SE.Or(0.1) + 1e-6*math.Abs(w.Estimate.Value)
		fittest.Near(t, w.Name, g.Estimate, w.Estimate.Value, tolerance)
		if want.Spec.StandardErrors == "bootstrap" {
			continue
		}
		for what, pair := range map[string][2]result.Figure{"se": {g.SE, w.SE}, "lower": {g.Lower, w.Lower}, "upper": {g.Upper, w.Upper}} {
			if pair[0].Valid || pair[1].Valid {
				fittest.Near(t, w.Name+" "+what, pair[0], pair[1].Or(math.NaN()), 2*tolerance+0.002*math.Abs(pair[1].Value))
			}
		}
	}
}
