// Package terms turns covariates into the columns of a regression. The terms
// are built once from the data, stored in the result, and applied again to predict.
package terms

import (
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// Terms are the covariates of a fit.
type Terms struct {
	// Fields describes each column that the terms use.
	Fields []result.Field
	List   []result.Term
	// Names, Effects and TermOf have one value a coefficient. TermOf is a place in List.
	Names, Effects []string
	TermOf         []int
}

func newTerms(fields []result.Field, list []result.Term) *Terms {
	t := &Terms{Fields: fields, List: list}
	for k, term := range list {
		for _, name := range namesOf(t.field(term.Columns[0])) {
			t.Names = append(t.Names, name)
			t.Effects = append(t.Effects, term.Effect)
			t.TermOf = append(t.TermOf, k)
		}
	}
	return t
}

// Width counts the coefficients.
func (t *Terms) Width() int { return len(t.Names) }

// Name names the term at a place in List.
func (t *Terms) Name(term int) string { return strings.Join(t.List[term].Columns, ":") }

// Coefficients gives the places of a term's coefficients.
func (t *Terms) Coefficients(term int) (places []int) {
	for j, own := range t.TermOf {
		if own == term {
			places = append(places, j)
		}
	}
	return places
}

func (t *Terms) place(column string) int {
	return slices.IndexFunc(t.Fields, func(f result.Field) bool { return table.Fold(f.Column) == table.Fold(column) })
}

func (t *Terms) field(column string) result.Field { return t.Fields[t.place(column)] }

// namesOf names a field's columns of the design: "age", "disease=GN".
func namesOf(f result.Field) (names []string) {
	if len(f.Levels) == 0 {
		return []string{f.Column}
	}
	for _, level := range f.Levels[1:] {
		names = append(names, f.Column+"="+level)
	}
	return names
}

// Contrast says what the exponential of a coefficient compares: "for sex M against F".
func (t *Terms) Contrast(coefficient int) string {
	term := t.TermOf[coefficient]
	switch f := t.field(t.List[term].Columns[0]); {
	case f.Indicator:
		return "for " + f.Column + " 1 against 0"
	case len(f.Levels) > 0:
		return "for " + f.Column + " " + f.Levels[1+coefficient-t.Coefficients(term)[0]] + " against " + f.Levels[0]
	default:
		return "for each unit of " + f.Column
	}
}

// Store puts the terms in a calculator.
func (t *Terms) Store(c *result.Calculator) {
	c.Fields = append([]result.Field{}, t.Fields...)
	c.Terms = t.List
}

// Open reads the terms of a stored result. own holds the calculator's further field, such as the stratum, if it has one.
func Open(fit *result.Result) (t *Terms, own []result.Field, err error) {
	fields, list := fit.Calculator.Fields, fit.Calculator.Terms
	if list == nil {
		for _, c := range fit.Spec.Covariates {
			list = append(list, result.Term{Columns: []string{c.Column}, Effect: c.Effect})
		}
		if fit.Spec.FamilialExcessLongevity {
			list = append(list, result.Term{Columns: []string{"familial_excess_longevity"}})
		}
	}
	all, used := &Terms{Fields: fields}, 0
	for _, term := range list {
		if len(term.Columns) == 0 || slices.ContainsFunc(term.Columns, func(column string) bool { return all.place(column) < 0 }) {
			return nil, nil, refuse.Damaged("the fields of its covariates")
		}
		for _, column := range term.Columns {
			used = max(used, all.place(column)+1)
		}
	}
	return newTerms(fields[:used], list), fields[used:], nil
}
