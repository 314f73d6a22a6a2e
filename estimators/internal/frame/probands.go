package frame

import (
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// readProbands marks the probands. An empty cell is someone who is not one.
func (c *Frame) readProbands() error {
	column := c.job.Role("proband")
	if column == nil {
		return nil
	}
	isProband, err := table.Truths(column)
	if err != nil {
		return err
	}
	c.Proband = make([]bool, c.Len())
	for i, row := range c.Rows {
		c.Proband[i] = !column.Missing(int(row)) && isProband[column.Codes[row]]
	}
	switch count(c.Proband) {
	case 0:
		return refuse.Column("no-probands", column.Field, column.Name,
			`the column %q marks nobody in the fit as a proband. Mark them with 1 or yes, or remove the role.`, say.Name(column.Name))
	case c.Len():
		return refuse.Column("only-probands", column.Field, column.Name, `the column %q marks everyone in the fit as a proband, `+
			`and the fit learns only from their relatives. Add the relatives' rows, or remove the role.`, say.Name(column.Name))
	}
	for i, event := range c.Event {
		if event && !c.Proband[i] {
			return c.checkLostProbands(column, isProband)
		}
	}
	return refuse.Column("no-events", column.Field, column.Name,
		`only the probands of %q have events, and the fit is conditional on those, so there is nothing to fit.`, say.Name(column.Name))
}

// checkLostProbands refuses a family that is in the fit without its proband, since it would pass for one found at random.
func (c *Frame) checkLostProbands(column *table.Column, isProband []bool) error {
	family := c.family()
	if family == nil {
		return nil
	}
	inFit, hasProband := make([]bool, len(family.Levels)), make([]bool, len(family.Levels))
	for i, row := range c.Rows {
		if code := family.Codes[row]; code >= 0 {
			inFit[code] = true
			hasProband[code] = hasProband[code] || c.Proband[i]
		}
	}
	for row := range c.job.Table.Rows {
		if column.Missing(row) || family.Missing(row) || !isProband[column.Codes[row]] {
			continue
		}
		if code := family.Codes[row]; inFit[code] && !hasProband[code] {
			return column.Refuse(row, "proband-left-out", `this proband is left out of the fit, by a missing value, a filter or `+
				`no time at risk, but the family %q is in it, and would pass for one found at random. `+
				`Keep the proband, or leave out the whole family.`, family.Cell(row))
		}
	}
	return nil
}

// Probands counts the people who are probands.
func (c *Frame) Probands() (people int) {
	for i, proband := range c.Proband {
		if proband && c.First(i) {
			people++
		}
	}
	return people
}
