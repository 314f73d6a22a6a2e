package excess

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Options are the keys that define the figure. They have an effect where the conditions hold.
func Options(when []spec.Condition) []spec.Option {
	return []spec.Option{
		{Key: "distribution", Label: "Distribution of lifetimes", Kind: spec.KindChoice, Default: "lognormal", Advanced: true, When: when,
			Help:    "The accelerated failure time model that gives each person's expected age at death.",
			Choices: declare.Choices("lognormal", "Log-normal", "weibull", "Weibull")},
		{Key: "min_age", Label: "Youngest relative that counts", Kind: spec.KindNumber, Default: "65", Min: 0, Max: 1e6, When: when,
			Help: "Only relatives who reached this age enter a person's familial excess longevity."},
	}
}

// Longevity has one value for each person of the pedigree.
type Longevity struct {
	// Own is the age reached less exp(x·β), at the covariates of the first row. It is NaN for someone not in the fit.
	Own []float64
	// Familial is the kinship-weighted mean of Own over the relatives who count, and NaN with none.
	Familial []float64
	// Weight is the sum of those relatives' kinship coefficients.
	Weight []float64
}

// Compute takes the fitted values of [Parameters]. Its time is linear in the pedigree's size.
func Compute(p *pedigree.Pedigree, c *frame.Frame, parameters []float64, minAge float64) (*Longevity, error) {
	none := func() []float64 { return slices.Repeat([]float64{math.NaN()}, p.Len()) }
	l := &Longevity{Own: none(), Familial: none(), Weight: make([]float64, p.Len())}
	sums, weights, counts := make([]float64, p.Genes.Len()), make([]float64, p.Genes.Len()), make([]bool, p.Len())
	c = c.ByPerson()
	people := p.PeopleOf(c.Rows)
	for i, person := range people {
		l.Own[person] = c.Exit[i] - math.Exp(Location(parameters, c.Design.Row(i)))
		counts[person] = c.Exit[i] >= minAge
		if counts[person] {
			sums[p.Node[person]] += l.Own[person]
			weights[p.Node[person]]++
		}
	}
	p.Genes.Multiply(sums)
	p.Genes.Multiply(weights)
	for person, node := range p.Node {
		sum, weight := sums[node], weights[node]
		if self := 1 + p.Inbreeding[node]; counts[person] {
			sum, weight = sum-self*l.Own[person], weight-self
		}
		if weight > 1e-11 { // less is what rounding left of the person's own
			l.Familial[person], l.Weight[person] = sum/weight, weight/2
		}
	}
	for row, person := range p.Person {
		l.Familial[row] = l.Familial[person]
	}
	if !slices.ContainsFunc(people, func(person int32) bool { return l.Weight[person] > 0 }) {
		return nil, refuse.Field("no-relatives", "min_age", `no one in the fit has a blood relative in it who reached the `+
			`age of %s. Check that time is age in years and that the parents' ids match, or lower "min_age".`, say.Given(minAge))
	}
	return l, nil
}

// Definition describes the figure, as sentences of a methods paragraph.
func Definition(s spec.Spec) say.Message {
	name := map[string]string{"lognormal": "log-normal", "weibull": "Weibull"}[s.Distribution]
	return say.Text("Excess longevity is the age reached, at death or when last seen, "+
		"less the age exp(x·β) from a %s accelerated failure time model with the covariates. "+
		"Familial excess longevity is its mean over a person's blood relatives who reached %s, weighted by kinship.",
		say.Name(name), say.Given(*s.MinAge))
}
