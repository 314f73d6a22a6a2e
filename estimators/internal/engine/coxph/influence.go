package coxph

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/riskset"
)

// HazardSandwich gives, at each event time, the sandwich variance Σ A² of its stratum's cumulative hazard for a known η.
// A cluster's influence is A(t) = ∫ dM/S, where M is the sum of its rows' weighted martingales and S the total risk
// (Spiekerman and Lin, JASA 1998).
//
// others may hold a row for each cluster, such as its influence on β. products then has Σ A·row for each time.
func (p *Point) HazardSandwich(cluster []int32, others *mat.Dense) (variances []float64, products [][]float64) {
	size, width := len(p.Time), 0
	if others != nil {
		_, width = others.Dims()
	}
	first, last := p.Spans()
	entering, leaving := riskset.Sort(first, size), riskset.Sort(last, size)
	variances, products = make([]float64, size), make([][]float64, size)
	// Between its rows' entries and exits, A falls by the cluster's risk times dq, where dq = dΛ/S.
	type influence struct {
		a, risk, q float64
		stratum    int
	}
	clusters := make([]influence, p.Len())
	for s := range p.Strata {
		var q, sumA2, sumARisk, sumRisk2 float64
		withA, withRisk := make([]float64, width), make([]float64, width)
		change := func(row int32, a, risk float64) {
			g := cluster[row]
			was := clusters[g]
			if was.stratum != s {
				was = influence{}
			}
			was.a -= was.risk * (q - was.q)
			clusters[g] = influence{was.a + a, was.risk + risk, q, s}
			sumA2 += a * (2*was.a + a)
			sumARisk += a*was.risk + risk*(was.a+a)
			sumRisk2 += risk * (2*was.risk + risk)
			if others != nil {
				floats.AddScaled(withA, a, others.RawRowView(int(g)))
				floats.AddScaled(withRisk, risk, others.RawRowView(int(g)))
			}
		}
		for k := int(p.First[s]); k < int(p.First[s+1]); k++ {
			for _, i := range entering.At(k) {
				if !p.isDominant(int(i)) { // its risk would swamp the sums, so it counts when it leaves
					change(i, 0, p.Risk[i])
				}
			}
			dq := p.at[k].squares[0]
			q += dq
			sumA2 += dq * (dq*sumRisk2 - 2*sumARisk)
			sumARisk -= dq * sumRisk2
			floats.AddScaled(withA, -dq, withRisk)
			for _, i := range leaving.At(k) {
				jump := 0.0
				if p.Event[i] {
					jump = p.weight(int(i)) * p.at[k].hazard / (float64(p.Events[k]) * p.eventWeight(k))
				}
				if !p.isDominant(int(i)) {
					change(i, jump, -p.Risk[i])
					continue
				}
				for _, at := range p.at[first[i] : k+1] {
					jump -= p.Risk[i] * at.squares[0]
				}
				change(i, jump, 0)
			}
			variances[k], products[k] = max(0, sumA2), slices.Clone(withA)
		}
	}
	return variances, products
}
