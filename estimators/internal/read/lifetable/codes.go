package lifetable

import (
	"cmp"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/say"
)

// codesOf gives the values of each further column, with their codes. A value that is no label is its own code.
func codesOf(sections []*section, columns int) (all []map[string]string) {
	fold := remembered(table.Fold)
	for j := range columns {
		all = append(all, map[string]string{})
		for _, sec := range sections {
			for _, r := range sec.rows {
				value := r.cell(sec.by[j])
				all[j][fold(value)] = fold(cmp.Or(sec.codes[sec.by[j]][value], value))
			}
		}
	}
	return all
}

// Match gives the table's value in its further column j for each level of a column of the data.
// A level is matched as it is written or labelled, and otherwise by its code, unless some label shows that the codes disagree.
func (t *Table) Match(j int, c *table.Column, warnings *report.Warnings) []string {
	codes, values := t.codes[j], slices.Clone(c.Levels)
	for _, level := range c.Levels {
		if code, found := codes[table.Fold(level)]; found && code != table.Fold(c.CodeOf(level)) {
			return values
		}
	}
	withCode := map[string][]string{}
	for value, code := range codes {
		withCode[code] = append(withCode[code], value)
	}
	var renamed []say.Message
	for i, level := range c.Levels {
		code := table.Fold(c.CodeOf(level))
		if _, found := codes[table.Fold(level)]; found || len(withCode[code]) != 1 {
			continue
		}
		values[i] = withCode[code][0]
		if len(renamed) < 6 {
			renamed = append(renamed, say.Text("%.60q with %.60q", say.Group(level), say.Group(values[i])))
		}
	}
	if renamed != nil {
		warnings.Warn("matched-by-codes", "The column %q and the life table differ in their value labels, and were matched by "+
			"their codes, such as %s. Check that a code means the same in both files.", say.Name(c.Name), say.List(renamed))
	}
	return values
}
