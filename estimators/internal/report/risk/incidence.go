package risk

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
)

// incidenceSteps divides the time over which a cumulative incidence is summed.
const incidenceSteps = 240

// allowingFor turns the risk R(t) from the event alone into its cumulative incidence
//
//	F(t) = ∫ S(u) dR(u),
//
// where S is the chance of escaping the other causes. That holds where the causes are independent given
// the covariates. The two likelihoods then share no parameter, so their estimates are independent too.
func allowingFor(others *fitting.NetRisk, own *inference.Estimates, net Func) (*inference.Estimates, Func) {
	n := len(own.X)
	joint := &inference.Estimates{X: slices.Concat(own.X, others.X), Level: own.Level, DF: own.DF}
	if own.Covariance != nil {
		joint.Covariance = mat.NewSymDense(len(joint.X), nil)
		joint.Covariance.CopySym(own.Covariance)
		joint.Covariance.SliceSym(n, len(joint.X)).(*mat.SymDense).CopySym(others.Covariance)
	}
	// The delta method moves one fit's estimates at a time, so one of the two risks is always that at the fit.
	var fittedFor int
	var steps, fittedRisks, fittedRivals []float64
	return joint, func(x []float64, people []fitting.Person, ages []float64) []float64 {
		if fittedFor != len(people) {
			fittedFor = len(people)
			steps = slices.Concat(report.Grid(people[0].Age, slices.Max(ages), incidenceSteps+1)[:incidenceSteps], ages)
			slices.Sort(steps)
			steps = slices.Compact(steps)
			fittedRisks, fittedRivals = net(own.X, people, steps), others.By(others.X, steps)
		}
		risks, rivals := fittedRisks, fittedRivals
		if !slices.Equal(x[:n], own.X) {
			risks = net(x[:n], people, steps)
		}
		if !slices.Equal(x[n:], others.X) {
			rivals = others.By(x[n:], steps)
		}
		sums := incidences(risks, rivals)
		picked := make([]float64, len(ages))
		for k, age := range ages {
			picked[k] = sums[sort.SearchFloat64s(steps, age)]
		}
		return picked
	}
}

// incidences sums S dR from two net risks at the same times. Within a step each hazard is taken as
// constant, so those who leave in it are shared out as the hazards are. The causes then never add up to over 1.
func incidences(risks, rivals []float64) []float64 {
	sums := make([]float64, len(risks))
	var sum, hazard, rivalHazard float64
	for k := range risks {
		next, nextRival := cumulativeHazard(risks[k]), cumulativeHazard(rivals[k])
		step, rivalStep := next-hazard, nextRival-rivalHazard
		leaving, _ := elementary.Exprel(-step - rivalStep) // (1 − e^(−h))/h
		sum += math.Exp(-hazard-rivalHazard) * step * leaving
		sums[k], hazard, rivalHazard = sum, next, nextRival
	}
	return sums
}

// cumulativeHazard is −log(1 − risk), kept finite where the risk rounds to 1.
func cumulativeHazard(risk float64) float64 { return -math.Log1p(-min(risk, 1-1e-16)) }
