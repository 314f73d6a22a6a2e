package excess_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/excess"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// pairsApart gives 600 people, some with late entry and some with no follow-up, in 300 clusters whose rows are not together.
func pairsApart(distribution string) (*frame.Frame, *likelihood.Problem) {
	c := &frame.Frame{Design: &terms.Design{Terms: &terms.Terms{Names: []string{"x"}}}}
	pairs := &frame.Groups{Start: []int32{0}}
	for i := range int32(600) {
		c.Entry = append(c.Entry, []float64{0, 50, 0, 60, 0}[i%5])
		c.Exit = append(c.Exit, []float64{70, 85, 55, 64, 0}[i%5])
		c.Event = append(c.Event, i%5 < 2)
		c.Design.X = append(c.Design.X, math.Sin(float64(i)))
		if i < 300 {
			pairs.Members, pairs.Start = append(pairs.Members, i, 599-i), append(pairs.Start, 2*i+2)
		}
	}
	return c, &likelihood.Problem{
		Parameters: excess.Parameters(inference.Named("x")), Clusters: pairs.Len(), Objective: excess.Objective(c, pairs, distribution),
	}
}

func TestTheObjectiveIsPlainDataWithTheRightScore(t *testing.T) {
	for name, x := range map[string][]float64{
		"lognormal": {4.2, 0.1, -1.5}, "weibull": {4.3, -0.05, -2}, "far in the normal tail": {1, 0.1, -3},
	} {
		_, p := pairsApart(name)
		fittest.Gradient(t, p, x)
		fittest.ThroughBytes(t, p, x)
	}
}

// The expected value is from gonum's Weibull distribution, row by row.
func TestTheWeibullLikelihood(t *testing.T) {
	c, p := pairsApart("weibull")
	want := 0.0
	for i, exit := range c.Exit {
		law := distuv.Weibull{K: math.Exp(2), Lambda: math.Exp(4.3 - 0.05*c.Design.X[i])}
		if c.Event[i] {
			want += law.LogProb(exit) - law.LogSurvival(c.Entry[i])
		} else {
			want += law.LogSurvival(exit) - law.LogSurvival(c.Entry[i])
		}
	}
	got, err := p.Value(t.Context(), []float64{4.3, -0.05, -2}, make([]float64, 3))
	if err != nil {
		t.Fatal(err)
	}
	fittest.Near(t, "loglik", result.Of(got), want, 1e-8)
}
