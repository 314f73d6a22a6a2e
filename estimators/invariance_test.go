package estimators_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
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
		spec: `{"model":"cox","columns":{"time":"time","event":"status",` +
			`"cluster":"id","strata":"laser"},"covariates":["trt","risk","eye"]}`},
	{name: "cox, kinship", file: "kindreds.csv", rows: 900, ids: "id father mother family twin", times: "age",
		spec: `{"model":"cox",` + kindredRoles + `,"covariates":["sex","church"],"shared":["family"],"kinship":true}`},
	{name: "excess-longevity", file: "kindreds.csv", rows: 900, ids: "id father mother twin", times: "age", time: 65, densities: true,
		spec: `{"model":"excess-longevity",` + kindredRoles + `,"covariates":["sex","church"],"min_age":TIME}`},
	{name: "relative, gamma", file: "siblings-gamma.csv", ids: "family",
		spec: `{"model":"relative",` + siblingRoles + `,"covariates":["smoker"],"frailty":"gamma"}`},
	{name: "relative, jackknife", file: "siblings-stable.csv", rows: 150, ids: "family",
		spec: `{"model":"relative",` + siblingRoles + `,"frailty":"stable","standard_errors":"jackknife"}`},
	{name: "shared, delayed entry", file: "siblings-gamma.csv", ids: "family", times: "entry age", densities: true,
		spec: `{"model":"shared","columns":{"entry":"entry","time":"age","event":"dead",` +
			`"cluster":"family"},"covariates":["smoker"],"frailty":"gamma","baseline":"gompertz"}`},
	{name: "shared, lognormal", file: "kidney.csv", ids: "id", times: "time", densities: true,
		spec: `{"model":"shared","columns":{"time":"time","event":"status","cluster":"id"},` +
			`"covariates":["female","age"],"frailty":"lognormal","baseline":"weibull"}`},
	{name: "shared, nonparametric", file: "diabetic.csv", ids: "id", times: "time",
		spec: `{"model":"shared","columns":{"time":"time","event":"status","cluster":"id"},` +
			`"covariates":["trt"],"frailty":"gamma","baseline":"nonparametric"}`},
	{name: "hierarchical", file: "infants-case-cohort.csv", ids: "mother", times: "days", time: 358,
		spec: `{"model":"hierarchical","columns":{"time":"days","event":"dead",` +
			`"probability":"sampled"},"covariates":["weight"],"baseline":"weibull","horizon":TIME,` +
			`"levels":[{"frailty":"compound-poisson"},{"frailty":"gamma","cluster":"mother"}]}`},
	{name: "hierarchical, three levels", file: "villages.csv", ids: "family village", times: "age", densities: true,
		spec: `{"model":"hierarchical","columns":{"time":"age","event":"dead"},"intervals":"wald","fixed":{"individual.variance":0.8},` +
			`"levels":[{"frailty":"gamma"},{"frailty":"inverse-gaussian","cluster":"family"},{"frailty":"gamma","cluster":"village"}]}`},
	{name: "shared, no truncation", file: "siblings-gamma.csv", ids: "family", times: "entry age",
		spec: `{"model":"shared","columns":{"entry":"entry","time":"age","event":"dead",` +
			`"cluster":"family"},"covariates":["smoker"],"baseline":"nonparametric","truncation":"none"}`},
	{name: "twins, genetic", file: "twins-registry.csv", rows: 2000, ids: "pair", times: "entry age", densities: true,
		spec: `{"model":"twins",` + twinRoles + `,"covariates":["female"],"baseline":"gompertz","genetic":"AE"}`},
	{name: "twins, Kaplan-Meier", file: "twins-example-2.csv", rows: 600, ids: "pair", times: "age",
		spec: `{"model":"twins","columns":{"time":"age","event":"dead","cluster":"pair"},"margin":"kaplan-meier","replicates":20}`},
	{name: "multistate", file: "ageing-twins.csv", rows: 3000, ids: "pair", times: "age onset",
		spec: `{"model":"multistate","columns":{"time":"age","event":"dead",` +
			`"cluster":"pair","zygosity":"zygosity","onset":"onset"},"intervals":"wald"}`},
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
			lines := c.lines(t)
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
				checkSameFit(t, got, want, 1e-4)
			})
			// Rows between which nothing changes are joined. A covariate that changes, but has no effect, keeps them apart.
			for name, apart := range map[string]bool{"split rows": false, "split rows that are kept apart": true} {
				if apart && strings.Contains(c.spec, "kaplan-meier") { // it takes no covariates
					continue
				}
				t.Run(name, func(t *testing.T) {
					s, data := split(t, want.Spec, lines, random, apart)
					got := fittest.Fit(t, s, data)
					if got.Counts.Used < 3*want.Counts.Used/2 {
						t.Fatalf("only %d rows of %d people", got.Counts.Used, got.Counts.People)
					}
					got.Counts.Rows, got.Counts.Used = want.Counts.Rows, want.Counts.Used
					checkSameFit(t, got, want, map[bool]float64{false: 1e-4, true: 0.02}[apart])
				})
			}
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
				checkSameCurves(t, got, want, unit, 1e-4)
				checkSameRisks(t, got, want, unit)
			})
		})
	}
}

// split cuts each row at up to three random times, and shuffles the rows. It gives the spec for that file, and the file.
func split(t *testing.T, s spec.Spec, lines []string, random *rand.Rand, apart bool) (string, string) {
	header := strings.Split(lines[0], ",")
	exit, event := slices.Index(header, s.Columns["time"]), slices.Index(header, s.Columns["event"])
	entry := slices.Index(header, s.Columns["entry"])
	var rows []string
	for person, line := range lines[1:] {
		cells := strings.Split(line, ",")
		ends := []float64{0, 0}
		ends[1], _ = strconv.ParseFloat(cells[exit], 64)
		if entry >= 0 {
			ends[0], _ = strconv.ParseFloat(cells[entry], 64)
		}
		for range random.IntN(4) {
			ends = append(ends, ends[0]+random.Float64()*(ends[1]-ends[0]))
		}
		slices.Sort(ends)
		for k := len(ends) - 1; k > 0; k-- {
			cells[exit] = fmt.Sprint(ends[k])
			rows = append(rows, fmt.Sprintf("%s,%v,%d,%d", strings.Join(cells, ","), ends[k-1], person, k%2))
			cells[event] = "0"
		}
	}
	random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })

	s.Columns = maps.Clone(s.Columns)
	s.Columns["entry"], s.Columns["id"] = "from", cmp.Or(s.Columns["id"], "who")
	if apart {
		s.Covariates = append(slices.Clone(s.Covariates), spec.Covariate{Column: "odd"})
		fixed := map[string]float64{"odd": 0}
		if s.Model == "multistate" {
			fixed = map[string]float64{"illness.odd": 0, "death.odd": 0}
		}
		maps.Copy(fixed, s.Fixed)
		s.Fixed = fixed
	}
	text, err := json.Marshal(s)
	if err != nil {
		t.Fatal(err)
	}
	return string(text), lines[0] + ",from,who,odd\n" + strings.Join(rows, "\n")
}

func checkSameFit(t *testing.T, got, want *estimators.Result, sampledSlack float64) {
	t.Helper()
	fittest.Near(t, "loglik", got.LogLik, want.LogLik.Value, 1e-4)
	checkSameEstimates(t, got, want, func(string) bool { return true })
	checkSameCurves(t, got, want, 1, sampledSlack)
	checkSameRisks(t, got, want, 1)
}

// checkSameCurves compares every curve, or in another unit of time the survival curves. A fitted
// curve that averages over the cohort does so over a sample of it, which moves where split rows are kept apart.
func checkSameCurves(t *testing.T, got, want *estimators.Result, unit, sampledSlack float64) {
	t.Helper()
	for k, curve := range want.Curves {
		if len(curve.Series) == 0 || (unit != 1 && curve.Name != "survival") {
			continue
		}
		sampled := curve.Name == "survival" && strings.HasPrefix(got.Curves[k].Series[0].Name, "Fitted")
		// Split rows turn the population's curve into that of those at risk. It lies close, but its band and its conditional curve do not.
		sameKind := got.Curves[k].Series[0].Name == curve.Series[0].Name
		for s, w := range curve.Series {
			g, what := got.Curves[k].Series[s], curve.Name+", "+w.Name
			if !sameKind && strings.HasPrefix(w.Name, "Conditional") {
				continue
			}
			if len(g.X) != len(w.X) {
				t.Fatalf("%s has %d points, and had %d", what, len(g.X), len(w.X))
			}
			slack := 1e-4
			if sampled && !strings.Contains(w.Name, "Kaplan-Meier") && want.Spec.Columns["cluster"] != "" {
				slack = sampledSlack
			}
			for i := range w.X {
				fittest.Near(t, what+" x", result.Of(g.X[i]/unit), w.X[i], 1e-6*(1+w.X[i]))
				checkSameFigure(t, what, g.Y[i], w.Y[i], slack)
				if w.Lower != nil && want.Spec.StandardErrors != "bootstrap" && (sameKind || s > 0) {
					checkSameFigure(t, what+" lower", g.Lower[i], w.Lower[i], slack)
					checkSameFigure(t, what+" upper", g.Upper[i], w.Upper[i], slack)
				}
			}
		}
	}
}

func checkSameFigure(t *testing.T, what string, got, want result.Figure, slack float64) {
	t.Helper()
	if (got.Valid || want.Valid) && !t.Failed() {
		fittest.Near(t, what, got, want.Or(math.NaN()), slack+0.005*math.Abs(want.Value))
	}
}

// checkSameRisks asks for the risk of the typical person, given a relative with an event where the fit takes one.
func checkSameRisks(t *testing.T, got, want *estimators.Result, unit float64) {
	t.Helper()
	c := want.Calculator
	ask := func(fit *estimators.Result, unit float64) []result.Figure {
		at := func(share float64) float64 { return unit * (c.From + share*(c.To-c.From)) }
		q := spec.Question{Age: at(0.213), Ages: []float64{at(0.717)}}
		if c.MaxRelatives > 0 {
			q.Relatives = []spec.Relative{{Age: at(0.519), Event: true}}
		}
		answer, err := estimators.Predict(t.Context(), fit, q)
		if err != nil {
			t.Fatal(err)
		}
		return fittest.Numbers(fittest.Table(t, answer, "risk").Rows[0])[1:4]
	}
	risks := ask(got, unit)
	for k, cell := range ask(want, 1) {
		if k == 0 || want.Spec.StandardErrors != "bootstrap" {
			checkSameFigure(t, "risk", risks[k], cell, 0)
		}
	}
}

func hasNoUnit(name string) bool {
	withUnit := []string{"(intercept)", "nu", "rate", "a", "b", "lifespan_variance", "lifespan_variance_exact"}
	return !slices.Contains(withUnit, name[strings.LastIndex(name, ".")+1:])
}

// checkSameEstimates allows a search to stop within 0.5% of a standard error. A bootstrap draws
// other clusters in another order, so its errors may differ.
func checkSameEstimates(t *testing.T, got, want *estimators.Result, wanted func(name string) bool) {
	t.Helper()
	if got.Counts != want.Counts {
		t.Errorf("counted %+v, want %+v", got.Counts, want.Counts)
	}
	for _, w := range slices.Concat(want.Coefficients, want.Parameters, want.Derived) {
		if !wanted(w.Name) {
			continue
		}
		g := fittest.Estimate(t, got, w.Name)
		tolerance := 0.005*w.SE.Or(0.1) + 1e-6*math.Abs(w.Estimate.Value)
		if g.Estimate.Valid || w.Estimate.Valid {
			fittest.Near(t, w.Name, g.Estimate, w.Estimate.Or(math.NaN()), tolerance)
		}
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
