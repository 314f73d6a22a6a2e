package pairs

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Suffix ends the name of a figure that belongs to one zygosity.
func Suffix(z table.Zygosity) string { return [...]string{"", ".MZ", ".DZ"}[z] }

// Kind names twins of a zygosity: "MZ twins", or "twins".
func Kind(z table.Zygosity) string { return [...]string{"twins", "MZ twins", "DZ twins"}[z] }

// CoTwin starts the name of a series about one zygosity.
func CoTwin(z table.Zygosity) string { return [...]string{"Co-twin", "MZ co-twin", "DZ co-twin"}[z] }

// relations has the calculator's relation for each zygosity.
var relations = declare.Choices("twin", "Twin", "MZ", "Identical twin (MZ)", "DZ", "Fraternal twin (DZ)")

// Calculator takes the covariates and one co-twin.
func (c *Cohort) Calculator() *result.Calculator {
	calculator := &result.Calculator{Fields: append([]result.Field{}, c.Design.Fields...), MaxRelatives: 1, State: map[string][]float64{}}
	calculator.From, calculator.To = c.Span()
	for _, z := range c.Zygosities {
		calculator.Relations = append(calculator.Relations, relations[z])
	}
	return calculator
}

// Zygosities gives those of a stored fit, in the order of its relations.
func Zygosities(c *result.Calculator) []table.Zygosity {
	var list []table.Zygosity
	for _, relation := range c.Relations {
		list = append(list, table.Zygosity(max(0, slices.IndexFunc(relations, func(r spec.Choice) bool { return r.Value == relation.Value }))))
	}
	if len(list) == 0 {
		return []table.Zygosity{table.UnknownZygosity}
	}
	return list
}

// Relation gives the position of the zygosity of a question's co-twin, or 0 where it has none.
func Relation(c *result.Calculator, q spec.Question) int {
	return max(0, slices.IndexFunc(c.Relations, func(r spec.Choice) bool { return len(q.Relatives) > 0 && r.Value == q.Relatives[0].Relation }))
}

// Typical gives the design row of someone with the mean of each number and the reference level of each category.
func (c *Cohort) Typical() []float64 {
	var row []float64
	for _, f := range c.Design.Fields {
		if len(f.Levels) == 0 {
			row = append(row, c.Design.Mean[len(row)])
		} else {
			row = append(row, make([]float64, len(f.Levels)-1)...)
		}
	}
	return row
}

// TypicalNote says whom a curve at [Cohort.Typical] is for.
func (c *Cohort) TypicalNote() string {
	if c.Design.Width() == 0 {
		return ""
	}
	return " It is for someone with the mean of each numeric covariate and the reference level of each category."
}
