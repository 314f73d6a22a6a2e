package coxph

import (
	"bytes"
	"encoding/gob"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// simulate gives stratified data with ties, delayed entry and gaps in which no one is at risk.
func simulate(n int, efron bool) *Regression {
	random := rand.New(rand.NewPCG(1, 1))
	f, x := FollowUp{Strata: 3, Efron: efron}, []float64{}
	for range n {
		a, b, entry := random.NormFloat64(), random.NormFloat64(), float64(random.IntN(3)+100*random.IntN(2))
		f.Entry, f.Exit = append(f.Entry, entry), append(f.Exit, entry+math.Ceil(3*random.ExpFloat64()/math.Exp(a/2)))
		f.Event, f.Stratum, x = append(f.Event, random.IntN(4) > 0), append(f.Stratum, random.Int32N(3)), append(x, a, b)
	}
	return &Regression{RiskSets: NewRiskSets(f), X: x, Width: 2}
}

func TestDerivativesMatchDifferences(t *testing.T) {
	for _, efron := range []bool{false, true} {
		r, beta := simulate(90, efron), []float64{0.4, -0.7}
		at := func(j int, h float64) (*Point, []float64) {
			moved, p := slices.Clone(beta), r.NewPoint()
			moved[j] += h
			p.Move(r.Predictor(p.Risk, moved))
			score, _, _ := r.Derivatives(t.Context(), p, nil)
			return p, score
		}
		near := func(what string, got, want float64) {
			t.Helper()
			if !(math.Abs(got-want) < 1e-6) {
				t.Errorf("Efron %v: %s is %v, want %v", efron, what, got, want)
			}
		}
		p, score := at(0, 0)
		_, information, _ := r.Derivatives(t.Context(), p, nil)
		for j := range beta {
			const h = 1e-5
			above, scoreAbove := at(j, h)
			below, scoreBelow := at(j, -h)
			near("the score", score[j], (above.LogLik-below.LogLik)/(2*h))
			for k := range beta {
				near("the information", information.At(j, k), (scoreBelow[k]-scoreAbove[k])/(2*h))
			}
			curved, residuals := make([]float64, r.Len()), make([]float64, r.Len())
			for i := range curved {
				curved[i], residuals[i] = r.Row(i)[j], r.Row(i)[j]
			}
			p.Curvature(curved)
			for i, got := range curved {
				near("the curvature", got, (below.Residual(i)-above.Residual(i))/(2*h))
			}
			p.ScoreResiduals(residuals)
			near("the sum of score residuals", floats.Sum(residuals), score[j])
			slope := 0.0
			for k := 1; k < int(r.First[1]); k++ {
				up, _ := above.Step(k)
				down, _ := below.Step(k)
				slope += (down - up) / (2 * h)
				near("the baseline's slope", r.MeanHazards(p)[2*k+j], slope)
			}
		}
	}
}

func TestPeriodsShareOutTheEvents(t *testing.T) {
	r := simulate(300, true)
	p, periods := r.NewPoint(), r.Periods(3)
	p.Move(r.Predictor(p.Risk, []float64{0.3, 0.1}))
	sums := make([]float64, len(periods.Events))
	for i := range r.Len() {
		floats.Add(sums[periods.From[i]:periods.To[i]], p.Split(periods, i, make([]float64, 3)))
	}
	if r.Runs() != 6 || len(sums) > 18 || !floats.EqualApprox(sums, periods.Events, 1e-10) {
		t.Errorf("%d runs; expected %v, observed %v", r.Runs(), sums, periods.Events)
	}
}

func TestThePilotLeadsToTheSameFit(t *testing.T) {
	r := simulate(5*pilotSize, true)
	steps := [2]int{}
	piloted, err := r.Maximise(t.Context(), nil, func() { steps[0]++ })
	if err != nil {
		t.Fatal(err)
	}
	cold, err := r.Maximise(t.Context(), []float64{0, 0}, func() { steps[1]++ })
	if err != nil || !floats.EqualApprox(piloted.Beta, cold.Beta, 1e-8) || steps[0] >= steps[1] {
		t.Errorf("%v and %v in %v steps: %v", piloted.Beta, cold.Beta, steps, err)
	}
}

// The dense sums are checked against differences above. They are the reference here.
func TestSparseDerivativesAreTheDenseOnes(t *testing.T) {
	const n, levels = 700, 40
	narrow, random := simulate(n, true), rand.New(rand.NewPCG(2, 2))
	follow, x, beta := narrow.FollowUp, []float64{}, []float64{}
	for i := range n {
		follow.Weight = append(follow.Weight, 0.5+random.Float64())
		indicators := slices.Repeat([]float64{-0.16}, levels) // centred and scaled
		indicators[random.IntN(levels)] = 6.2
		x = append(append(x, narrow.Row(i)...), indicators[1:]...)
	}
	r := &Regression{RiskSets: NewRiskSets(follow), X: x, Width: levels + 1}
	for range r.Width {
		beta = append(beta, 0.1*random.NormFloat64())
	}
	p := r.NewPoint()
	p.Move(r.Predictor(p.Risk, beta))
	for _, weight := range [][]float64{nil, r.timeScale()} {
		score, information, err := r.Derivatives(t.Context(), p, weight)
		if err != nil || p.rows == nil {
			t.Fatalf("the sparse sums were not used: %v", err)
		}
		wantScore, lower, _ := r.denseDerivatives(t.Context(), p.weighted(weight))
		if !floats.EqualApprox(score, wantScore, 1e-10) {
			t.Errorf("the score is %v, want %v", score, wantScore)
		}
		for j := range r.Width {
			for k := range j + 1 {
				if got, want := information.At(j, k), lower[j*r.Width+k]; !(math.Abs(got-want) < 1e-9) {
					t.Fatalf("the information at %d, %d is %v, want %v", j, k, got, want)
				}
			}
		}
	}
}

func TestKeptTotalsFollowThePoint(t *testing.T) {
	r := simulate(2000, true)
	moved, fresh := r.NewPoint(), r.NewPoint()
	moved.Move(r.Predictor(moved.Risk, []float64{0, 0}))
	r.totals(moved)
	if moved.totalsOf == nil {
		t.Fatal("the totals were not kept")
	}
	for _, p := range []*Point{moved, fresh} {
		p.Move(r.Predictor(p.Risk, []float64{0.3, -0.2}))
	}
	if !slices.Equal(r.totals(moved), r.totals(fresh)) {
		t.Error("the totals are those of the earlier point")
	}
}

// Each stratum is a shard. One that has been through bytes gives the same figures to the last digit, and they add up to the whole.
func TestShardsSurviveBytes(t *testing.T) {
	follow, beta := simulate(300, true), []float64{0.4, -0.7}
	var offset []float64
	for i := range follow.Len() {
		follow.Weight, offset = append(follow.Weight, float64(1+i%3)), append(offset, math.Sin(float64(i)))
	}
	whole := &Regression{RiskSets: NewRiskSets(follow.FollowUp), X: follow.X, Width: 2, Offset: offset}
	evaluate := func(r *Regression) []float64 {
		score := make([]float64, r.Width)
		logLik := r.Evaluate(r.NewPoint(), beta, score)
		return append(score, logLik)
	}
	sum := make([]float64, 3)
	for s := range int32(whole.Strata) {
		var rows []int32
		for i, stratum := range whole.Stratum {
			if stratum == s {
				rows = append(rows, int32(i))
			}
		}
		shard, received, wire := whole.Subset(whole.Pick(rows), rows), &Regression{}, &bytes.Buffer{}
		if err := errors.Join(gob.NewEncoder(wire).Encode(shard), gob.NewDecoder(wire).Decode(received)); err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(received, shard) || !slices.Equal(evaluate(received), evaluate(shard)) {
			t.Errorf("stratum %d gives %v after bytes, and %v before", s, evaluate(received), evaluate(shard))
		}
		floats.Add(sum, evaluate(received))
	}
	p := whole.NewPoint()
	logLik := whole.Evaluate(p, beta, nil)
	score, _, _ := whole.Derivatives(t.Context(), p, nil)
	if want := slices.Concat(score, []float64{logLik}); !floats.EqualApprox(sum, want, 1e-12) {
		t.Errorf("the shards add up to %v, want %v", sum, want)
	}
}

func TestThePilotIgnoresTheOrderOfTheRows(t *testing.T) {
	r, backward := simulate(5*pilotSize, true), []int32{}
	for i := range slices.Backward(r.Exit) {
		backward = append(backward, int32(i))
	}
	start, _ := r.pilot(t.Context())
	other, _ := r.Subset(r.Pick(backward), backward).pilot(t.Context())
	if start[0] == 0 || !floats.EqualApprox(start, other, 1e-9) {
		t.Errorf("the pilot gives %v, and %v for the rows in reverse", start, other)
	}
}
