package coxph

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/sparse"
)

// weighted is a point at which the terms of each event time are multiplied by a weight.
type weighted struct {
	*Point
	// events holds, by slot, the weight of an event there, and hazard is the weighted cumulative hazard.
	events []float64
	hazard integral
}

func (p *Point) weighted(weight []float64) *weighted {
	events, steps := make([]float64, len(p.sum)), make([]float64, len(p.sum))
	for k := 1; k < len(p.Time); k++ {
		w := 1.0
		if weight != nil {
			w = weight[k]
		}
		events[2*k+1], steps[2*k], steps[2*k+1] = w, w*p.at[k].hazard, w*(p.at[k].hazard-p.at[k].lost)
	}
	return &weighted{p, events, p.integralOf(steps)}
}

// Derivatives gives the score and the information for β at a point, with the
// terms of each event time multiplied by its weight, or by 1 if that is nil.
// There must be a covariate. The information is Σ expected·x·xᵀ over the rows, less Σ mean(x)·mean(x)ᵀ over the events.
func (r *Regression) Derivatives(ctx context.Context, p *Point, weight []float64) ([]float64, *mat.SymDense, error) {
	if p.rowsOf != r {
		p.rows, _ = sparse.ShiftedRows(r.X, make([]float64, r.Width))
		p.rowsOf = r
	}
	derivatives := r.denseDerivatives
	if p.rows != nil && len(p.dominant) == 0 {
		derivatives = r.sparseDerivatives
	}
	score, lower, err := derivatives(ctx, p.weighted(weight))
	if err != nil {
		return nil, nil, err
	}
	information := mat.NewSymDense(r.Width, nil)
	for j := range r.Width {
		for k := range j + 1 {
			information.SetSym(j, k, lower[j*r.Width+k])
		}
	}
	return score, information, nil
}

// denseDerivatives gives the score, and the information's lower triangle by rows.
func (r *Regression) denseDerivatives(ctx context.Context, p *weighted) (score, lower []float64, err error) {
	n, size, count := r.Len(), r.Width*r.Width, parts(r.Len())
	sums := make([][]float64, count+1)
	err = parallel.For(ctx, count+1, func(part int) error {
		sums[part] = make([]float64, size+r.Width)
		if part == 0 {
			r.meanProducts(p, sums[0][:size])
		} else {
			r.ownProducts(p, (part-1)*n/count, part*n/count, sums[part][size:], sums[part][:size])
		}
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	for _, own := range sums[1:] {
		floats.Add(sums[0], own)
	}
	return sums[0][size:], sums[0][:size], nil
}

// ownProducts adds some rows' score, and their Σ expected·x·xᵀ.
func (r *Regression) ownProducts(p *weighted, from, to int, score, lower []float64) {
	plain, byExpected := sparse.NewBlock(r.Width), sparse.NewBlock(r.Width)
	var expected, residual [sparse.BlockRows]float64
	for ; from < to; from += sparse.BlockRows {
		size := min(sparse.BlockRows, to-from)
		for b := range expected[:size] {
			i := from + b
			expected[b] = p.Risk[i] * (p.hazard.totals[p.Last[i]] - p.hazard.totals[p.Before[i]])
			if len(p.dominant) > 0 {
				expected[b] = p.Risk[i] * p.hazard.over(i)
			}
			residual[b] = r.weight(i)*p.events[p.Last[i]] - expected[b]
		}
		for j := range plain {
			score[j] += takeColumn(&plain[j], &byExpected[j], r.X[from*r.Width+j:], r.Width, expected[:size], &residual)
		}
		sparse.AddProducts(lower, byExpected, plain, size)
	}
}

// takeColumn copies a column of x, plain and times the weights. It gives the column's product with the residuals.
func takeColumn(plain, scaled *[sparse.BlockRows]float64, x []float64, stride int, weights []float64,
	residual *[sparse.BlockRows]float64,
) (sum float64) {
	for b := range plain[:len(weights)] {
		value := x[b*stride]
		plain[b], scaled[b] = value, weights[b]*value
		sum += residual[b] * value
	}
	return sum
}

// totals gives, by slot, Σ Risk·x over each risk set and over its events. They must not be changed.
func (r *Regression) totals(p *Point) []float64 {
	if p.totalsOf == r {
		return p.totals
	}
	width := r.Width
	totals := make([]float64, len(p.sum)*width)
	add := func(slot int32, x []float64, risk float64) {
		total := totals[int(slot)*width:][:len(x)]
		for j := range x {
			total[j] += risk * x[j]
		}
	}
	for i, slot := range p.Last {
		if p.Before[i] > 0 {
			if p.isDominant(i) {
				continue
			}
			add(p.Before[i], r.Row(i), -p.Risk[i])
		}
		add(slot, r.Row(i), p.Risk[i])
	}
	p.gather(totals, width)
	p.addDominant(totals, width, r.Row)
	if len(totals) < r.Len() { // little to keep, and much work to find again
		p.totals, p.totalsOf = totals, r
	}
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

// meanProducts adds −Σ weight·mean(x)·mean(x)ᵀ over the events.
func (r *Regression) meanProducts(p *weighted, lower []float64) {
	width, totals := r.Width, r.totals(p.Point)
	plain, scaled := sparse.NewBlock(width), sparse.NewBlock(width)
	const times = sparse.BlockRows / 2
	for from := 1; from < len(p.Time); from += times {
		size := min(times, len(p.Time)-from)
		for b := range size {
			k := from + b
			s, w, pair := &p.at[k].squares, p.events[2*k+1], totals[2*k*width:]
			for j := range plain {
				all, events := pair[j], pair[width+j]
				plain[j][2*b], plain[j][2*b+1] = all, events
				scaled[j][2*b], scaled[j][2*b+1] = w*(s[1]*events-s[0]*all), w*(s[1]*all-s[2]*events)
			}
		}
		sparse.AddProducts(lower, scaled, plain, 2*size)
	}
}
