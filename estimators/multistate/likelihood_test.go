package multistate_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs/pairstest"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const (
	onset   = `"zygosity": "zygosity", "onset": "onset"`
	status  = `"zygosity": "zygosity", "ill": "ill"`
	delayed = `, "entry": "entry"`
)

func specOf(columns, options string) string {
	return `{"model": "multistate", "columns": {"time": "age", "event": "dead", "cluster": "pair", ` + columns + `}` + options + `}`
}

func fixed(values map[string]float64) string {
	text, _ := json.Marshal(values)
	return `, "fixed": ` + string(text)
}

// ageing gives some of the pairs, with unequal entries, a covariate, and a few twins left out.
func ageing(t testing.TB, every int) (string, [][]pairstest.Row) {
	return pairstest.Sample(fittest.Data(t, "ageing-twins.csv"), every, func(line int, r pairstest.Row) bool {
		r["entry"], r["x"] = fmt.Sprint(40+line%23), fmt.Sprint(line%3)
		return line%17 != 0 && r.Number("age") > r.Number("entry")
	}, "entry", "x")
}

func valuesOf(r *result.Result) map[string]float64 {
	values := map[string]float64{}
	for _, list := range [][]result.Estimate{r.Coefficients, r.Parameters} {
		for _, e := range list {
			values[e.Name] = e.Estimate.Value
		}
	}
	return values
}

// plainIllness writes what is known of a twin's illness as a sum of survival functions.
func plainIllness(s spec.Spec, r pairstest.Row) []pairstest.Term {
	age, from := r.Number("age"), 0.0
	if s.BeforeEntry == "unknown" {
		from = r.Number("entry")
	}
	switch current := s.Columns["ill"] != ""; {
	case current && r["dead"] == "1":
		return []pairstest.Term{{Sign: 1}}
	case current && r["ill"] == "1":
		return []pairstest.Term{{Sign: 1, Time: from}, {Sign: -1, Time: age}}
	case !current && r["onset"] != "":
		return []pairstest.Term{{Sign: 1, Time: r.Number("onset"), Event: true}}
	}
	return []pairstest.Term{{Sign: 1}, {Sign: -1, Time: from}, {Sign: 1, Time: age}}
}

// plainLogLik is the second implementation.
func plainLogLik(s spec.Spec, pairs [][]pairstest.Row, x map[string]float64) (total float64) {
	for _, pair := range pairs {
		hazards, exits, entries := make([]pairstest.Hazard, 4), make([][]pairstest.Term, 4), make([][]pairstest.Term, 4)
		for i := range hazards {
			r, name := pair[min(i%2, len(pair)-1)], [...]string{"illness.", "death."}[i/2]
			hazards[i] = pairstest.Hazard{
				Transition: [...]spec.Transition{s.Illness, s.Death}[i/2], Value: func(last string) float64 { return x[name+last] },
				Variance: x[name+"variance"], Ratio: math.Exp(x[name+"x"] * r.Number("x")),
			}
			exits[i], entries[i] = []pairstest.Term{{Sign: 1}}, []pairstest.Term{{Sign: 1}}
			if i%2 < len(pair) && i < 2 {
				exits[i] = plainIllness(s, r)
			} else if i%2 < len(pair) {
				exits[i][0].Time, exits[i][0].Event, entries[i][0].Time = r.Number("age"), r["dead"] == "1", r.Number(s.Columns["entry"])
			}
		}
		z := pair[0]["zygosity"]
		correlation := func(free, shares string) float64 {
			a, d := x[shares+"A"], x[shares+"D"]
			if z == "DZ" {
				a, d = a/2, d/4
			}
			return x[free] + x[free+"."+z] + a + d + x[shares+"C"]
		}
		parts := pairstest.Giard(x["illness.variance"], x["death.variance"], x["correlation.person"],
			correlation("correlation.illness", "illness.share."),
			correlation("correlation.death", "death.share."), correlation("correlation.cross", "common."))
		total += math.Log(pairstest.Probability(parts, hazards, exits) / pairstest.Probability(parts, hazards, entries))
	}
	return total
}

func TestLikelihoodAgainstAPlainOne(t *testing.T) {
	data, pairs := ageing(t, 80)
	free := map[string]float64{
		"correlation.illness.MZ": 0.6, "correlation.illness.DZ": 0.4, "correlation.death.MZ": 0.55, "correlation.death.DZ": 0.35,
		"correlation.cross.MZ": 0.25, "correlation.cross.DZ": 0.15,
	}
	for _, c := range []struct {
		options     string
		own, shared map[string]float64
	}{
		{"", nil, free},
		{`, "illness": {"baseline": "full-makeham", "margin": "free"}, "death": {"baseline": "gamma-makeham"}`,
			map[string]float64{"illness.c": 0.001, "illness.d": 0.002, "illness.s2": 0.7, "death.d": 0.003}, free},
		{`, "illness": {"baseline": "gamma-makeham"}, "death": {"baseline": "gompertz-makeham", "margin": "free"}, "covariates": ["x"]`,
			map[string]float64{"illness.d": 0.002, "death.c": 0.003, "death.s2": 0.2, "illness.x": 0.3, "death.x": -0.2}, free},
		{`, "illness": {"genetic": "ADE"}, "death": {"genetic": "ACE"}`,
			map[string]float64{
				"illness.share.A": 0.4, "illness.share.D": 0.1, "death.share.A": 0.3, "death.share.C": 0.1, "common.A": 0.2,
			}, nil},
		{`, "illness": {"genetic": "E"}`, map[string]float64{"correlation.death.MZ": 0.5, "correlation.death.DZ": 0.35}, nil},
	} {
		x := map[string]float64{
			"illness.variance": 1.5, "death.variance": 1.2, "correlation.person": 0.45,
			"illness.a": 1e-5, "illness.b": 0.125, "death.a": 3e-6, "death.b": 0.135,
		}
		maps.Copy(x, c.own)
		maps.Copy(x, c.shared)
		for _, design := range [][2]string{
			{onset, ""}, {onset + delayed, ""}, {onset + delayed, `, "before_entry": "unknown"`},
			{status, ""}, {status + delayed, ""}, {status + delayed, `, "before_entry": "unknown"`},
		} {
			r := fittest.Fit(t, specOf(design[0], design[1]+c.options+fixed(x)), data)
			fittest.Near(t, fmt.Sprint(design, c.options), r.LogLik, plainLogLik(r.Spec, pairs, x), 1e-7)
		}
	}
}

// With no correlation between illness and death, the model is two of twins, which have one likelihood between them.
func TestApartItIsTwoModelsOfTwins(t *testing.T) {
	data, _ := pairstest.Sample(fittest.Data(t, "ageing-twins.csv"), 5, func(_ int, r pairstest.Row) bool {
		if r["until"], r["fell"] = r["onset"], "1"; r["onset"] == "" {
			r["until"], r["fell"] = r["age"], "0"
		}
		return true
	}, "until", "fell")
	want := 0.0
	for _, columns := range []string{`"time": "age", "event": "dead"`, `"time": "until", "event": "fell"`} {
		want += fittest.Fit(t, `{"model": "twins", "intervals": "wald", "columns": {"cluster": "pair", `+columns+`}}`, data).LogLik.Value
	}
	r := fittest.Fit(t, specOf(`"onset": "onset"`, `, "intervals": "wald", "fixed": {"correlation.person": 0}`), data)
	fittest.Near(t, "loglik", r.LogLik, want, 1e-5)
	if e := fittest.Estimate(t, r, "correlation.cross"); !e.Boundary || e.Estimate.Value != 0 {
		t.Errorf("got %+v, want the edge at 0", e)
	}
}
