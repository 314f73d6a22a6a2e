// Package genetic divides the variance of frailty between genes and environment.
//
// A model such as "ACE" names its sources: A, additive genes; D, dominance; C,
// the environment that twins share; and E, each twin's own environment.
package genetic

import (
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Best asks for every model, ranked by AIC.
const Best = "best"

// Candidates gives the models that a spec's value stands for.
func Candidates(name string) []string {
	if name == Best {
		return []string{"ACE", "AE", "ADE", "DE", "DCE", "CE", "E"}
	}
	return []string{name}
}

// Option declares the choice of a model.
func Option(key, label string, when ...spec.Condition) spec.Option {
	return spec.Option{Key: key, Label: label, Kind: spec.KindChoice, When: append(declare.When("columns.zygosity"), when...),
		Help: "Divides the variance of frailty between additive genes (A), dominance (D), " +
			"shared environment (C) and each twin's own environment (E). Without it, MZ and DZ twins each have a correlation.",
		Choices: declare.Choices(
			Best, "The best of all seven, by AIC", "ACE", "ACE: additive genes and shared environment", "AE", "AE: additive genes",
			"ADE", "ADE: additive genes and dominance", "DE", "DE: dominance", "DCE", "DCE: dominance and shared environment",
			"CE", "CE: shared environment", "E", "E: nothing shared")}
}

// Check refuses a model that the zygosities in the data cannot determine.
func Check(key, name string, zygosities []table.Zygosity) error {
	if len(zygosities) < 2 && len(name) > 2 {
		return refuse.Field("one-zygosity", key, "%q is %q, which compares MZ with DZ twins, and the fit has only %s twins. "+
			"Add the others, or remove %q.", say.Key(key), say.Name(name), say.Group(zygosities[0].String()), say.Key(key))
	}
	return nil
}

// Sources lists what a model's twins share, in the order A, C, D.
func Sources(name string) []string {
	return slices.DeleteFunc([]string{"A", "C", "D"}, func(source string) bool { return !strings.Contains(name, source) })
}

// Title names a source.
func Title(source string) string {
	return map[string]string{"A": "additive genes", "C": "shared environment", "D": "dominance", "E": "individual environment"}[source]
}

// Weight gives the correlation of a source between twins.
func Weight(source string, z table.Zygosity) float64 {
	switch {
	case z == table.DZ && source == "A":
		return 0.5
	case z == table.DZ && source == "D":
		return 0.25
	}
	return 1
}

// Shares maps each of a model's sources to the position of its share among a likelihood's arguments.
type Shares map[string]int

// Place appends a parameter for each source, named prefix + source. label goes before the source's title.
func Place(list *[]inference.Parameter, sources []string, prefix, label string, start float64) Shares {
	shares := Shares{}
	for _, source := range sources {
		shares[source] = len(*list)
		*list = append(*list, inference.Share(prefix+source, label+Title(source), start))
	}
	return shares
}

// Correlation gives the sum of the shares, each weighted as it is correlated between such twins.
func (s Shares) Correlation(z table.Zygosity) gammasum.Linear {
	var sum gammasum.Linear
	for _, source := range Sources("ACD") {
		if at, ok := s[source]; ok {
			sum.Terms = append(sum.Terms, gammasum.Term{Index: at, By: Weight(source, z)})
		}
	}
	return sum
}

// Sum adds up the shares of those sources, such as "AD", at x.
func (s Shares) Sum(sources string, x []float64) float64 {
	total := 0.0
	for _, source := range Sources(sources) {
		if at, ok := s[source]; ok {
			total += x[at]
		}
	}
	return total
}

// Start sets the shares, named prefix + source, that come nearest to two correlations.
func Start(start map[string]float64, sources []string, prefix string, mz, dz float64) {
	switch len(sources) {
	case 1:
		w := Weight(sources[0], table.DZ)
		start[prefix+sources[0]] = min((mz+w*dz)/(1+w*w), 0.95)
	case 2:
		w1, w2 := Weight(sources[0], table.DZ), Weight(sources[1], table.DZ)
		first := min(max((dz-w2*mz)/(w1-w2), 0), mz)
		start[prefix+sources[0]], start[prefix+sources[1]] = first, mz-first
	}
}

// Stored gives the model of a result whose spec asked for name. Its shares are named prefix + source.
func Stored(r *result.Result, name, prefix string) string {
	if name != Best {
		return name
	}
	name = "E"
	for _, source := range []string{"C", "D", "A"} {
		if slices.ContainsFunc(r.Parameters, func(e result.Estimate) bool { return e.Name == prefix+source }) {
			name = source + name
		}
	}
	return name
}
