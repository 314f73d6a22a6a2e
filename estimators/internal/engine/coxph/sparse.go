package coxph

import (
	"context"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
)

// bandColumns is how many columns of the information are found together.
const bandColumns = 16

// sparseDerivatives is denseDerivatives for covariates z that are mostly 0, in time that grows with the number
// of coefficients and not with its square. Neither derivative changes when a constant is added to a covariate.
// The means are dense, so their products are summed by rows: Σ mean(z)·mean(z)ᵀ = Σ Risk·z·(∫ mean(z)·dΛ)ᵀ.
func (r *Regression) sparseDerivatives(ctx context.Context, p *weighted) (score, lower []float64, err error) {
	width := r.Width
	score, lower = make([]float64, width), make([]float64, width*width)
	for i := range r.Len() {
		expected := p.Risk[i] * p.hazard.over(i)
		residual := r.weight(i)*p.events[p.Last[i]] - expected
		columns, values := p.rows.Row(i)
		for a, j := range columns {
			score[j] += residual * values[a]
		}
		p.rows.AddSquare(lower, width, i, expected)
	}
	err = parallel.Workers(ctx, (width+bandColumns-1)/bandColumns, func() func(int) error {
		integrals := make([]float64, len(p.sum)*bandColumns)
		return func(band int) error {
			first := band * bandColumns
			r.integrateMeans(p, first, integrals)
			r.subtractMeans(p, first, integrals, lower)
			return nil
		}
	})
	return score, lower, err
}

// integrateMeans writes, by slot, the running totals of weight·mean(z)·dΛ for the band of columns from first.
func (r *Regression) integrateMeans(p *weighted, first int, sums []float64) {
	clear(sums)
	for i, slot := range p.Last {
		columns, values := p.rows.Row(i)
		for a, j := range columns {
			if b := int(j) - first; b >= 0 && b < bandColumns {
				sums[int(slot)*bandColumns+b] += p.Risk[i] * values[a]
				sums[int(p.Before[i])*bandColumns+b] -= p.Risk[i] * values[a]
			}
		}
	}
	p.gather(sums, bandColumns)
	clear(sums[:bandColumns]) // slot 0 is the start of a run
	var reached [bandColumns]float64
	for k := 1; k < len(p.Time); k++ {
		if p.StartsRun[k] {
			clear(reached[:])
		}
		s, w := p.at[k].squares, p.events[2*k+1]
		all, events := (*[bandColumns]float64)(sums[2*k*bandColumns:]), (*[bandColumns]float64)(sums[(2*k+1)*bandColumns:])
		for b := range reached {
			reached[b] += w * (s[0]*all[b] - s[1]*events[b])
			all[b], events[b] = reached[b], reached[b]-w*(s[1]*all[b]-s[2]*events[b])
		}
	}
}

// subtractMeans takes Σ Risk·z·(∫ mean(z)·dΛ)ᵀ from that band of the information.
func (r *Regression) subtractMeans(p *weighted, first int, integrals, lower []float64) {
	size := min(bandColumns, r.Width-first)
	for i, slot := range p.Last {
		columns, values := p.rows.Row(i)
		for a := len(columns) - 1; a >= 0 && int(columns[a]) >= first; a-- {
			row, weight := lower[int(columns[a])*r.Width+first:][:size], p.Risk[i]*values[a]
			end, start := integrals[int(slot)*bandColumns:][:size], integrals[int(p.Before[i])*bandColumns:][:size]
			for b := range row {
				row[b] -= weight * (end[b] - start[b])
			}
		}
	}
}
