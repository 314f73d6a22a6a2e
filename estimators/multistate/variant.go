package multistate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// variant is one version of the model: its two transitions.
type variant [2]spec.Transition

// saturated gives the variant with no genetic models.
func (v variant) saturated() variant {
	v[illness].Genetic, v[death].Genetic = "", ""
	return v
}

// geneticName gives the genetic models as illness/death, with "free" where a transition has none.
func (v variant) geneticName() string {
	return cmp.Or(v[illness].Genetic, "free") + "/" + cmp.Or(v[death].Genetic, "free")
}

func (v variant) marginName(t int) string { return v[t].Baseline + ", " + v[t].Margin }

func (v variant) bothGenetic() bool { return v[illness].Genetic != "" && v[death].Genetic != "" }

// sharesNothing says that a transition has the model E, under which the cross correlations are 0.
func (v variant) sharesNothing() bool { return v[illness].Genetic == "E" || v[death].Genetic == "E" }

// within says that one genetic model has no source that the other lacks.
func within(model, other string) bool { return strings.Trim(model, other) == "" }

// splits says whether the cross correlations are split by source. They are where one genetic model lies within the
// other. Between unlike models that would hold them at or near 0, and bias the shares. Fixed values may name either form.
func (v variant) splits(fixed map[string]float64) bool {
	fixes := func(prefix string) bool {
		for name := range fixed {
			if strings.HasPrefix(name, prefix) {
				return true
			}
		}
		return false
	}
	switch {
	case !v.bothGenetic():
		return false
	case v.sharesNothing() || fixes(commonPrefix):
		return true
	case fixes(crossName):
		return false
	}
	return within(v[illness].Genetic, v[death].Genetic) || within(v[death].Genetic, v[illness].Genetic)
}

// commonSources lists the sources that twins share in both transitions.
func (v variant) commonSources() []string {
	return slices.DeleteFunc(genetic.Sources(v[illness].Genetic), func(source string) bool {
		return !slices.Contains(genetic.Sources(v[death].Genetic), source)
	})
}
