package shared

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
)

// The uncertainty of a fitted nonparametric baseline is carried by the errors
// of log Λ at a few knots in each stratum, which follow the parameters in the
// estimates. Past mostKnotStrata there are no knots, and so no intervals.
const (
	knotsPerStratum = 8
	mostKnotStrata  = 12
)

// steps is a fitted nonparametric baseline, in the form that a result's calculator stores:
// "centre" holds the covariates that it is for, and "covariance" that of the parameters and
// all the knots. Stratum s has "times.s", "cumulative.s" and "knots.s", which holds log Λ at its knots.
type steps map[string][]float64

func key(name string, stratum int) string { return fmt.Sprint(name, ".", stratum) }

func (h *heights) steps(fit *likelihood.Fit) steps {
	state := steps{"centre": h.Design.Mean}
	var knots []int
	for s := range h.strata.Len() {
		from, to := h.first[s]+1, h.first[s+1]
		state[key("times", s)] = report.Thin(h.times[from:to])
		state[key("cumulative", s)] = slices.Clone(report.Thin(h.cumulative[from:to]))
		for k := 0; k < knotsPerStratum && to > from && h.strata.Len() <= mostKnotStrata; k++ {
			slot := from - 1 + int(math.Round(math.Pow(float64(to-from), float64(k)/(knotsPerStratum-1))))
			if !slices.Contains(knots, slot) {
				knots, state[key("knots", s)] = append(knots, slot), append(state[key("knots", s)], math.Log(h.cumulative[slot]))
			}
		}
	}
	if fit.Covariance != nil && knots != nil {
		if covariance := h.knotCovariance(fit, knots); covariance != nil {
			state["covariance"] = covariance
		}
	}
	return state
}

// knotCovariance gives the covariance of the parameters and the knots: V + GΣGᵀ for the
// knots, where G is how they follow the parameters. A column of V, their covariance at
// known parameters, is how they move when the likelihood rewards one of them a little.
func (h *heights) knotCovariance(fit *likelihood.Fit, knots []int) []float64 {
	p, n := len(fit.X), len(fit.X)+len(knots)
	base, solved, sound := slices.Clone(h.cumulative), slices.Clone(h.logs), true
	response := func(x []float64, size float64, into *mat.Dense, column int) {
		copy(h.logs, solved)
		sound = h.solve(x) && sound
		for k, slot := range knots {
			into.Set(p+k, column, math.Log(h.cumulative[slot]/base[slot])/size)
		}
	}
	follow, joint := mat.NewDense(n, p, nil), mat.NewDense(n, n, nil)
	for j := range p {
		if size := min(1e-3*math.Sqrt(fit.Covariance.At(j, j)), 1e-3); size > 0 {
			x := slices.Clone(fit.X)
			x[j] -= size
			response(x, -size, follow, j)
		}
		follow.Set(j, j, 1)
	}
	for k, slot := range knots {
		const size = 1e-3
		h.reward, h.rewarded = size/base[slot], slot
		response(fit.X, size, joint, p+k)
	}
	var carried mat.Dense
	carried.Product(follow, fit.Covariance, follow.T())
	joint.Add(joint, &carried)
	if data := joint.RawMatrix().Data; sound && !floats.HasNaN(data) {
		return data
	}
	return nil
}

// extend adds the knots to the parameters' estimates. It gives nil if the state is damaged.
func (st steps) extend(e *inference.Estimates, coefficients, strata int) *inference.Estimates {
	n := len(e.X)
	for s := range strata {
		if n += len(st[key("knots", s)]); len(st[key("times", s)]) != len(st[key("cumulative", s)]) {
			return nil
		}
	}
	if len(st["centre"]) != coefficients {
		return nil
	}
	extended := &inference.Estimates{X: make([]float64, n), Level: e.Level}
	if copy(extended.X, e.X); len(st["covariance"]) == n*n {
		extended.Covariance = mat.NewSymDense(n, st["covariance"])
	}
	return extended
}

// clock gives Λ(t) at the covariates "centre", at extended estimates whose knots start at x[first].
func (st steps) clock(x []float64, first, strata int) levy.Clock {
	type stratum struct{ times, cumulative, knots, errors []float64 }
	all := make([]stratum, strata)
	for s := range all {
		knots := st[key("knots", s)]
		all[s] = stratum{st[key("times", s)], st[key("cumulative", s)], knots, x[first : first+len(knots)]}
		first += len(knots)
	}
	return func(s int, t float64) float64 {
		own := &all[s]
		k := frame.UpTo(own.times, t) - 1
		if k < 0 {
			return 0
		}
		if len(own.knots) == 0 {
			return own.cumulative[k]
		}
		log := math.Log(own.cumulative[k])
		above := min(sort.SearchFloat64s(own.knots, log), len(own.knots)-1)
		shift := own.errors[above]
		if above > 0 {
			shift += (own.errors[above-1] - shift) * (own.knots[above] - log) / (own.knots[above] - own.knots[above-1])
		}
		return math.Exp(log + shift)
	}
}
