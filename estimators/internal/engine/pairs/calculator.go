package pairs

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Suffix ends the name of a figure that belongs to one zygosity.
func Suffix(z table.Zygosity) string { return [...]string{"", ".MZ", ".DZ"}[z] }

// Kind names twins of a zygosity: "MZ twins", or "twins".
func Kind(z table.Zygosity) string { return [...]string{"twins", "MZ twins", "DZ twins"}[z] }

// KindOf is [Kind] for a message.
func KindOf(z table.Zygosity) say.Message {
	if z == table.UnknownZygosity {
		return say.Text("twins")
	}
	return say.Text("%s twins", say.Group(z.String()))
}

// CoTwin starts the name of a series about one zygosity.
func CoTwin(z table.Zygosity) string { return [...]string{"Co-twin", "MZ co-twin", "DZ co-twin"}[z] }

// relations has the calculator's relation for each zygosity.
var relations = declare.Choices("twin", "Twin", "MZ", "Identical twin (MZ)", "DZ", "Fraternal twin (DZ)")

// Calculator takes the covariates and one co-twin.
func (c *Cohort) Calculator() *result.Calculator {
	calculator := c.Frame.Calculator()
	calculator.MaxRelatives = 1
	for _, z := range c.Zygosities {
		calculator.Relations = append(calculator.Relations, relations[z])
	}
	return calculator
}

// Zygosities gives those of a stored fit, in the order of its relations.
func Zygosities(c *result.Calculator) []table.Zygosity {
	var list []table.Zygosity
	for _, relation := range c.Relations {
		list = append(list,
			table.Zygosity(max(0, slices.IndexFunc(relations, func(r spec.Choice) bool { return r.Value == relation.Value }))))
	}
	if len(list) == 0 {
		return []table.Zygosity{table.UnknownZygosity}
	}
	return list
}

// Relation gives the position of the zygosity of a question's co-twin, or 0 where it has none.
func Relation(q *fitting.Question) int {
	last := q.People[len(q.People)-1]
	return max(0, slices.IndexFunc(q.Fit.Calculator.Relations, func(r spec.Choice) bool { return r.Value == last.Relation }))
}
