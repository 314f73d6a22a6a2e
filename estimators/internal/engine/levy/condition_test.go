package levy_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/result"
)

func unnamed(n int) (parameters []inference.Parameter) {
	for j := range n {
		parameters = append(parameters, inference.Parameter{Name: fmt.Sprint("x", j)})
	}
	return parameters
}

func logLik(t *testing.T, m *levy.Model, people *levy.People, x []float64) float64 {
	t.Helper()
	value, err := m.Problem(people, unnamed(len(x))).Value(t.Context(), x, make([]float64, len(x)))
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// The condition is the data that there would be had the others been censored at their first entries.
func TestProbandsAreConditionedOnTogetherWithTheEntries(t *testing.T) {
	m := &levy.Model{
		Baseline: &baseline.Baseline{Form: baseline.Weibull}, Places: []levy.Place{levy.OnBaseline},
		Own: families{frailty.Gamma}, Levels: families{frailty.PVF, frailty.Gamma},
	}
	x := []float64{0.3, 0.7, 0.9, 0.3, 0.5, -1, 0.8, -0.7, 1.2}
	for _, repeated := range []bool{false, true} {
		build := func() *levy.People {
			p := inIntervals(villages(1), repeated)
			p.Start = p.Start[1:]
			return p
		}
		found, censored := withProbands(build()), build()
		for i, proband := range found.Proband {
			if !proband {
				censored.Exit[i], censored.Since[i], censored.Event[i] = censored.Reached[i], baseline.At(0), false
			}
		}
		want := logLik(t, m, build(), x) - logLik(t, m, censored, x)
		fittest.Near(t, "the conditional log-likelihood", result.Of(logLik(t, m, found, x)), want, 1e-11)
	}
}

// atVisits puts two of every three events between visits, that share of the follow-up apart.
func atVisits(p *levy.People, share float64) *levy.People {
	p.Found = make([]baseline.Time, len(p.Exit))
	for i, exit := range p.Exit {
		if p.Event[i] && i%3 > 0 {
			p.Found[i], p.Exit[i], p.Event[i] = exit, baseline.At(exit.T-share*(exit.T-p.Reached[i].T)), false
		}
	}
	return p
}

func TestGradientsBetweenVisits(t *testing.T) {
	pieces := &baseline.Baseline{Form: baseline.Piecewise, Breaks: []float64{villages(1).Exit[4].T * (1 - 1e-12)}}
	for family := range frailty.Lognormal + 1 {
		for _, b := range []*baseline.Baseline{{Form: baseline.Weibull}, pieces} {
			m := &levy.Model{Baseline: b, Levels: families{family}, Places: []levy.Place{levy.OnBaseline}}
			x := []float64{0.3}
			for _, p := range family.Parameters("", "") {
				x = append(x, p.Start)
			}
			x = slices.Concat(x, []float64{-1, 0.8, -0.7, 1.2})
			for _, share := range []float64{1, 0.3, 0.01, 1e-10} {
				fittest.Gradient(t, m.Problem(atVisits(villages(1), share), unnamed(len(x))), x)
				p := m.Problem(withProbands(atVisits(villages(1), share)), unnamed(len(x)))
				fittest.Gradient(t, p, x)
				fittest.ThroughBytes(t, p, x)
			}
		}
	}
}
