// Package terms turns covariates into the columns of a regression. The terms
// are built once from the data, stored in the result, and applied again to predict.
package terms

import (
	"slices"
	"strconv"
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
		names := namesOf(t.Field(term.Columns[0]))
		for _, column := range term.Columns[1:] {
			names = products(names, namesOf(t.Field(column)), func(a, b string) string { return a + ":" + b })
		}
		for _, name := range names {
			t.Names = append(t.Names, name)
			t.Effects = append(t.Effects, term.Effect)
			t.TermOf = append(t.TermOf, k)
		}
	}
	return t
}

// products multiplies each of the first by each of the second. The first vary fastest, as in R.
func products[T any](first, second []T, multiply func(a, b T) T) (all []T) {
	for _, b := range second {
		for _, a := range first {
			all = append(all, multiply(a, b))
		}
	}
	return all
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

// Field describes a column of the terms.
func (t *Terms) Field(column string) result.Field { return t.Fields[t.place(column)] }

// namesOf names a field's columns of the design: "age", "disease=GN", or "age.1" and so on for a spline.
func namesOf(f result.Field) (names []string) {
	if len(f.Knots) > 0 {
		for k := range f.Knots[1:] {
			names = append(names, f.Column+"."+strconv.Itoa(k+1))
		}
		return names
	}
	if len(f.Levels) == 0 {
		return []string{f.Column}
	}
	for _, level := range f.Levels[1:] {
		names = append(names, f.Column+"="+level)
	}
	return names
}

// Partners gives the columns that interact with one.
func (t *Terms) Partners(column string) (partners []string) {
	for _, term := range t.List {
		for _, other := range term.Columns {
			if other != column && slices.Contains(term.Columns, column) && !slices.Contains(partners, other) {
				partners = append(partners, other)
			}
		}
	}
	return partners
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
	if slices.ContainsFunc(fields, func(f result.Field) bool { return f.Knots != nil && !increasing(f.Knots) }) {
		return nil, nil, refuse.Damaged("the knots of a spline")
	}
	return newTerms(fields[:used], list), fields[used:], nil
}
