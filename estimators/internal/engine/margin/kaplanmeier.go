package margin

import (
	"math"
	"slices"
	"sort"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/riskset"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// Steps is a Kaplan-Meier curve, as −log S. It runs straight between its knots.
type Steps struct{ Times, Values []float64 }

func (s *Steps) at(t Time) float64 {
	if t.OnCurve {
		return t.T
	}
	k := sort.SearchFloat64s(s.Times, t.T)
	switch k {
	case 0:
		return 0
	case len(s.Times):
		return s.Values[k-1]
	}
	return s.Values[k-1] + (s.Values[k]-s.Values[k-1])*(t.T-s.Times[k-1])/(s.Times[k]-s.Times[k-1])
}

// Estimator gives the Kaplan-Meier curve of some people, all followed from 0, under any weights.
// A death takes the midpoint of its step in S, so that the last one too has a finite −log S.
type Estimator struct {
	people []int32
	// These are of the people alone.
	followUp frame.FollowUp
	sets     riskset.Sets
}

// NewEstimator takes everyone's follow-up, and the people whose curve it is.
func NewEstimator(everyone frame.FollowUp, people []int32) *Estimator {
	own := everyone.Pick(people)
	return &Estimator{people, own, riskset.New(own, nil, 1)}
}

// curve gives the product-limit estimate. All are at risk from 0, so a risk set is those who leave then or later.
func (e *Estimator) curve(weight func(person int32) float64) *nonparametric.Curve {
	events, atRisk := make([]float64, len(e.sets.Time)), make([]float64, len(e.sets.Time))
	for i, person := range e.people {
		if last := e.sets.To[i] - 1; last >= 0 {
			atRisk[last] += weight(person)
			if e.followUp.Event[i] {
				events[last] += weight(person)
			}
		}
	}
	for k := len(atRisk) - 1; k > 0; k-- {
		atRisk[k-1] += atRisk[k]
	}
	return &nonparametric.Curve{Time: e.sets.Time, Survival: nonparametric.ProductLimit(events, atRisk)}
}

func once(int32) float64 { return 1 }

// midpoint gives −log S halfway down the k-th step.
func midpoint(curve *nonparametric.Curve, k int) float64 {
	return -math.Log((curve.After(k) + curve.After(k+1)) / 2)
}

// AtExits sets −log S at the exit of each of the people who has a weight.
// exits and cluster have one value for everyone,
// and weights is nil or has one a cluster.
func (e *Estimator) AtExits(exits, weights []float64, cluster []int32) {
	weight := once
	if weights != nil {
		weight = func(person int32) float64 { return weights[cluster[person]] }
	}
	curve := e.curve(weight)
	for i, person := range e.people {
		switch passed := int(e.sets.To[i]); {
		case weight(person) == 0:
		case e.followUp.Event[i]:
			exits[person] = midpoint(curve, passed-1)
		default:
			exits[person] = -math.Log(curve.After(passed))
		}
	}
}

// Steps gives the curve under no weights, from 0 to the last exit.
func (e *Estimator) Steps() *Steps {
	curve := e.curve(once)
	times, values := []float64{0}, []float64{0}
	for k, t := range curve.Time {
		if t > 0 {
			times, values = append(times, t), append(values, midpoint(curve, k))
		}
	}
	if _, last := e.followUp.Span(); last > times[len(times)-1] {
		times, values = append(times, last), append(values, -math.Log(curve.After(len(curve.Time))))
	}
	if len(times) > report.MostSteps {
		kept := report.Corners(times, values, report.MostSteps)
		times, values = frame.Pick(times, kept), frame.Pick(values, kept)
	}
	return &Steps{times, values}
}

// IsKaplanMeier says that the margin has no formula.
func (m *Margin) IsKaplanMeier() bool { return m.Baseline == nil }

// Store puts a Kaplan-Meier margin's curve, or a spline's knots, into a calculator's state.
func (m *Margin) Store(state map[string][]float64, suffix string) {
	m.Baseline.Store(state)
	if m.Steps != nil {
		state["margin.time"+suffix], state["margin.hazard"+suffix] = m.Steps.Times, m.Steps.Values
	}
}

// Load is the reverse of [Margin.Store].
func (m *Margin) Load(state map[string][]float64, suffix string) error {
	if m.Baseline != nil {
		return nil
	}
	m.Steps = &Steps{Times: state["margin.time"+suffix], Values: state["margin.hazard"+suffix]}
	if n := len(m.Steps.Times); n < 2 || len(m.Steps.Values) != n || !slices.IsSorted(m.Steps.Times) {
		return refuse.Damaged("its Kaplan-Meier curve")
	}
	return nil
}
