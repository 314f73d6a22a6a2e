package multistate

import (
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/constraint"
)

// ratios writes σ₀/σ for illness, and σ/σ₀ for death.
var ratios = [2]string{"√(illness.variance / death.variance)", "√(death.variance / illness.variance)"}

type function = func(x []float64) float64

// covers gives the slack of whole ≥ common·σ_own/σ_other: a part of one transition's frailty
// holds what it has in common with the other's. It is multiplied through by σ_other.
func (l *layout) covers(t int, whole, common function) function {
	own, other := l.margins[t].Variance, l.margins[1-t].Variance
	return func(x []float64) float64 {
		s1, s2 := gammasum.Deviations(x[own], x[other])
		return whole(x)*s2 - common(x)*s1
	}
}

func (l *layout) require(name, text string, slack function, holds ...string) {
	l.constraints = append(l.constraints, constraint.Constraint{Name: name, Text: text, Slack: slack, Holds: holds})
}

// bound lists a constraint that is the lower end of a parameter's range.
func (l *layout) bound(name, parameter string, value function) {
	l.constraints = append(l.constraints, constraint.Constraint{Name: name, Text: parameter + " ≥ 0", Slack: value, Bound: true})
}

// shareNames names a transition's shares.
func (l *layout) shareNames(t int) (names []string) {
	for _, source := range genetic.Sources(l.variant[t].Genetic) {
		names = append(names, transitions[t]+".share."+source)
	}
	return names
}

// constrain keeps each of Giard's shapes k from being negative.
func (l *layout) constrain() {
	if l.bySource {
		l.constrainSources()
		return
	}
	for k, z := range l.zygosities {
		c, suffix, across := &l.correlations[k], pairs.Suffix(z), cross(z).Name
		unshared := func(x []float64) float64 { return c.Person.At(x) - c.Cross.At(x) }
		if l.freeCross() {
			l.bound("k0"+suffix, across, c.Cross.At)
			l.require("k1"+suffix, across+" ≤ "+personName, unshared, across)
		}
		for t := range transitions {
			twins, name := l.twins(t, k), between(t, z).Name
			holds := append(l.shareNames(t), name)
			if l.freeCross() {
				l.require([...]string{"k3", "k4"}[t]+suffix, name+" ≥ "+across+"·"+ratios[t],
					l.covers(t, twins.At, c.Cross.At), holds...)
			}
			if len(twins.Terms) == 0 {
				holds = []string{personName}
			}
			own := func(x []float64) float64 { return 1 - twins.At(x) }
			l.require([...]string{"k10", "k11"}[t]+suffix,
				name+" ≤ 1 − ("+personName+" − "+across+")·"+ratios[t], l.covers(t, own, unshared), holds...)
		}
	}
}

// constrainSources splits each source into a gamma part that the two transitions have
// in common, and a part of each. Giard's constraints follow from these, for MZ and DZ twins alike.
func (l *layout) constrainSources() {
	argument := func(i int) function { return func(x []float64) float64 { return x[i] } }
	inherited := []string{personName}
	for _, source := range l.variant.commonSources() {
		name, common := commonPrefix+source, argument(l.common[source])
		inherited = append(inherited, name)
		l.bound("k0."+source, name, common)
		for t, transition := range transitions {
			share := transition + ".share." + source
			l.require([...]string{"k3.", "k4."}[t]+source, share+" ≥ "+name+"·"+ratios[t],
				l.covers(t, argument(l.shares[t][source]), common), name, "correlation."+source)
		}
	}
	if len(l.common) > 0 {
		l.require("k1", strings.Join(inherited, " − ")+" ≥ 0", l.commonEnvironment, personName, "common.E", "correlation.E")
	}
	for t, transition := range transitions {
		own := func(x []float64) float64 { return 1 - l.shares[t].Sum("ACD", x) }
		holds := append(l.shareNames(t), transition+".share.E", "common.E", "correlation.E")
		if len(l.shares[t]) == 0 {
			holds = []string{personName, "common.E", "correlation.E"}
		}
		l.require([...]string{"k10", "k11"}[t], transition+".share.E ≥ common.E·"+ratios[t],
			l.covers(t, own, l.commonEnvironment), holds...)
	}
}

// commonEnvironment gives the part of correlation.person that is not shared even by MZ twins.
func (l *layout) commonEnvironment(x []float64) float64 {
	if l.freeCross() { // MZ twins come first
		return l.correlations[0].Person.At(x) - l.correlations[0].Cross.At(x)
	}
	return l.correlations[0].Person.At(x) - l.common.Sum("ACD", x)
}
