// Package frailty is the engine of Laplace exponents: the frailty
// distributions, and the likelihood of a cluster under nested frailties.
//
// A frailty Z has E[exp(−sZ)] = exp(−Ψ(s)). With mean 1, variance v and index
// α < 1, Ψ(s) = (1−α)/(αv)·[(1 + vs/(1−α))^α − 1]. α → 0 is gamma, ½ inverse
// Gaussian, and α < 0 compound Poisson. Positive stable is Ψ(s) = s^α.
package frailty

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Family is a kind of frailty distribution.
type Family int

// The families. In Lognormal, log Z is normal with mean 0 and the variance. It
// has no closed exponent, so it cannot be nested.
const (
	Gamma Family = iota
	InverseGaussian
	Stable
	PVF
	CompoundPoisson
	Lognormal
)

// Choices lists the families, in the order of [Family].
func Choices() []spec.Choice {
	return declare.Choices(
		"gamma", "Gamma: dependence late in life",
		"inverse-gaussian", "Inverse Gaussian",
		"stable", "Positive stable: dependence early in life",
		"pvf", "Power variance function (PVF)",
		"compound-poisson", "Compound Poisson: some are not susceptible",
		"lognormal", "Lognormal",
	)
}

// Named gives the family that a spec names.
func Named(name string) (Family, bool) {
	i := slices.IndexFunc(Choices(), func(c spec.Choice) bool { return c.Value == name })
	return Family(i), i >= 0
}

func (f Family) String() string { return Choices()[f].Value }

// Title names the family in a sentence.
func (f Family) Title() string {
	return [...]string{"gamma", "inverse Gaussian", "positive stable", "power variance function", "compound Poisson", "lognormal"}[f]
}

// Len counts the parameters: the variance, then the index, of those that the family has.
func (f Family) Len() int {
	if f == PVF || f == CompoundPoisson {
		return 2
	}
	return 1
}

// lowestIndex ends the search. Below it, compound Poisson is Poisson for any data.
const lowestIndex = -200

// Parameters makes the parameters level.variance and level.index. title names the level in their labels.
func (f Family) Parameters(level, title string) []inference.Parameter {
	variance := inference.Variance(level+".variance", "Variance of the "+title, 0.5)
	index := inference.Parameter{Name: level + ".index", Label: "Index of the " + title, Kind: inference.Frailty}
	switch f {
	case Stable:
		index.Start, index.Scale, index.Range = 0.85, 0.2, &inference.Range{Min: 0.01, Max: 1, LimitMin: true}
		return []inference.Parameter{index}
	case PVF:
		index.Start, index.Range = 0.1, &inference.Range{
			Min: lowestIndex, Max: 0.995, LimitMin: true, LimitMax: true, HasLimitingModel: true, Pole: 1,
		}
	case CompoundPoisson:
		index.Start, index.Range = -1, &inference.Range{Min: lowestIndex, Max: 0, LimitMin: true, HasLimitingModel: true, Pole: 1}
	case Lognormal:
		variance.Label, variance.Range.Max = "Variance of the log "+title, 100
	}
	return []inference.Parameter{variance, index}[:f.Len()]
}

// Absent gives the value of the first parameter at which there is no frailty.
func (f Family) Absent() float64 {
	if f == Stable {
		return 1
	}
	return 0
}

// Law is one frailty distribution.
type Law struct {
	Family          Family
	Variance, Index float64
	// perIndex is 1/(1 − α).
	perIndex float64
}

// Law makes the distribution that the first values of theta describe.
func (f Family) Law(theta []float64) Law {
	l := Law{Family: f, Variance: theta[0]}
	switch f {
	case InverseGaussian:
		l.Index = 0.5
	case Stable:
		return Law{Family: f, Index: theta[0]}
	case PVF, CompoundPoisson:
		l.Index = theta[1]
	}
	l.perIndex = 1 / (1 - l.Index)
	return l
}

// Partials are the derivatives of something by an exponent's argument and its law's parameters.
type Partials struct{ S, Variance, Index float64 }

// Add adds a multiple of q.
func (p *Partials) Add(times float64, q *Partials) {
	p.S += times * q.S
	p.Variance += times * q.Variance
	p.Index += times * q.Index
}

// AddScore adds a multiple of the partials to the scores of the family's parameters.
func (f Family) AddScore(score []float64, times float64, p *Partials) {
	switch f {
	case Stable:
		score[0] += times * p.Index
	case PVF, CompoundPoisson:
		score[0] += times * p.Variance
		score[1] += times * p.Index
	default:
		score[0] += times * p.Variance
	}
}
