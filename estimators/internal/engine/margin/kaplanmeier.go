package margin

import (
	"math"
	"slices"
	"sort"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// Steps is a Kaplan-Meier curve, as −log S.
type Steps struct {
	// exits has the value at each person's exit. A death takes the midpoint of its step in S.
	exits []float64
	// The curve at any other time runs straight between these knots.
	times, values []float64
}

func (s *Steps) at(t Time) float64 {
	if t.Person > 0 && s.exits != nil {
		return s.exits[t.Person-1]
	}
	k := sort.SearchFloat64s(s.times, t.T)
	switch k {
	case 0:
		return 0
	case len(s.times):
		return s.values[k-1]
	}
	return s.values[k-1] + (s.values[k]-s.values[k-1])*(t.T-s.times[k-1])/(s.times[k]-s.times[k-1])
}

// Estimator gives the Kaplan-Meier curve of some people, all followed from 0, under any weights.
type Estimator struct {
	// followUp is that of the people alone, and cluster has one value for everyone.
	followUp        frame.FollowUp
	times           []float64
	cluster, people []int32
}

// NewEstimator takes everyone's follow-up and cluster, and the people whose curve it is.
func NewEstimator(everyone frame.FollowUp, cluster, people []int32) *Estimator {
	own := everyone.Pick(people)
	return &Estimator{own, own.EventTimes(), cluster, people}
}

// Steps gives the curve. weights is nil, or has one value a cluster.
func (e *Estimator) Steps(weights []float64) *Steps {
	var weight func(i int) float64
	if weights != nil {
		weight = func(i int) float64 { return weights[e.cluster[e.people[i]]] }
	}
	curve := nonparametric.KaplanMeier(e.followUp, e.times, weight)
	midpoint := func(k int) float64 { return -math.Log((curve.After(k) + curve.After(k+1)) / 2) }
	s := &Steps{exits: make([]float64, len(e.cluster)), times: []float64{0}, values: []float64{0}}
	for i, person := range e.people {
		if passed := frame.UpTo(e.times, e.followUp.Exit[i]); e.followUp.Event[i] {
			s.exits[person] = midpoint(passed - 1)
		} else {
			s.exits[person] = -math.Log(curve.After(passed))
		}
	}
	if weights != nil {
		return s
	}
	for k, t := range e.times {
		if t > 0 {
			s.times, s.values = append(s.times, t), append(s.values, midpoint(k))
		}
	}
	if _, last := e.followUp.Span(); last > s.times[len(s.times)-1] {
		s.times, s.values = append(s.times, last), append(s.values, -math.Log(curve.After(len(e.times))))
	}
	s.times, s.values = thin(s.times), thin(s.values)
	return s
}

func thin(values []float64) []float64 {
	const mostKnots = report.MostSteps
	if len(values) <= mostKnots {
		return values
	}
	kept := make([]float64, mostKnots)
	for i := range kept {
		// The knots crowd towards both ends, where the events are sparse.
		share := (1 - math.Cos(math.Pi*float64(i)/(mostKnots-1))) / 2
		kept[i] = values[i+int(math.Round(share*float64(len(values)-mostKnots)))]
	}
	return kept
}

// IsKaplanMeier says that the margin has no formula.
func (m *Margin) IsKaplanMeier() bool { return m.baseline == nil }

// Store puts a Kaplan-Meier margin's curve, or a spline's knots, into a calculator's state.
func (m *Margin) Store(state map[string][]float64, suffix string) {
	m.baseline.Store(state)
	if m.Steps != nil {
		state["margin.time"+suffix], state["margin.hazard"+suffix] = m.Steps.times, m.Steps.values
	}
}

// Load is the reverse of [Margin.Store].
func (m *Margin) Load(state map[string][]float64, suffix string) error {
	if m.baseline != nil {
		return nil
	}
	m.Steps = &Steps{times: state["margin.time"+suffix], values: state["margin.hazard"+suffix]}
	if n := len(m.Steps.times); n < 2 || len(m.Steps.values) != n || !slices.IsSorted(m.Steps.times) {
		return refuse.Damaged("its Kaplan-Meier curve")
	}
	return nil
}

// With gives a copy of a Kaplan-Meier margin that has another curve.
func (m Margin) With(steps *Steps) *Margin {
	m.Steps = steps
	return &m
}
