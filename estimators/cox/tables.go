package cox

import (
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// maxPairWork bounds the counting of related pairs, which grows with the square of a family's size.
const maxPairWork = 5e7

func (e *estimates) addTables(ctx context.Context, r *report.Findings) error {
	a := e.analysis
	for t, term := range e.effects {
		if term.column != nil {
			r.Tables = append(r.Tables, a.groupTable(term, e.solver.Effects(t)))
		} else if a.given != nil {
			r.Tables = append(r.Tables, a.kinshipTable(e.solver.Effects(t)))
		}
	}
	if a.given != nil {
		degrees := a.given.Degrees.Table()
		degrees.NoteParts = say.Text("A pair counts under the degree with the nearest kinship coefficient. " +
			"Those beyond the fourth are not counted.")
		r.Tables = append(r.Tables, degrees)
	}
	if a.pedigree == nil {
		return nil
	}
	people := a.pedigree.PeopleOf(a.cohort.Rows)
	_, _, sizes := a.pedigree.Sizes(people)
	r.Tables = append(r.Tables, a.peopleTable(e))
	if a.pedigree.PairWork(people) > maxPairWork {
		say.Add(&sizes.NoteParts, ` The pairs of relatives are too many to count in passing: the model "kinship" counts them.`)
		r.Tables = append(r.Tables, sizes)
		return nil
	}
	var degrees pedigree.PairCounts
	err := a.pedigree.Pairs(ctx, people, func(int) {}, func(i, j int32, kinship float64) error {
		degrees.Add(a.pedigree, i, j, kinship)
		return nil
	})
	r.Tables = append(r.Tables, sizes, degrees.Table())
	return err
}

func (a *analysis) groupTable(t term, effects []float64) result.Table {
	table := result.Table{Name: "effects." + t.stem(), Title: "Predicted " + t.title().String(), Individual: true,
		Columns:   []string{"group", "people", "events", "effect", "relative_risk"},
		NoteParts: say.Text("The effect is on the log hazard. It is drawn towards 0 where a group has few events.")}
	for g, effect := range effects {
		events := a.cohort.EventsIn(t.groups.Rows(g))
		table.Rows = append(table.Rows,
			report.Row(t.groups.Label(g), a.cohort.PeopleIn(t.groups.Rows(g)), events, effect, math.Exp(effect)))
	}
	return table
}

// kinshipTable replaces the table of people where the kinships come from a file.
func (a *analysis) kinshipTable(effects []float64) result.Table {
	table := result.Table{Name: "effects.kinship", Title: "Predicted kinship effect", Individual: true,
		Columns:   []string{"id", "events", "effect", "relative_risk"},
		NoteParts: say.Text("The effect is on the log hazard. It is drawn towards 0 where a person's relatives have few events.")}
	people := a.cohort.Groups(a.pairs.Person)
	for g := range people.Len() {
		rows := people.Rows(g)
		effect := effects[a.given.Node[rows[0]]]
		table.Rows = append(table.Rows, report.Row(people.Label(g), a.cohort.EventsIn(rows), effect, math.Exp(effect)))
	}
	return table
}

// effectsOn gives a term's predicted effect for everyone in the pedigree, in the fit or not.
func (a *analysis) effectsOn(e *estimates, t int) []float64 {
	p, term := a.pedigree, e.effects[t]
	effects := make([]float64, p.Len())
	if term.column == nil {
		// By either method the effects are σ²·2K times the residuals, which holds for people outside the fit too.
		byNode := make([]float64, p.Genes.Len())
		for i, person := range a.cohort.Rows {
			byNode[p.Node[person]] += e.variances[t] * e.point.Residual(i)
		}
		p.Genes.Multiply(byNode)
		for person, node := range p.Node {
			effects[person] = byNode[node]
		}
		return effects
	}
	byGroup, byCode := e.solver.Effects(t), make([]float64, len(term.column.Levels))
	for i, person := range a.cohort.Rows {
		byCode[term.column.Codes[person]] = byGroup[term.Node[i]]
	}
	for person, code := range term.column.Codes {
		if code >= 0 {
			effects[person] = byCode[code]
		}
	}
	return effects
}

func (a *analysis) peopleTable(e *estimates) result.Table {
	names, columns := []string{"event", "effect"}, [][]float64{make([]float64, a.pedigree.Len())}
	if len(e.effects) == 0 {
		columns[0] = slices.Repeat([]float64{math.NaN()}, a.pedigree.Len())
	}
	for t, term := range e.effects {
		effects := a.effectsOn(e, t)
		for person, effect := range effects {
			columns[0][person] += effect
		}
		if term.column == nil && len(e.effects) > 1 {
			names, columns = append(names, "kinship_effect"), append(columns, effects)
		}
	}
	if a.longevity != nil {
		names, columns = append(names, "excess_longevity", familialName), append(columns, a.longevity.Own, a.longevity.Familial)
	}
	events := make([]any, a.pedigree.Len())
	for i, row := range a.cohort.Rows {
		person := a.pedigree.Person[row]
		events[person] = a.cohort.Event[i] || events[person] == true
	}
	table := a.pedigree.People(names, func(person int32, row []any) []any {
		row = append(row, events[person])
		for _, column := range columns {
			row = append(row, column[person])
		}
		report.Row(row[len(row)-len(columns):]...) // it converts the cells in place
		return row
	})
	table.NoteParts = say.Text("The effect is the sum of a person's predicted random effects, on the log hazard. " +
		"Someone who is not in the fit has no event, and an effect from their relatives alone.")
	return table
}
