// Package levy is the likelihood of people under nested Lévy frailties, with a
// parametric or a known baseline. The models relative, shared and hierarchical are all cases of it.
//
// A person's cumulative hazard H passes through these steps, each optional:
// an accelerated time; the inverse of the clusters' exponents, where H is that
// of the population; their own frailty's exponent; and a multiplier. What
// results is their exposure to the frailties of their clusters.
package levy

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/sparse"
)

// Place is where a coefficient acts.
type Place int

// The places.
const (
	// OnBaseline multiplies the baseline hazard.
	OnBaseline Place = iota
	// OnTime divides the time.
	OnTime
	// OnExposure multiplies the exposure to the clusters' frailties.
	OnExposure
	// OnFirstLevel and OnSecondLevel multiply the exponent of a level of
	// clusters. The covariate is the same within each of its groups.
	OnFirstLevel
	OnSecondLevel
	places
)

// Model is the form of a likelihood. Its arguments are the coefficients, the
// parameters of Own and of Levels, and those of the baseline for each stratum.
type Model struct {
	// Baseline is nil where each time is already a cumulative hazard.
	Baseline *baseline.Baseline
	// Own holds the family of a frailty for each person, or nothing.
	Own []frailty.Family
	// Levels are the frailties of the clusters, from the bottom up.
	Levels []frailty.Family
	// Places has one value a coefficient.
	Places []Place
	// Marginal says that the baseline is the hazard of the population.
	Marginal bool
	// Parents selects Moger's model for parents and children, which has one level.
	Parents bool
}

// Role is a person's part in a family, where the model has Parents.
type Role int8

// The roles.
const (
	Father Role = iota
	Mother
	Child
)

// Laws gives the frailties at x, from the bottom up with Own first, and the position of each one's parameters, and then of the baseline's.
func (m *Model) Laws(x []float64) (laws []frailty.Law, at []int) {
	at = []int{len(m.Places)}
	for _, families := range [][]frailty.Family{m.Own, m.Levels} {
		for _, f := range families {
			from := at[len(at)-1]
			laws, at = append(laws, f.Law(x[from:])), append(at, from+f.Len())
		}
	}
	return laws, at
}

// ownAsLevel gives the same model with each person as a group of the bottom level. Repeated
// events need that form, since k events of one person take the k-th derivative of their own exponent.
func (m *Model) ownAsLevel(people *People) (*Model, *People) {
	nested, grouped := *m, *people
	nested.Own, nested.Levels, nested.Places = nil, slices.Concat(m.Own, m.Levels), slices.Clone(m.Places)
	for j, place := range m.Places {
		if place >= OnExposure {
			nested.Places[j]++
		}
	}
	grouped.Start = append([][]int32{people.Person}, people.Start...)
	return &nested, &grouped
}

// Problem gives the likelihood of the people. With repeated events and an Own frailty, the model
// must have no Parents, and a covariate that acts OnExposure must be the same in all of a person's intervals.
func (m *Model) Problem(people *People, parameters []inference.Parameter) *likelihood.Problem {
	if people.Repeated && len(m.Own) > 0 {
		m, people = m.ownAsLevel(people)
	}
	given, rows := people.condition(), sparse.RowsOf(people.X, len(m.Places))
	at := func(x []float64) *evaluator {
		e := m.evaluator(people, x)
		e.given = given
		e.useSparse(rows)
		return e
	}
	return &likelihood.Problem{
		Parameters: parameters, Clusters: people.Clusters(),
		Weights: people.Weights, Pseudo: people.Weights != nil, Pilot: people.pilot(people.Weights),
		Constraints: m.Baseline.Constrain(nil, m.Baseline.Positions(parameters)...),
		At:          func(x []float64) likelihood.Term { return at(x).term },
		Together:    func(x []float64) func(from, to int, score []float64) float64 { return at(x).terms },
	}
}
