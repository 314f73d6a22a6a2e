package frame

import (
	"cmp"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/say"
)

// findPeople makes one follow-up of each person's rows.
func (c *Frame) findPeople(covariates []*terms.Covariate) (err error) {
	person := c.options.Person
	if person == nil && c.clock.entry != nil && (!c.options.RowsSuffice || c.clock.ageAt != nil) {
		if person, err = c.checkContinuing(); err != nil {
			return err
		}
	}
	c.People = c.Len()
	if person != nil {
		people := c.Groups(person)
		c.People = people.Len()
		if c.People < c.Len() && !c.options.Durations {
			if err := c.chain(person, people); err != nil {
				return err
			}
			c.join(covariates)
		}
	}
	for i, entry := range c.Entry {
		c.Delayed = c.Delayed || (entry > 0 && c.First(i))
	}
	c.Truncated = c.Delayed && c.job.Spec.Truncation == "cluster"
	return nil
}

// checkPersonal refuses a person whose rows differ in a column that describes a person.
func (c *Frame) checkPersonal(person *table.Column) error {
	columns := present(slices.Concat(c.options.SortBy, c.options.Personal, []*table.Column{c.job.Role("birth"), c.job.Role("proband")}))
	firstRow := slices.Repeat([]int32{-1}, len(person.Levels))
	for _, row := range c.Rows {
		first := firstRow[person.Codes[row]]
		if first < 0 {
			firstRow[person.Codes[row]] = row
			continue
		}
		for _, column := range columns {
			if !sameCell(column, first, row) {
				return column.Refuse(int(row), "varies-in-person", `the person %q of the role "id" has %q here, but %q on `+
					`line %s, and can have only one. Mend it, or if ids are used again in other families, `+
					`make them unique with "derive", as paste(family, id).`,
					person.Cell(int(row)), column.Cell(int(row)), column.Cell(int(first)), say.Line(c.job.Table.Line(int(first))))
			}
		}
	}
	return nil
}

func sameCell(column *table.Column, a, b int32) bool {
	if column.Codes != nil {
		return column.Codes[a] == column.Codes[b]
	}
	return cmp.Compare(column.Values[a], column.Values[b]) == 0 // two missing values are alike
}

// chain puts each person's rows in order of time. It refuses rows that overlap, and repeated events where the model has none.
func (c *Frame) chain(person *table.Column, people *Groups) error {
	c.keep(c.byEntry(people))
	c.Continues = make([]bool, c.Len())
	for i := 1; i < c.Len(); i++ {
		row, earlier := int(c.Rows[i]), int(c.Rows[i-1])
		if person.Codes[row] != person.Codes[earlier] {
			continue
		}
		who, line := person.Text(row), c.job.Table.Line(earlier)
		switch {
		case c.clock.entry == nil:
			return person.Refuse(row, "rows-overlap", `the person %q is also on line %s, and with no "entry" both rows `+
				`start at 0, so they overlap. Give the column where each row starts the role "entry". `+
				`If the rows are separate times, as for two eyes, remove the role "id".`, say.ID(who), say.Line(line))
		case before(c.Entry[i], c.Exit[i-1]):
			return person.Refuse(row, "rows-overlap", `the rows of the person %q overlap: this one starts at %s, and that `+
				`on line %s runs to %s. Each row of an "id" is one interval (entry, exit] of the follow-up. `+
				`Mend one of them.`, say.ID(who), say.Value(c.Entry[i], 6), say.Line(line), say.Value(c.Exit[i-1], 6))
		case c.competes(i - 1):
			return person.Refuse(row, "followed-after-end", `the person %q is followed on after line %s, where one of the `+
				`"competing_values" ends their follow-up. Mark such a cause on a person's last row alone.`, say.ID(who), say.Line(line))
		case c.Event[i-1] && !c.options.Repeats:
			return person.Refuse(row, "repeated-event", `the person %q is followed on after the event on line %s, and this `+
				`fit takes no repeated events. Mark an event on a person's last row alone. `+
				`For repeated events, use the model "cox", "shared" or "hierarchical".`, say.ID(who), say.Line(line))
		}
		c.Continues[i] = true
		c.Repeated = c.Repeated || c.Event[i-1]
		if !before(c.Exit[i-1], c.Entry[i]) {
			c.Entry[i] = c.Exit[i-1]
		}
		if c.Birth != nil { // dates of entry may each imply a slightly different one
			c.Birth[i] = c.Birth[i-1]
		}
	}
	return nil
}

// byEntry lists the rows group by group, each in order of entry.
func (c *Frame) byEntry(groups *Groups) []int32 {
	order := slices.Clone(groups.Members)
	for g := range groups.Len() {
		slices.SortStableFunc(order[groups.Start[g]:groups.Start[g+1]], func(a, b int32) int { return cmp.Compare(c.Entry[a], c.Entry[b]) })
	}
	return order
}

// join makes one row of those that follow one another with no gap, event or change,
// so that it cannot matter where a file splits the follow-up. It keeps the table's row of the last.
func (c *Frame) join(covariates []*terms.Covariate) {
	columns := present(slices.Concat(c.options.Complete, c.options.Optional, []*table.Column{c.job.Role("weight")}))
	for _, covariate := range covariates {
		columns = append(columns, covariate.Data)
	}
	c.unjoined, c.joined = c.Rows, slices.Repeat([]int32{1}, c.Len())
	for i := 1; i < c.Len(); i++ {
		changes := func(column *table.Column) bool { return !sameCell(column, c.Rows[i-1], c.Rows[i]) }
		if c.Continues[i] && !c.Event[i-1] && c.Entry[i] == c.Exit[i-1] && !slices.ContainsFunc(columns, changes) {
			c.Entry[i], c.Continues[i] = c.Entry[i-1], c.Continues[i-1]
			c.joined[i], c.joined[i-1] = c.joined[i-1]+1, 0
		}
	}
	kept := c.rowsWhere(func(i int) bool { return c.joined[i] > 0 })
	c.keep(kept)
	c.joined, c.Continues = Pick(c.joined, kept), Pick(c.Continues, kept)
	if c.Len() == c.People {
		c.Continues = nil
	}
}

// OwnWhereEmpty gives a copy of a coded column in which each person who has no value gets one of
// their own, and counts those. person is nil where each row is one.
func OwnWhereEmpty(column, person *table.Column) (filled *table.Column, count int) {
	filled = new(*column)
	filled.Codes, filled.Levels = slices.Clone(column.Codes), slices.Clone(column.Levels)
	given := map[int32]int32{}
	for row, code := range column.Codes {
		if code >= 0 {
			continue
		}
		who := int32(-1 - row)
		if person != nil && !person.Missing(row) {
			who = person.Codes[row]
		}
		if _, ok := given[who]; !ok {
			given[who] = int32(len(filled.Levels))
			filled.Levels = append(filled.Levels, "")
		}
		filled.Codes[row] = given[who]
	}
	return filled, len(given)
}
