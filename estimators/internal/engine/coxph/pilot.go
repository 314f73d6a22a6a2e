package coxph

import (
	"context"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/sample"
)

// pilotSize is the number of events, and of others, in the sample that starts a large fit.
const pilotSize = 40_000

// pilot gives a start: for large data the fit to a case-cohort sample, and otherwise zero.
// It also gives what that fit makes of the covariance for all the rows, or nil.
func (r *Regression) pilot(ctx context.Context) ([]float64, *mat.SymDense) {
	zero := make([]float64, r.Width)
	if r.Len() < 5*pilotSize || r.Width == 0 {
		return zero, nil
	}
	defer runtime.GC() // so that the fit takes over the memory of the keys and the sample
	keys := r.Keys()
	events, ofEvents := r.draw(keys, true, 1)
	others, ofOthers := r.draw(keys, false, ofEvents)
	people := slices.Concat(events, others)
	drawn := r.Subset(r.Pick(people), people)
	if drawn.Offset == nil {
		drawn.Offset = make([]float64, len(people))
	}
	for k := len(events); k < len(people); k++ {
		drawn.Offset[k] += math.Log(ofEvents / ofOthers)
	}
	if f, err := drawn.Maximise(ctx, zero, func() {}); err == nil && f.Converged {
		f.Covariance.ScaleSym(ofEvents, f.Covariance)
		return f.Beta, f.Covariance
	}
	return zero, nil
}

// approach takes Newton's steps with the pilot's covariance, which need only the score, while they are long and shrink quickly.
func (r *Regression) approach(f *Fit, covariance *mat.SymDense) {
	score, step := mat.NewVecDense(r.Width, nil), mat.NewVecDense(r.Width, nil)
	for limit := 1e3; limit > 1e-4; {
		r.Evaluate(f.Point, f.Beta, score.RawVector().Data)
		step.MulVec(covariance, score)
		distance := mat.Dot(step, score) / r.unit()
		if !(distance < limit) {
			return
		}
		floats.Add(f.Beta, step.RawVector().Data)
		limit = distance / 100
	}
}

// draw samples the rows with an event, or those without: at most pilotSize, and at most that share. It gives the share drawn.
//
// To sort every key would cost more than a step of the fit, so the sample is taken from the rows whose keys are multiples
// of some number. Where many rows have one key those are seldom a fair part, and all are sorted, which is then quick.
func (r *Regression) draw(keys sample.Keys, event bool, share float64) (drawn []int32, _ float64) {
	count := 0.0
	for _, has := range r.Event {
		if has == event {
			count++
		}
	}
	size := min(pilotSize, share*count)
	multiplesOf := func(power uint64) (rows []int32) {
		rows = make([]int32, 0, int(1.02*count)>>power)
		for i, key := range keys {
			if key&(1<<power-1) == 0 && r.Event[i] == event {
				rows = append(rows, int32(i))
			}
		}
		return rows
	}
	power := uint64(max(0, math.Log2(count/(2*pilotSize))))
	rows := multiplesOf(power)
	if math.Abs(float64(len(rows)<<power)-count) > count/100 {
		rows = multiplesOf(0)
	}
	for k, weight := range sample.Keys(frame.Pick(keys, rows)).Weights(nil, int(size)) {
		if weight > 0 {
			drawn = append(drawn, rows[k])
		}
	}
	return drawn, float64(len(drawn)) / count
}
