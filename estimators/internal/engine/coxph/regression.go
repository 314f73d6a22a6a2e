package coxph

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/sample"
)

// Regression is follow-up with covariates: η = Offset + X·β. It is plain data, which no method changes.
// The partial likelihood is a sum over the strata, so a [Regression.Subset] of whole strata is a shard of it.
type Regression struct {
	*RiskSets
	// X has Width values a person, best centred and scaled.
	X     []float64
	Width int
	// Offset is nil for none.
	Offset []float64
}

// Row gives a person's covariates.
func (r *Regression) Row(i int) []float64 { return r.X[i*r.Width : (i+1)*r.Width] }

// partRows is how many rows make a part that is worth a core of its own.
const partRows = 50_000

// parts counts the parts into which n rows are divided. The data's size fixes it, so no sum depends on the cores.
func parts(n int) int { return min(1+n/partRows, 16) }

// inParts runs a task, which cannot fail, on each part of n rows.
func inParts(n int, task func(part, from, to int)) {
	count := parts(n)
	if count == 1 {
		task(0, 0, n)
		return
	}
	err := parallel.For(context.Background(), count, func(part int) error {
		task(part, part*n/count, (part+1)*n/count)
		return nil
	})
	if err != nil {
		panic(err) // the task panicked
	}
}

// Multiply writes X·β into v.
func (r *Regression) Multiply(v, beta []float64) {
	inParts(len(v), func(_, from, to int) { multiply(v[from:to], r.X[from*r.Width:], r.Width, beta) })
}

// multiply takes four rows at a time, whose sums do not wait for each other.
func multiply(v, x []float64, stride int, beta []float64) {
	for ; len(v) >= 4; v, x = v[4:], x[4*stride:] {
		x0, x1, x2, x3 := x[:len(beta)], x[stride:][:len(beta)], x[2*stride:][:len(beta)], x[3*stride:][:len(beta)]
		var s0, s1, s2, s3 float64
		for j, b := range beta {
			s0, s1, s2, s3 = s0+x0[j]*b, s1+x1[j]*b, s2+x2[j]*b, s3+x3[j]*b
		}
		v[0], v[1], v[2], v[3] = s0, s1, s2, s3
	}
	for i := range v {
		v[i] = 0
		for j, b := range beta {
			v[i] += x[i*stride+j] * b
		}
	}
}

// Predictor writes η into eta.
func (r *Regression) Predictor(eta, beta []float64) []float64 {
	r.Multiply(eta, beta)
	for i, offset := range r.Offset {
		eta[i] += offset
	}
	return eta
}

// Evaluate moves a point to β, and gives the log partial likelihood. It writes the gradient into score, unless that is nil.
func (r *Regression) Evaluate(p *Point, beta, score []float64) float64 {
	p.Move(r.Predictor(p.Risk, beta))
	if score != nil {
		r.score(p, score)
	}
	return p.LogLik
}

// Keys gives the keys by which the rows are sampled: their contents.
func (r *Regression) Keys() sample.Keys {
	// Adding this rounds a scaled covariate to 2⁻²⁰. Its last bits come from its mean, which depends on the order of the rows.
	const rounding = 3 << 31
	keys := make(sample.Keys, r.Len())
	inParts(len(keys), func(_, from, to int) {
		values := make([]float64, r.Width+5)
		for i := from; i < to; i++ {
			own := values[r.Width:]
			own[0], own[1], own[2], own[3] = r.Entry[i], r.Exit[i], r.weight(i), float64(r.Last[i]) // that tells the stratum and the event
			if r.Offset != nil {
				own[4] = r.Offset[i] + rounding
			}
			for j, x := range r.Row(i) {
				values[j] = x + rounding
			}
			keys[i] = sample.OfValues(0, values...)
		}
	})
	return keys
}

// Pick gives the follow-up of some of the people, who may be listed more than once.
func (f FollowUp) Pick(people []int32) FollowUp {
	f.FollowUp, f.Stratum = f.FollowUp.Pick(people), frame.Pick(f.Stratum, people)
	f.Weight = frame.Pick(f.Weight, people)
	return f
}

// Subset gives the regression of some of the people, with that follow-up.
func (r *Regression) Subset(f FollowUp, people []int32) *Regression {
	x := make([]float64, 0, len(people)*r.Width)
	for _, i := range people {
		x = append(x, r.Row(int(i))...)
	}
	return &Regression{RiskSets: NewRiskSets(f), X: x, Width: r.Width, Offset: frame.Pick(r.Offset, people)}
}

// Holding gives the regression in which some coefficients, by place, are held at values, and so are part of the offset.
func (r *Regression) Holding(held map[int]float64) *Regression {
	rest := &Regression{RiskSets: r.RiskSets, Width: r.Width - len(held), Offset: r.Offset}
	beta := make([]float64, r.Width)
	for j, value := range held {
		beta[j] = value
	}
	if floats.Norm(beta, 1) > 0 {
		rest.Offset = r.Predictor(make([]float64, r.Len()), beta)
	}
	kept := r.notHeld(held)
	rest.X = make([]float64, 0, r.Len()*rest.Width)
	for i := range r.Len() {
		row := r.Row(i)
		for _, j := range kept {
			rest.X = append(rest.X, row[j])
		}
	}
	return rest
}
