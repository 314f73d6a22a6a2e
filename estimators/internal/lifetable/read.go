package lifetable

import (
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Read reads a table with the columns age and rate, and optionally sex, year
// or cohort, and the further columns named in by.
func Read(ctx context.Context, src table.Source, _ spec.ReadOptions, by []string) (*Table, error) {
	rows, err := table.Read(ctx, src, spec.Reading{}, func(header []string) ([]table.Request, error) {
		var wanted []table.Request
		for _, name := range []string{"age", "rate", "year", "cohort"} {
			if name == "age" || name == "rate" || slices.Contains(header, name) {
				wanted = append(wanted, table.Request{Name: name, Content: spec.Numeric, Field: src.Role})
			}
		}
		for _, name := range append([]string{"sex"}, by...) {
			if name != "sex" || slices.Contains(header, name) {
				wanted = append(wanted, table.Request{Name: name, Content: spec.Categorical, Field: src.Role})
			}
		}
		return wanted, nil
	})
	if err != nil {
		return nil, err
	}
	column := func(name string) *table.Column { return rows.Column(src.Role, name) }
	t := &Table{BySex: column("sex") != nil, ByCohort: column("cohort") != nil, Input: rows.Input, strata: map[string]Surface{}}
	year := column("year")
	if t.ByCohort {
		year = column("cohort")
	}
	var sexes []table.Sex
	if t.BySex {
		if sexes, err = table.Sexes(column("sex")); err != nil {
			return nil, err
		}
	}
	for row := range rows.Rows {
		sex, from, to := table.UnknownSex, math.Inf(-1), math.Inf(1)
		if t.BySex {
			sex = sexes[column("sex").Codes[row]]
		}
		if year != nil {
			from, to = year.Values[row], year.Values[row]+1
		}
		var values []string
		for _, name := range by {
			values = append(values, column(name).Text(row))
		}
		key := stratumKey(sex, values)
		s := t.strata[key]
		if len(s) == 0 || s[len(s)-1].From != from {
			s = append(s, Period{From: from, To: to})
		}
		p, age := &s[len(s)-1], column("age").Values[row]
		p.Ages, p.Rates, p.LastAge = append(p.Ages, age), append(p.Rates, column("rate").Values[row]), age+1
		t.strata[key] = s
	}
	return t, nil
}
