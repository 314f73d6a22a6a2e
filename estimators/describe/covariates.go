package describe

import (
	"math"
	"slices"
	"sort"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// mostLevels bounds the rows that one category adds, and keeps a column of names out of a table that is shared.
const mostLevels = 50

// addCovariate summarises a covariate over the people of each column.
func (c *cohort) addCovariate(t *firstTable, covariate *terms.Covariate) (err error) {
	data := covariate.Data
	switch {
	case data.Dates:
		return refuse.Column("bad-value", "covariates", data.Name,
			`the covariate %q holds dates. Make a number of it with "derive", as year() does.`, say.Name(data.Name))
	case len(covariate.Cuts) > 0:
		err = c.addCategory(t, covariate, ranges(covariate))
	case data.Codes != nil:
		err = c.addCategory(t, covariate, c.levels(data))
	case covariate.Type != "number" && c.isIndicator(data):
		ones := category{names: []string{"0", "1"}, shown: []int{1}, code: func(row int32) int { return int(data.Values[row]) }}
		err = c.addCategory(t, covariate, ones)
	default:
		c.addNumber(t, data)
	}
	missing := make([]float64, len(t.groups))
	for j, g := range t.groups {
		for _, i := range g.people {
			if data.Missing(int(c.Rows[i])) {
				missing[j] += c.WeightOf(int(i))
			}
		}
	}
	if slices.Max(missing) > 0 {
		t.add(data.Name, "missing", func(j int) float64 { return missing[j] })
	}
	return err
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
			`no row of the covariate %q has the level %q. Change its "reference", or remove that.`, say.Name(covariate.Column), covariate.Reference)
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
	counts, known := make([][]float64, len(t.groups)), make([]float64, len(t.groups))
	for j, g := range t.groups {
		counts[j] = make([]float64, len(k.names))
		for _, i := range g.people {
			if row := c.Rows[i]; !data.Missing(int(row)) {
				counts[j][k.code(row)] += c.WeightOf(int(i))
				known[j] += c.WeightOf(int(i))
			}
		}
	}
	for _, level := range k.shown {
		name := data.Name + "=" + k.names[level]
		t.add(name, "count", func(j int) float64 { return counts[j][level] })
		t.add(name, "percent", func(j int) float64 { return 100 * counts[j][level] / known[j] })
	}
	return nil
}

func (c *cohort) addNumber(t *firstTable, data *table.Column) {
	var summaries []summary
	values := make([]weighted, 0, len(c.all.people))
	for _, g := range t.groups {
		values = values[:0]
		for _, i := range g.people {
			if x := data.Values[c.Rows[i]]; !math.IsNaN(x) {
				values = append(values, weighted{x, c.WeightOf(int(i))})
			}
		}
		summaries = append(summaries, summarise(values))
	}
	t.add(data.Name, "mean", func(j int) float64 { return summaries[j].mean })
	t.add(data.Name, "sd", func(j int) float64 { return summaries[j].sd })
	t.add(data.Name, "median", func(j int) float64 { return summaries[j].median })
	t.add(data.Name, "lower quartile", func(j int) float64 { return summaries[j].lower })
	t.add(data.Name, "upper quartile", func(j int) float64 { return summaries[j].upper })
}
