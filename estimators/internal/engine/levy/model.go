// Package levy is the likelihood of people under nested Lévy frailties, with a
// parametric or a known baseline. The models relative, shared and hierarchical are all cases of it.
//
// A person's cumulative hazard H passes through these steps, each optional:
// an accelerated time; the inverse of the clusters' exponents, where H is that
// of the population; their own frailty's exponent; and a multiplier. What
// results is their exposure to the frailties of their clusters.
package levy

import (
	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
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

// People are the data, sorted so that every group is contiguous.
type People struct {
	// Entry is nil without delayed entry.
	Entry, Exit []baseline.Time
	Event       []bool
	// X has one row a person.
	X []float64
	// Stratum, Role and LogRate may be nil. LogRate is the log of a known hazard at the exit.
	Stratum []int32
	Role    []Role
	LogRate []float64
	// Weights, if set, holds 1/(the chance that each cluster was sampled).
	Weights []float64
	// Group g of level l holds the people Start[l][g] to Start[l][g+1] − 1. The last level is
	// the clusters. There may be more levels than the model has, or none: each person is then a cluster.
	Start [][]int32
}

// Clusters counts the independent clusters.
func (p *People) Clusters() int {
	if len(p.Start) == 0 {
		return len(p.Exit)
	}
	return len(p.Start[len(p.Start)-1]) - 1
}

// Cluster gives the first person of a cluster, and the first of the next.
func (p *People) Cluster(c int) (from, to int) {
	if len(p.Start) == 0 {
		return c, c + 1
	}
	start := p.Start[len(p.Start)-1]
	return int(start[c]), int(start[c+1])
}

// Times pairs times with their logarithms, counting from an origin.
func Times(times []float64, origin float64) []baseline.Time {
	out := make([]baseline.Time, len(times))
	for i, t := range times {
		if i > 0 && t == times[i-1] { // most of a registry is censored at one time
			out[i] = out[i-1]
		} else {
			out[i] = baseline.At(max(0, t-origin))
		}
	}
	return out
}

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

// Problem gives the likelihood of the people. Delayed entry conditions on the whole cluster's survival.
func (m *Model) Problem(people *People, parameters []inference.Parameter) *likelihood.Problem {
	return &likelihood.Problem{
		Parameters: parameters, Clusters: people.Clusters(),
		Weights: people.Weights, Pseudo: people.Weights != nil, Pilot: people.pilot(people.Weights),
		At:       func(x []float64) likelihood.Term { return m.evaluator(people, x).term },
		Together: func(x []float64) func(from, to int, score []float64) float64 { return m.evaluator(people, x).terms },
	}
}
