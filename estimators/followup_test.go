package estimators_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// changing has two pairs. Its people enter late, change x, and leave gaps. again marks repeated events.
const changing = `pair,id,entry,time,event,again,x
1,a,1,2,0,1,0
1,a,2,3,0,0,1
1,a,3.5,5,1,1,0.5
1,b,0.5,4,1,1,1
2,c,0,1,0,1,1
2,c,1,2.5,1,1,-1
2,d,2,3,0,0,0
2,d,4,6,0,0,2
`

const (
	beta, variance, correlation, ownVariance = 0.4, 0.8, 0.6, 0.5
	rate, shape                              = 0.1, 1.3
)

// subject is a person of the file changing, written out: the log hazard of their events at frailty 1, their
// number, and the cumulative hazard up to the first entry and from then on.
type subject struct{ logHazard, events, before, during float64 }

func subjectsOf(data string, column int, cumulative, hazard func(t float64) float64) (pairs [2][2]subject) {
	seen := map[string]bool{}
	for _, line := range strings.Fields(data)[1:] {
		cells := strings.Split(line, ",")
		number := func(k int) float64 { x, _ := strconv.ParseFloat(cells[k], 64); return x }
		place := cells[1][0] - 'a'
		s, ratio := &pairs[place/2][place%2], math.Exp(beta*number(6))
		if !seen[cells[1]] {
			s.before, seen[cells[1]] = ratio*cumulative(number(2)), true
		}
		s.during += ratio * (cumulative(number(3)) - cumulative(number(2)))
		s.events += number(column)
		s.logHazard += number(column) * math.Log(ratio*hazard(number(3)))
	}
	return pairs
}

func weibullSubjects(data string, column int) [2][2]subject {
	return subjectsOf(data, column, func(t float64) float64 { return rate * math.Pow(t, shape) },
		func(t float64) float64 { return rate * shape * math.Pow(t, shape-1) })
}

// gammaMoment is E[Z^k·exp(−sZ)] for a gamma variable of that shape and scale.
func gammaMoment(k, s, shape, scale float64) float64 {
	above, _ := math.Lgamma(shape + k)
	below, _ := math.Lgamma(shape)
	return math.Exp(above-below) * math.Pow(scale, k) * math.Pow(1+scale*s, -shape-k)
}

// logLikOf conditions on the first entries or not, given the probability of a pair's events and exposures.
func logLikOf(pairs [2][2]subject, truncation string, moment func(k1, s1, k2, s2 float64) float64) (total float64) {
	for _, pair := range pairs {
		a, b := pair[0], pair[1]
		if truncation == "none" {
			a.before, b.before = 0, 0
		}
		total += a.logHazard + b.logHazard +
			math.Log(moment(a.events, a.before+a.during, b.events, b.before+b.during)/moment(0, a.before, 0, b.before))
	}
	return total
}

func sharedGamma(k1, s1, k2, s2 float64) float64 {
	return gammaMoment(k1+k2, s1+s2, 1/variance, variance)
}

// correlatedGamma sums over which of Yashin's three parts each event comes from.
func correlatedGamma(k1, s1, k2, s2 float64) (sum float64) {
	for i := 0.0; i <= k1; i++ {
		for j := 0.0; j <= k2; j++ {
			own := (1 - correlation) / variance
			sum += gammaMoment(i+j, s1+s2, correlation/variance, variance) *
				gammaMoment(k1-i, s1, own, variance) * gammaMoment(k2-j, s2, own, variance)
		}
	}
	return sum
}

// nestedGamma integrates numerically over the family's frailty z, given which a person's is gamma of shape z/ownVariance.
func nestedGamma(k1, s1, k2, s2 float64) float64 {
	family := distuv.Gamma{Alpha: 1 / variance, Beta: 1 / variance}
	return quad.Fixed(func(root float64) float64 {
		z := math.Pow(root, 4)
		return 4 * z / root * family.Prob(z) * gammaMoment(k1, s1, z/ownVariance,
			ownVariance) * gammaMoment(k2, s2, z/ownVariance, ownVariance)
	}, 0, 3, 200, nil, 0)
}

func TestIntervalsAgainstLikelihoodsWrittenOut(t *testing.T) {
	fixed := fmt.Sprintf(`"baseline":"weibull","covariates":["x"],"fixed":{"x":%v,`+
		`"baseline.rate":%v,"baseline.shape":%v,`, beta, rate, shape)
	oneFrailty := fmt.Sprintf(`%s"frailty.variance":%v`, fixed, variance)
	nested := fmt.Sprintf(`"levels":[{"frailty":"gamma"},{"frailty":"gamma",`+
		`"cluster":"pair"}],%s"pair.variance":%v,"individual.variance":%v`, fixed, variance, ownVariance)
	for _, c := range []struct {
		model, event, roles, options string
		moment                       func(k1, s1, k2, s2 float64) float64
	}{
		{"shared", "event", `,"cluster":"pair"`, oneFrailty, sharedGamma},
		{"shared", "again", `,"cluster":"pair"`, oneFrailty, sharedGamma},
		{"hierarchical", "event", "", nested, nestedGamma},
		{"hierarchical", "again", "", nested, nestedGamma},
		{"twins", "event", `,"cluster":"pair"`, fmt.Sprintf(`%s,"correlation":%v`, oneFrailty, correlation), correlatedGamma},
	} {
		for _, truncation := range []string{"cluster", "none"} {
			r := fittest.Fit(t, fmt.Sprintf(`{"model":%q,"truncation":%q,`+
				`"columns":{"id":"id","entry":"entry","time":"time","event":%q%s},%s}}`,
				c.model, truncation, c.event, c.roles, c.options), changing)
			want := logLikOf(weibullSubjects(changing, map[string]int{"event": 4, "again": 5}[c.event]), truncation, c.moment)
			fittest.Near(t, fmt.Sprint(c.model, " ", c.event, " ", truncation), r.LogLik, want, 1e-8)
			if r.Counts.People != 4 || r.Counts.Used != 8 {
				t.Errorf("counted %+v", r.Counts)
			}
		}
	}
}

// With a constant reference rate, Song's hazard at frailty 1 has the cumulative (exp(v·rate·t) − 1)/v.
func TestRelativeMortalityWithCovariatesThatChange(t *testing.T) {
	data := strings.NewReplacer("3.5,5", "3,5", "2,d,4,6", "2,d,3,6").Replace(changing) // no gaps
	r := fittest.Fit(t,
		fmt.Sprintf(`{"model":"relative","frailty":"gamma","covariates":["x"],"fixed":{"(intercept)":0,"x":%v,"frailty.variance":%v},
		"columns":{"id":"id","entry":"entry","time":"time","event":"event","cluster":"pair"}}`,
			beta, variance), data, "age,rate\n0,0.1\n50,0.1\n100,0.1\n")
	pairs := subjectsOf(data, 4, func(t float64) float64 { return math.Expm1(variance*rate*t) / variance },
		func(t float64) float64 { return rate * math.Exp(variance*rate*t) })
	fittest.Near(t, "loglik", r.LogLik, logLikOf(pairs, "cluster", sharedGamma), 1e-8)
	fittest.Near(t, "expected deaths", fittest.Estimate(t, r, "expected_deaths").Estimate, rate*(4+3.5+2.5+4), 1e-9)
}

// With no correlation between illness and death, the illness is a model of twins of its own.
func TestIllnessWithCovariatesThatChange(t *testing.T) {
	lines := strings.Fields(changing)
	for k, onset := range []string{"onset", "", "2.5", "", "", "0.5", "0.5", "", ""} {
		lines[k] += "," + onset
	}
	var fixed string
	for _, transition := range []string{"illness", "death"} {
		fixed += fmt.Sprintf(`"%[1]s.x":%v,"%[1]s.rate":%[3]v,"%[1]s.shape":%[4]v,"%[1]s.variance":%[5]v,`+
			`"correlation.%[1]s":%[6]v,`, transition, beta, rate, shape, variance, correlation)
	}
	r := fittest.Fit(t,
		`{"model":"multistate","truncation":"none","covariates":["x"],"illness":{"baseline":"weibull"},"death":{"baseline":"weibull"},
		"columns":{"id":"id","entry":"entry","time":"time","event":"event","cluster":"pair","onset":"onset"},
		"fixed":{`+fixed+`"correlation.person":0,"correlation.cross":0}}`, strings.Join(lines, "\n"))
	const untilIllness = "header\n1,a,1,2,0,0,0\n1,a,2,2.5,1,0,1\n1,b,0.5,4,0,0,1\n2,c,0,0.5,1,0,1\n2,d,2,3,0,0,0\n2,d,4,6,0,0,2\n"
	want := logLikOf(weibullSubjects(changing, 4), "none", correlatedGamma) +
		logLikOf(weibullSubjects(untilIllness, 4), "none", correlatedGamma)
	fittest.Near(t, "loglik", r.LogLik, want, 1e-8)
}

// Where entry only starts the clock, the risk is that of someone who enters when the data start: 1 − (1 + v·ΔH)^(−1/v).
func TestRiskFromEntry(t *testing.T) {
	late := strings.Replace(changing, "2,c,0,1", "2,c,0.5,1", 1)
	want := 1 - gammaMoment(0, rate*(math.Pow(3, shape)-math.Pow(0.5, shape)), 1/variance, variance)
	for model, more := range map[string]string{"shared": "", "twins": `,"correlation":0.5`} {
		r := fittest.Fit(t,
			fmt.Sprintf(`{"model":%q,"truncation":"none","baseline":"weibull",
			"fixed":{"baseline.rate":%v,"baseline.shape":%v,"frailty.variance":%v%s},
			"columns":{"id":"id","entry":"entry","time":"time","event":"event","cluster":"pair"}}`,
				model, rate, shape, variance, more), late)
		answer, err := estimators.Predict(t.Context(), r, spec.Question{Age: 0.5, Ages: []float64{3}})
		if err != nil {
			t.Fatal(err)
		}
		fittest.Near(t, model, result.Of(fittest.Table(t, answer, "risk").Rows[0][1].(float64)), want, 1e-12)
	}
}

func TestFollowUpThatIsRefused(t *testing.T) {
	const roles = `"columns":{"id":"id","entry":"entry","time":"time","cluster":"pair","event":`
	for _, c := range []struct{ spec, data, words string }{
		{`"twins",` + roles + `"again"}`, changing, `"a"|repeated events`},
		{`"relative","table_year":2000,` + roles + `"again"}`, changing, `"a"|repeated events`},
		{`"cox",` + roles + `"event"}`, changing + "2,d,5,7,0,0,0\n", `"d"|overlap`},
		{`"shared",` + roles + `"event"}`, changing + "1,d,7,8,0,0,0\n", `"d"|only one`},
		{`"shared","columns":{"id":"id","time":"time","cluster":"pair","event":"event"}`, changing, `"a"|"entry"`},
		{`"twins","margin":"free","truncation":"none",` + roles + `"event"}`, changing, `"free"|"truncation"`},
		{`"twins","columns":{"entry":"entry","time":"time","cluster":"pair","event":"event"}`, changing, `"id"`},
		{`"cox","truncation":"cluster",` + roles + `"event"}`, changing, `"truncation"|"none"`},
		{`"hierarchical","levels":[{"frailty":"gamma","cluster":"pair"}],"covariates":[{"column":"x","effect":"marginal"}],
			"columns":{"id":"id","entry":"entry","time":"time","event":"again"}`, changing, `"marginal"|repeated`},
	} {
		_, err := fittest.Try(t, `{"model":`+c.spec+`}`, c.data,
			map[bool][]string{true: {"year,age,rate\n2000,0,0.1\n2000,50,0.1\n"}}[strings.Contains(c.spec, "relative")]...)
		fittest.Refused(t, err, strings.Split(c.words, "|")...)
	}
}

// siblings draws families with times in steps of 1/perYear. cut gives the times at which a person's follow-up is split.
func siblings(seed uint64, families int, perYear float64, cut func(random *rand.Rand, entry, exit float64) []float64) string {
	random := rand.New(rand.NewPCG(seed, 12))
	round := func(t float64) float64 { return math.Round(t*perYear) / perYear }
	text := []string{"family,entry,time,event"}
	for family := range families {
		age := 40 + 25*random.Float64()
		for range 2 + random.IntN(4) {
			age += 1 + 2*random.Float64()
			lifetime := 12 * random.ExpFloat64()
			entry, event := round(age), 0
			exit := round(entry + 1 + min(lifetime, 7))
			for _, t := range cut(random, entry, exit) {
				if t = round(t); t > entry && t < exit {
					text, entry = append(text, fmt.Sprintf("%d,%v,%v,0", family, entry, t)), t
				}
			}
			if lifetime < 7 {
				event = 1
			}
			text = append(text, fmt.Sprintf("%d,%v,%v,%d", family, entry, exit, event))
		}
	}
	return strings.Join(text, "\n")
}

func TestRowsThatContinueOneAnotherNeedAnID(t *testing.T) {
	const s = `{"model":"shared","baseline":"exponential","fixed":{"frailty.variance":0.5},` +
		`"columns":{"entry":"entry","time":"time","event":"event","cluster":"family"}}`
	cuts := map[string]func(random *rand.Rand, entry, exit float64) []float64{
		"never":     func(*rand.Rand, float64, float64) []float64 { return nil },
		"once":      func(r *rand.Rand, entry, exit float64) []float64 { return []float64{entry + r.Float64()*(exit-entry)} },
		"each year": func(*rand.Rand, float64, float64) []float64 { return report.Grid(40, 100, 61) },
		"by bands":  func(*rand.Rand, float64, float64) []float64 { return report.Grid(40, 100, 13) },
	}
	for name, cut := range cuts {
		for seed := range uint64(12) {
			families, perYear := []int{40, 150, 1000}[seed%3], []float64{1, 100}[seed%2]
			r, err := fittest.Try(t, s, siblings(seed, families, perYear, cut))
			switch {
			case name != "never" && err == nil:
				t.Errorf("rows cut %s were fitted, with seed %d", name, seed)
			case name != "never":
				fittest.Refused(t, err, `"id"`)
			case err != nil:
				t.Errorf("siblings were refused, with seed %d: %v", seed, err)
			case perYear == 1 && !fittest.Warned(r, "rows-meet"):
				t.Errorf("ages that coincide brought no warning, with seed %d", seed)
			}
		}
	}
}

// Where the rows of each cluster follow one another, with or without short gaps, the cluster is the person.
func TestAClusterOfOnePersonNeedsNoID(t *testing.T) {
	for _, gap := range []float64{0, 2} {
		random, text := rand.New(rand.NewPCG(5, 12)), "patient,entry,time,event\n"
		for patient := range 40 {
			frailty := random.ExpFloat64()
			for entry := 0.0; entry < 300; {
				exit := min(entry+1+math.Round(100*random.ExpFloat64()/frailty), 300)
				text += fmt.Sprintf("%d,%v,%v,%t\n", patient, entry, exit, exit < 300)
				entry = exit + gap
			}
		}
		const s = `{"model":"shared","columns":{"entry":"entry","time":"time","event":"event","cluster":"patient"%s}}`
		got, want := fittest.Fit(t, fmt.Sprintf(s, ""), text), fittest.Fit(t, fmt.Sprintf(s, `,"id":"patient"`), text)
		fittest.Near(t, "loglik", got.LogLik, want.LogLik.Value, 1e-9)
		if !fittest.Warned(got, "one-person-a-cluster") || got.Counts.People != 40 {
			t.Errorf("got %+v with %v", got.Counts, got.Warnings)
		}
	}
}

func TestTheFirstSentenceReadsTheDataBack(t *testing.T) {
	r := fittest.Fit(t, `{"model":"shared","baseline":"exponential","fixed":{"frailty.variance":1},"units":{"entry":"weeks","time":"weeks"},
		"columns":{"id":"id","entry":"entry","time":"time","event":"again","cluster":"pair"}}`, changing+"2,e,3,3,1,1,0\n")
	const want = `The data are 4 people on 8 rows, in 2 clusters of "pair", with 5 events, some of them repeated (where "again" is "1"); ` +
		`time is in years, and runs from "entry" (weeks) to "time" (weeks); ` +
		`and each cluster is conditioned on all of its people reaching their first entries.`
	if r.Summary[0] != want {
		t.Errorf("got %s", r.Summary[0])
	}
	if at := slices.IndexFunc(r.Warnings, func(w result.Warning) bool { return w.Code == "no-time-at-risk" }); at < 0 ||
		!strings.Contains(r.Warnings[at].Message, "1 row with 1 event") {
		t.Errorf("got %v", r.Warnings)
	}
}

// In coarse time many rows last one step, and many end where others start. Each of these rows is one eye.
func TestShortRowsOfDifferentPeopleNeedNoID(t *testing.T) {
	const s = `{"model":"cox","standard_errors":"robust","covariates":["trt"],"columns":{"entry":"entry","time":"exit","event":"status"%s}}`
	data := fittest.Data(t, "reference/eyes.csv")
	got, want := fittest.Fit(t, fmt.Sprintf(s, ""), data), fittest.Fit(t, fmt.Sprintf(s, `,"id":"eye"`), data)
	fittest.Near(t, "se", got.Coefficients[0].SE, want.Coefficients[0].SE.Value, 1e-9)
}

// In this file entries and censored exits have one decimal and deaths two, so that many exits fall on an entry by chance.
func TestCoarserEntriesAreNotTakenForContinuingRows(t *testing.T) {
	r := fittest.Fit(t, `{"model":"describe","columns":{"entry":"entry","time":"age","event":"dead"}}`, fittest.Data(t, "prostate-twins.csv"))
	if r.Counts.Rows != 10202 {
		t.Errorf("got %+v", r.Counts)
	}
}
