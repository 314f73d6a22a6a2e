package fittest

import (
	"bytes"
	"encoding/gob"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
)

// ThroughBytes checks that a problem's objective is plain data. Its shards must give the same value and gradient at x,
// to the last digit, after they have been written to bytes and read back, with weights and without.
// The terms and scores of the single clusters must add up to those too.
func ThroughBytes(t testing.TB, p *likelihood.Problem, x []float64) {
	t.Helper()
	if len(p.Objective) == 0 {
		t.Fatal("the problem has no objective")
	}
	uneven := make([]float64, p.Clusters)
	for c := range uneven {
		uneven[c] = []float64{2.5, 1, 0, 0.75}[c%4]
	}
	for _, weights := range [][]float64{nil, uneven} {
		here := likelihood.Problem{Clusters: p.Clusters, Objective: p.Under(weights), Weights: weights}
		there := here
		there.Objective = nil
		for _, shard := range here.Objective {
			there.Objective = append(there.Objective, sent(t, shard))
		}
		want, got := sums(t, &here, x), sums(t, &there, x)
		if !slices.Equal(got, want) {
			t.Errorf("through bytes the value and gradient are %v, want %v", got, want)
		}
		checkClusters(t, &there, x, want)
	}
}

// sums gives the value, and then the gradient.
func sums(t testing.TB, p *likelihood.Problem, x []float64) []float64 {
	t.Helper()
	gradient := make([]float64, len(x))
	value, err := p.Value(t.Context(), x, gradient)
	if err != nil || math.IsInf(value, 0) {
		t.Fatalf("the log-likelihood is %v, with the error %v", value, err)
	}
	return append([]float64{value}, gradient...)
}

func checkClusters(t testing.TB, p *likelihood.Problem, x, want []float64) {
	t.Helper()
	e, got, seen := likelihood.Evaluation{Weights: p.Weights}, make([]float64, len(want)), make([]int, p.Clusters)
	p.Each(x, func(c int, term float64, score []float64) {
		seen[c]++
		floats.AddScaled(got, e.Weight(c), append([]float64{term}, score...))
	})
	for c, times := range seen {
		if times > 1 || (times == 1) != (e.Weight(c) != 0) {
			t.Fatalf("cluster %d, of weight %v, is handed over %d times", c, e.Weight(c), times)
		}
	}
	if !floats.EqualApprox(got, want, 1e-8) {
		t.Errorf("the clusters add up to %v, want %v", got, want)
	}
}

// sent gives what arrives of a shard.
func sent(t testing.TB, shard likelihood.Shard) (arrived likelihood.Shard) {
	t.Helper()
	checkPlain(t, reflect.TypeOf(shard), map[reflect.Type]bool{})
	gob.Register(shard)
	var wire bytes.Buffer
	if err := gob.NewEncoder(&wire).Encode(&shard); err != nil {
		t.Fatal(err)
	}
	if err := gob.NewDecoder(&wire).Decode(&arrived); err != nil {
		t.Fatal(err)
	}
	return arrived
}

// checkPlain fails on what an encoder would leave out without a word.
func checkPlain(t testing.TB, of reflect.Type, seen map[reflect.Type]bool) {
	t.Helper()
	if seen[of] {
		return
	}
	seen[of] = true
	switch of.Kind() {
	case reflect.Func, reflect.Chan, reflect.Interface:
		t.Fatalf("a shard holds a %v", of)
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		checkPlain(t, of.Elem(), seen)
	case reflect.Struct:
		for i := range of.NumField() {
			if !of.Field(i).IsExported() {
				t.Fatalf("a shard holds the unexported field %s of %v", of.Field(i).Name, of)
			}
			checkPlain(t, of.Field(i).Type, seen)
		}
	default:
	}
}
