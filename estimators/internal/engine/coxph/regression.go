package coxph

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/sparse"
)

// Regression is follow-up with covariates: η = Offset + X·β.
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

// Multiply writes X·β into v.
func (r *Regression) Multiply(v, beta []float64) {
	for i := range v {
		sum := 0.0
		for j, x := range r.X[i*r.Width:][:len(beta)] {
			sum += x * beta[j]
		}
		v[i] = sum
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
	kept := indices(r.Width, func(j int) bool { _, isHeld := held[j]; return !isHeld })
	rest.X = make([]float64, 0, r.Len()*rest.Width)
	for i := range r.Len() {
		row := r.Row(i)
		for _, j := range kept {
			rest.X = append(rest.X, row[j])
		}
	}
	return rest
}

// Derivatives gives the score and the information for β at a point, with the
// terms of each event time multiplied by its weight, or by 1 if that is nil.
// There must be a covariate.
func (r *Regression) Derivatives(ctx context.Context, p *Point, weight []float64) ([]float64, *mat.SymDense, error) {
	width := r.Width
	// By slot: the weighted events and the weighted cumulative hazard.
	events, hazard := make([]float64, len(p.sum)), make([]float64, len(p.sum))
	for k := 1; k < len(p.Time); k++ {
		w := 1.0
		if weight != nil {
			w = weight[k]
		}
		events[2*k+1], hazard[2*k], hazard[2*k+1] = w, w*p.at[k].hazard, w*(p.at[k].hazard-p.at[k].lost)
	}
	cumulative := p.integralOf(hazard)
	// The parts are fixed by the data's size, so the sums do not depend on the cores.
	parts := min(1+r.Len()/50_000, 16)
	sums := make([][]float64, parts+1)
	err := parallel.For(ctx, parts+1, func(part int) error {
		if part == 0 {
			sums[0] = r.meanProducts(p, events)
		} else {
			sums[part] = r.ownProducts(p, events, &cumulative, (part-1)*r.Len()/parts, part*r.Len()/parts)
		}
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	score, information := make([]float64, width), mat.NewSymDense(width, nil)
	for _, own := range sums[1:] {
		for at := range width * width {
			sums[0][at] -= own[at]
		}
		for j := range score {
			score[j] += own[width*width+j]
		}
	}
	for j := range width {
		for k := range j + 1 {
			information.SetSym(j, k, sums[0][j*width+k])
		}
	}
	return score, information, nil
}

// ownProducts gives −Σ expected·x·xᵀ over some people, followed by their score.
func (r *Regression) ownProducts(p *Point, events []float64, hazard *integral, from, to int) []float64 {
	const batch = 128
	width := r.Width
	sums, weighted := make([]float64, width*(width+1)), make([]float64, batch*width)
	score := sums[width*width:]
	for ; from < to; from += batch {
		size := min(batch, to-from)
		for b := range size {
			i := from + b
			expected := p.Risk[i] * (hazard.totals[p.last[i]] - hazard.totals[p.before[i]])
			if len(p.dominant) > 0 {
				expected = p.Risk[i] * hazard.over(i)
			}
			residual, row := r.weight(i)*events[p.last[i]]-expected, weighted[b*width:][:len(score)]
			for j, x := range r.X[i*width:][:len(score)] {
				row[j] = expected * x
				score[j] += residual * x
			}
		}
		sparse.SubtractProducts(sums, weighted[:size*width], r.X[from*width:], width)
	}
	return sums
}

// totals gives, by slot, Σ Risk·x over each risk set and over its events.
func (r *Regression) totals(p *Point) []float64 {
	width := r.Width
	totals := make([]float64, len(p.sum)*width)
	add := func(slot int32, x []float64, risk float64) {
		total := totals[int(slot)*width:][:len(x)]
		for j := range x {
			total[j] += risk * x[j]
		}
	}
	for i, slot := range p.last {
		if p.before[i] > 0 {
			if p.isDominant(i) {
				continue
			}
			add(p.before[i], r.Row(i), -p.Risk[i])
		}
		add(slot, r.Row(i), p.Risk[i])
	}
	p.gather(totals, width)
	p.addDominant(totals, width, r.Row)
	return totals
}

// MeanHazards gives ∫ mean(x)·dΛ up to each event time from its stratum's
// start, Width values a time. It is minus the slope of the cumulative hazard in β.
func (r *Regression) MeanHazards(p *Point) []float64 {
	width, totals := r.Width, r.totals(p)
	integrals := make([]float64, len(p.Time)*width)
	for s := range p.Strata {
		running := make([]float64, width)
		for k := int(p.First[s]); k < int(p.First[s+1]); k++ {
			for j := range running {
				running[j] += p.at[k].squares[0]*totals[2*k*width+j] - p.at[k].squares[1]*totals[(2*k+1)*width+j]
			}
			copy(integrals[k*width:], running)
		}
	}
	return integrals
}

// meanProducts gives −Σ weight·mean(x)·mean(x)ᵀ over the events.
func (r *Regression) meanProducts(p *Point, events []float64) []float64 {
	width, totals := r.Width, r.totals(p)
	sums, weighted := make([]float64, width*width), make([]float64, 4*width)
	for from := 1; from < len(p.Time); from += 2 {
		times := min(2, len(p.Time)-from)
		for b := range times {
			k := from + b
			s, w, pair, row := &p.at[k].squares, events[2*k+1], totals[2*k*width:], weighted[2*b*width:]
			for j := range width {
				row[j], row[width+j] = w*(s[0]*pair[j]-s[1]*pair[width+j]), w*(s[2]*pair[width+j]-s[1]*pair[j])
			}
		}
		sparse.SubtractProducts(sums, weighted[:2*times*width], totals[2*from*width:], width)
	}
	return sums
}
