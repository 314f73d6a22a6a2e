package fittest

import (
	"math"
	"slices"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
)

// Gradient checks a likelihood's analytic gradient at x against central differences.
func Gradient(t testing.TB, p *likelihood.Problem, x []float64) {
	t.Helper()
	value := func(x, gradient []float64) float64 {
		v, err := p.Value(t.Context(), x, gradient)
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
	analytic, unused := make([]float64, len(x)), make([]float64, len(x))
	size := math.Abs(value(x, analytic))
	for j, q := range p.Parameters {
		h := 1e-5
		if q.Scale != 0 {
			h *= q.Scale
		}
		above, below := slices.Clone(x), slices.Clone(x)
		above[j] += h
		below[j] -= h
		numeric := (value(above, unused) - value(below, unused)) / (2 * h)
		if !(math.Abs(numeric-analytic[j]) <= 1e-5*math.Abs(numeric)+1e-12*(1+size)/h) {
			t.Errorf("∂/∂%s = %v, numerically %v", q.Name, analytic[j], numeric)
		}
	}
}

// Terms is a test's own likelihood. At x it gives a function for a cluster's term, which adds the term's gradient to score.
type Terms func(x []float64) func(cluster int, score []float64) float64

// Objective gives the sum of that many terms.
func (terms Terms) Objective(clusters int) likelihood.Objective {
	return likelihood.Split(clusters, func(from, to int) likelihood.Shard { return someTerms{terms, from, to} })
}

type someTerms struct {
	at       Terms
	from, to int
}

func (s someTerms) Evaluate(e *likelihood.Evaluation) float64 {
	term := s.at(e.X)
	return e.Sum(s.from, s.to-s.from, func(k int, score []float64) float64 { return term(s.from+k, score) })
}
