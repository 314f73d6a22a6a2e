package pairs

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Among gives a coded column in which only the levels of some people need a
// meaning. Each other level is spelt as the first of theirs.
func (c *Cohort) Among(column *table.Column, counts func(person int) bool) *table.Column {
	theirs := *column
	theirs.Levels = nil
	for person, row := range c.Rows {
		if code := column.Codes[row]; code >= 0 && counts(person) {
			if theirs.Levels == nil {
				theirs.Levels = slices.Repeat(column.Levels[code:code+1], len(column.Levels))
			}
			theirs.Levels[code] = column.Levels[code]
		}
	}
	return &theirs
}

// readZygosities gives each pair its zygosity. In a set of three or four, those marked MZ are
// identical to each other, and those marked DZ are fraternal to everyone.
func (c *Cohort) readZygosities(job *fitting.Job, id, column *table.Column) error {
	if column == nil {
		c.Zygosities = []table.Zygosity{table.UnknownZygosity}
		return nil
	}
	meanings, err := table.Zygosities(c.Among(column, func(int) bool { return true }))
	if err != nil {
		return err
	}
	of := func(person int32) table.Zygosity { return meanings[column.Codes[c.Rows[person]]] }
	for _, pair := range c.Pairs {
		first, last := int(c.Rows[pair.People[0]]), int(c.Rows[pair.People[len(pair.People)-1]])
		if len(pair.People) == 2 && of(pair.People[0]) != of(pair.People[1]) {
			return column.Refuse(last, "mixed-zygosity", "the twins of the pair %q differ in zygosity: %q here, "+
				"and %q on line %s. Mend one of them.", id.Cell(last), column.Cell(last), column.Cell(first), say.Line(job.Table.Line(first)))
		}
		for _, person := range pair.People {
			if row := int(c.Rows[person]); of(person) == table.UnknownZygosity {
				return column.Refuse(row, "unknown-coding", `the zygosity %q is neither MZ nor DZ. `+
					`Leave such pairs out with "where".`, column.Cell(row))
			}
			if !slices.Contains(c.Zygosities, of(person)) {
				c.Zygosities = append(c.Zygosities, of(person))
			}
		}
	}
	slices.Sort(c.Zygosities)
	for k := range c.Pairs {
		pair := &c.Pairs[k]
		if len(pair.People) > 2 {
			pair.People = slices.Clone(pair.People)
			slices.SortStableFunc(pair.People, func(a, b int32) int { return int(of(a)) - int(of(b)) })
			pair.Identical = max(0, slices.IndexFunc(pair.People, func(person int32) bool { return of(person) == table.DZ }))
		}
		if row := int(c.Rows[pair.People[0]]); pair.Identical == 1 {
			return column.Refuse(row, "mixed-zygosity", "this is the only one of the set %q who is marked %q. In a set of three "+
				"or four, mark as MZ those who are identical to each other, and the others as DZ.", id.Cell(row), column.Cell(row))
		}
		pair.Zygosity = slices.Index(c.Zygosities, of(pair.People[len(pair.People)-1]))
	}
	return nil
}
