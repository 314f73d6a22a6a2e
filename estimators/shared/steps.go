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

// A fitted nonparametric baseline Λ has a jump at every event time, too many to give each an error. So
// its uncertainty is carried by the errors of log Λ at a few knots in each stratum, between which
// an error is interpolated. The knots' errors follow the parameters in the estimates, with value 0.
// Past mostKnotStrata there are no knots, and so no intervals.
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
	state := steps{"centre": h.Mean}
	mostStored := max(report.MostSteps, 1000/h.strata())
	var knots []int
	for s := range h.strata() {
		from, to := h.First[s]+1, h.First[s+1]
		times, cumulative := h.Times[from-s-1:to-s-1], h.cumulative[from:to]
		kept := report.Thin(times, cumulative, report.OfHazard, mostStored)
		state[key("times", s)], state[key("cumulative", s)] = frame.Pick(times, kept), frame.Pick(cumulative, kept)
		if to == from || h.strata() > mostKnotStrata {
			continue
		}
		for _, slot := range knotsAmong(from, to) {
			knots = append(knots, slot)
			state[key("knots", s)] = append(state[key("knots", s)], math.Log(h.cumulative[slot]))
		}
	}
	if fit.Covariance == nil || knots == nil || fit.Weighted { // under weights, the jumps' information would claim too much
		return state
	}
	if covariance := h.knotCovariance(fit, knots); covariance != nil {
		state["covariance"] = covariance
	}
	return state
}

// knotsAmong picks slots evenly in the log of the number of event times, since the error of log Λ changes fastest at the start.
func knotsAmong(from, to int) (slots []int) {
	for k := range knotsPerStratum {
		count := math.Pow(float64(to-from), float64(k)/(knotsPerStratum-1))
		slots = append(slots, from-1+int(math.Round(count)))
	}
	return slices.Compact(slots)
}

// knotCovariance gives the covariance of the parameters θ and of log Λ at the knots, or nil:
//
//	[ Σ    ΣGᵀ      ]
//	[ GΣ   V + GΣGᵀ ]
//
// Σ is that of θ, G = ∂ log Λ/∂θ, and V is that of log Λ at a known θ. V is the inverse of the jumps' information,
// so a column of it is how the knots move when a small multiple of one of them is added to the log-likelihood.
func (h *heights) knotCovariance(fit *likelihood.Fit, knots []int) []float64 {
	const nudge = 1e-3
	p, n := len(fit.X), len(fit.X)+len(knots)
	fitted, solved, converged := slices.Clone(h.cumulative), slices.Clone(h.logs), true
	// difference solves for the jumps again, and writes each knot's change per unit into a column.
	difference := func(theta []float64, change float64, into *mat.Dense, column int) {
		copy(h.logs, solved)
		converged = h.solve(theta) && converged
		for k, slot := range knots {
			into.Set(p+k, column, math.Log(h.cumulative[slot]/fitted[slot])/change)
		}
	}
	slopes := mat.NewDense(n, p, nil) // the identity over G
	for j := range p {
		slopes.Set(j, j, 1)
		if change := -nudge * min(math.Sqrt(fit.Covariance.At(j, j)), 1); change != 0 {
			theta := slices.Clone(fit.X)
			theta[j] += change
			difference(theta, change, slopes, j)
		}
	}
	joint := mat.NewDense(n, n, nil)
	for k, slot := range knots {
		h.reward, h.rewarded = nudge/fitted[slot], slot
		difference(fit.X, nudge, joint, p+k)
	}
	var fromParameters mat.Dense
	fromParameters.Product(slopes, fit.Covariance, slopes.T())
	joint.Add(joint, &fromParameters)
	if data := joint.RawMatrix().Data; converged && !floats.HasNaN(data) {
		return data
	}
	return nil
}

// extend adds the knots' errors to the parameters' estimates. It gives nil if the state is damaged.
func (st steps) extend(e *inference.Estimates, coefficients, strata int) *inference.Estimates {
	n := len(e.X)
	for s := range strata {
		if len(st[key("times", s)]) != len(st[key("cumulative", s)]) {
			return nil
		}
		n += len(st[key("knots", s)])
	}
	if len(st["centre"]) != coefficients {
		return nil
	}
	extended := &inference.Estimates{X: make([]float64, n), Level: e.Level, DF: e.DF, Basis: e.Basis}
	copy(extended.X, e.X)
	if len(st["covariance"]) == n*n {
		extended.Covariance = mat.NewSymDense(n, st["covariance"])
	}
	return extended
}

// stepCurve is one stratum's Λ, with an error in log Λ at each knot.
type stepCurve struct{ times, cumulative, knots, errors []float64 }

func (c *stepCurve) at(t float64) float64 {
	k := frame.UpTo(c.times, t) - 1
	if k < 0 {
		return 0
	}
	if len(c.knots) == 0 {
		return c.cumulative[k]
	}
	log := math.Log(c.cumulative[k])
	above := min(sort.SearchFloat64s(c.knots, log), len(c.knots)-1)
	shift := c.errors[above]
	if above > 0 {
		share := (c.knots[above] - log) / (c.knots[above] - c.knots[above-1])
		shift += share * (c.errors[above-1] - c.errors[above])
	}
	return math.Exp(log + shift)
}

// clock gives Λ(t) at the covariates "centre", at extended estimates whose knots' errors start at x[first].
func (st steps) clock(x []float64, first, strata int) levy.Clock {
	curves := make([]stepCurve, strata)
	for s := range curves {
		knots := st[key("knots", s)]
		curves[s] = stepCurve{st[key("times", s)], st[key("cumulative", s)], knots, x[first : first+len(knots)]}
		first += len(knots)
	}
	return func(s int, t float64) float64 { return curves[s].at(t) }
}
