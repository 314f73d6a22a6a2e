package margin

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/kinfrail/kinfrail/internal/refuse"
)

// mostKnots bounds the curve that a result stores.
const mostKnots = 400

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
	exit    []float64
	event   []bool
	cluster []int32
	order   []int32
}

// NewEstimator takes slices with one value for everyone, and the people whose curve it is.
func NewEstimator(exit []float64, event []bool, cluster, people []int32) *Estimator {
	order := slices.Clone(people)
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(exit[a], exit[b]), cmp.Compare(a, b)) })
	return &Estimator{exit, event, cluster, order}
}

// Steps gives the curve. weights is nil, or has one value a cluster.
func (e *Estimator) Steps(weights []float64) *Steps {
	weight := func(person int32) float64 {
		if weights == nil {
			return 1
		}
		return weights[e.cluster[person]]
	}
	atRisk := 0.0
	for _, person := range e.order {
		atRisk += weight(person)
	}
	s, survival := &Steps{exits: make([]float64, len(e.exit)), times: []float64{0}, values: []float64{0}}, 1.0
	for rest := e.order; len(rest) > 0; {
		t, n, deaths, leaving := e.exit[rest[0]], 0, 0.0, 0.0
		for ; n < len(rest) && e.exit[rest[n]] == t; n++ {
			if leaving += weight(rest[n]); e.event[rest[n]] {
				deaths += weight(rest[n])
			}
		}
		before := survival
		if deaths > 0 {
			survival *= 1 - deaths/atRisk
		}
		middle, after := -math.Log((before+survival)/2), -math.Log(survival)
		for _, person := range rest[:n] {
			if s.exits[person] = after; e.event[person] {
				s.exits[person] = middle
			}
		}
		if rest, atRisk = rest[n:], atRisk-leaving; weights == nil && t > 0 && (deaths > 0 || len(rest) == 0) {
			s.times, s.values = append(s.times, t), append(s.values, middle)
		}
	}
	s.times, s.values = thin(s.times), thin(s.values)
	return s
}

func thin(values []float64) []float64 {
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

// Store puts a Kaplan-Meier margin's curve into a calculator's state. It leaves other margins alone.
func (m *Margin) Store(state map[string][]float64, suffix string) {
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
		return refuse.Field("damaged-result", "result", "the result lacks its Kaplan-Meier curve. Fit the model again.")
	}
	return nil
}

// With gives a copy of a Kaplan-Meier margin that has another curve.
func (m Margin) With(steps *Steps) *Margin {
	m.Steps = steps
	return &m
}
