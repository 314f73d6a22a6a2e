package describe

import (
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// mostLevels bounds the rows that one category adds, and keeps a column of names out of a table that is shared.
const mostLevels = 50

// addCovariate summarises a covariate over the people of each column.
func (c *cohort) addCovariate(t *firstTable, covariate *terms.Covariate) error {
	data := covariate.Data
	switch {
	case data.Dates:
		return refuse.Column("bad-value", "covariates", data.Name,
			`the covariate %q holds dates. Make a number of it with "derive", as year() does.`, say.Name(data.Name))
	case len(covariate.Cuts) > 0:
		return c.addCategory(t, covariate, ranges(covariate))
	case data.Codes != nil:
		return c.addCategory(t, covariate, c.levels(data))
	case covariate.Type != "number" && c.isIndicator(data):
		ones := category{names: []string{"0", "1"}, shown: []int{1}, code: func(row int32) int { return int(data.Values[row]) }}
		return c.addCategory(t, covariate, ones)
	}
	c.addNumber(t, data)
	return nil
}

// part is the people of a column of the table who have one level of a covariate, and the sum of their weights.
type part struct {
	basis  result.Basis
	weight float64
}

func (p part) count() any { return report.On{Basis: p.basis, Cell: report.Count(p.weight)} }

// within names a part of a group.
func (g *group) within(name string) string { return strings.TrimPrefix(g.basis.Name+", "+name, ", ") }

// split divides a group's people by the level of their first row. The last part is those with no value.
func (c *cohort) split(g *group, data *table.Column, k category) []part {
	parts, people := make([]part, len(k.names)+1), g.people
	var own *part
	for _, i := range g.rows {
		if len(people) > 0 && people[0] == i {
			own, people = &parts[len(k.names)], people[1:]
			if row := c.Rows[i]; !data.Missing(int(row)) {
				own = &parts[k.code(row)]
			}
			own.basis.People++
			own.weight += c.WeightOf(int(i))
		}
		if c.Event[i] {
			own.basis.Events++
		}
	}
	for level, name := range k.names {
		parts[level].basis.Name = g.within(data.Name + "=" + name)
	}
	parts[len(k.names)].basis.Name = g.within(data.Name + " missing")
	return parts
}

// addMissing counts the people with no value, if there are any.
func (t *firstTable) addMissing(data *table.Column, columns [][]part) {
	if last := len(columns[0]) - 1; slices.ContainsFunc(columns, func(parts []part) bool { return parts[last].weight > 0 }) {
		t.add(say.Name(data.Name), "missing", func(j int, _ *group) any { return columns[j][last].count() })
	}
}

// isIndicator says that a number is only ever 0 or 1.
func (c *cohort) isIndicator(data *table.Column) bool {
	return !slices.ContainsFunc(c.Rows, func(row int32) bool {
		x := data.Values[row]
		return x != 0 && x != 1 && !math.IsNaN(x)
	})
}

// category is a covariate as levels.
type category struct {
	names []string
	// shown lists the levels that have rows in the table, in order.
	shown []int
	// code gives the level in a row of the file that has a value.
	code func(row int32) int
}

func ranges(covariate *terms.Covariate) category {
	cuts, values := covariate.Cuts, covariate.Data.Values
	k := category{names: terms.RangeNames(cuts)}
	k.code = func(row int32) int { return sort.Search(len(cuts), func(i int) bool { return cuts[i] > values[row] }) }
	for level := range k.names {
		k.shown = append(k.shown, level)
	}
	return k
}

// levels shows the values that occur in the cohort.
func (c *cohort) levels(data *table.Column) category {
	k := category{names: data.Levels, code: func(row int32) int { return int(data.Codes[row]) }}
	occurs := make([]bool, len(data.Levels))
	for _, row := range c.Rows {
		if code := data.Codes[row]; code >= 0 && !occurs[code] {
			occurs[code] = true
			k.shown = append(k.shown, int(code))
		}
	}
	if len(k.shown) <= mostLevels {
		slices.SortFunc(k.shown, func(a, b int) int { return terms.CompareLevels(data.CodeOf(k.names[a]), data.CodeOf(k.names[b])) })
	}
	return k
}

// putFirst moves a covariate's reference level, if it names one, to the top.
func (k *category) putFirst(covariate *terms.Covariate) error {
	if covariate.Reference == "" {
		return nil
	}
	named := covariate.Data
	if len(covariate.Cuts) > 0 {
		named = &table.Column{Levels: k.names}
	}
	marked, _ := named.Match([]spec.Value{covariate.Reference})
	at := slices.IndexFunc(k.shown, func(level int) bool { return marked[level] })
	if at < 0 {
		return refuse.Column("unknown-level", "covariates", covariate.Column,
			`no row of the covariate %q has the level %q. Change its "reference", or remove that.`,
			say.Name(covariate.Column), say.Setting(string(covariate.Reference)))
	}
	k.shown = slices.Concat(k.shown[at:at+1], k.shown[:at], k.shown[at+1:])
	return nil
}

func (c *cohort) addCategory(t *firstTable, covariate *terms.Covariate, k category) error {
	data := covariate.Data
	if len(k.shown) > mostLevels {
		return refuse.Column("too-large", "covariates", data.Name, `the covariate %q has %s levels, and the table's limit is %d. `+
			`Leave it out, or make fewer with "derive".`, say.Name(data.Name), say.Count(len(k.shown)), mostLevels)
	}
	if err := k.putFirst(covariate); err != nil {
		return err
	}
	var columns [][]part
	for _, g := range t.groups {
		columns = append(columns, c.split(g, data, k))
	}
	for _, level := range k.shown {
		name := say.Text("%s=%s", say.Name(data.Name), say.Group(k.names[level]))
		t.add(name, "count", func(j int, _ *group) any { return columns[j][level].count() })
		t.add(name, "percent", func(j int, _ *group) any {
			known := 0.0
			for _, p := range columns[j][:len(k.names)] {
				known += p.weight
			}
			return report.On{Basis: columns[j][level].basis, Cell: 100 * columns[j][level].weight / known}
		})
	}
	t.addMissing(data, columns)
	return nil
}

func (c *cohort) addNumber(t *firstTable, data *table.Column) {
	var columns [][]part
	var summaries [][]float64
	t.values = slices.Grow(t.values, len(c.all.people))
	for _, g := range t.groups {
		values := t.values
		for _, i := range g.people {
			if x := data.Values[c.Rows[i]]; !math.IsNaN(x) {
				values = append(values, weighted{x, c.WeightOf(int(i))})
			}
		}
		s := summarise(values)
		summaries = append(summaries, []float64{s.mean, s.sd, s.median, s.lower, s.upper})
		parts := []part{{basis: g.basis}, {basis: result.Basis{Group: result.Group{Name: g.within(data.Name + " missing")}}}}
		if len(values) < len(g.people) {
			parts = c.split(g, data, category{names: []string{""}, code: func(int32) int { return 0 }})
			parts[0].basis.Name = g.basis.Name
		}
		columns = append(columns, parts)
	}
	for n, statistic := range []string{"mean", "sd", "median", "lower quartile", "upper quartile"} {
		t.add(say.Name(data.Name), statistic, func(j int, _ *group) any {
			return report.On{Basis: columns[j][0].basis, Cell: summaries[j][n]}
		})
	}
	t.addMissing(data, columns)
}
