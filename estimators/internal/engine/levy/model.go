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

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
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
func (m *Model) ownAsLevel() Model {
	nested := *m
	nested.Own, nested.Levels, nested.Places = nil, slices.Concat(m.Own, m.Levels), slices.Clone(m.Places)
	for j, place := range m.Places {
		if place >= OnExposure {
			nested.Places[j]++
		}
	}
	return nested
}

func (m *Model) objective(people *People) likelihood.Objective {
	return likelihood.Split(people.Clusters(), func(from, to int) likelihood.Shard { return m.shard(people, from, to) })
}

// Problem gives the likelihood of the people. With repeated events and an Own frailty, the model
// must have no Parents, and a covariate that acts OnExposure must be the same in all of a person's intervals.
func (m *Model) Problem(people *People, parameters []inference.Parameter) *likelihood.Problem {
	p := &likelihood.Problem{
		Parameters: parameters, Clusters: people.Clusters(), Basis: people.basis(people.Weights), Keys: people.keys,
		Objective: m.objective(people), Constraints: m.Baseline.Constrain(nil, m.Baseline.Positions(parameters)...),
		Weights: people.Weights, Pseudo: people.Pseudo(), Pilot: people.pilot(),
	}
	if p.Pilot != nil && p.Weights != nil {
		p.Pilot = floats.MulTo(make([]float64, p.Clusters), p.Pilot, p.Weights)
	}
	if p.Pilot != nil {
		p.PilotBasis = people.basis(p.Pilot)
		p.PilotBasis.Sampled = true
	}
	return p
}

// Pseudo says that the people have no true likelihood.
func (p *People) Pseudo() bool { return p.Weights != nil || p.Copies != nil }

// Check is that of the model's baseline. events is the people's follow-up on its clock, without the probands' events.
func (m *Model) Check(people *People, events frame.FollowUp) baseline.Check {
	return baseline.Check{Baseline: m.Baseline, Data: events, Bent: func(bend baseline.Bend) likelihood.Objective {
		bent := *m
		bent.Baseline = bend.Of(m.Baseline)
		return bent.objective(people)
	}}
}
