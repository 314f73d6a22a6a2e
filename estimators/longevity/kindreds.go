package longevity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/excess"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// reportKindreds adds the selection of long-lived kindreds, and Garibotti's Table 1 if there are any. c has one row a person.
func reportKindreds(r *report.Findings, p *pedigree.Pedigree, c *frame.Frame, l *excess.Longevity, s *excess.Selection) {
	if s == nil {
		r.Warn("no-kindreds", `The founders have too many descendants in common to count, so no long-lived kindreds `+
			`were selected. Use a pedigree of fewer generations.`)
		return
	}
	if len(s.Kindreds) == 0 {
		return
	}
	table := result.Table{Name: "kindreds", Title: "Kindreds, the most long-lived first", Individual: true,
		Columns: []string{"father", "mother", "descendants", "exceptional", "expected", "p", "familial_excess_longevity", "kindred"},
		NoteParts: say.Text("A kindred is a founding couple's descendants. The exceptional have an excess longevity over %s"+
			", the 97th percentile. p is the chance of so many if longevity did not run in families.", say.Number(s.Threshold))}
	var counts [excess.LongLived + 1]int
	for _, k := range s.Kindreds {
		counts[k.Class]++
		table.Rows = append(table.Rows, report.Row(k.Father, k.Mother, k.Descendants, k.Exceptional,
			s.Share*float64(k.Descendants), k.P, k.Familial, k.Class.String()))
	}
	r.Tables = append(r.Tables, table)
	say.Add(&r.Method, " A founding couple's kindred was called long-lived if too many of their descendants passed the 97th "+
		"percentile of excess longevity, by a one-sided binomial test at the 1%% level. Its control is the kindred of the "+
		"nearest size among those whose founders' familial excess longevity is in the middle half.")
	r.Say("Of %s, %s long-lived, with too many descendants past the 97th percentile of excess longevity (p < 0.01). "+
		"Chance alone would select up to %s on average.", say.Plural(len(s.Kindreds), "kindred", "kindreds"),
		say.Plural(counts[excess.LongLived], "is", "are"), say.Digits(excess.Level*float64(len(s.Kindreds)), 2))
	if counts[excess.LongLived] > 0 {
		r.Tables = append(r.Tables, membersTable(p, c, l, s))
	}
}

// membersTable describes the children and grandchildren of the selected founders.
func membersTable(p *pedigree.Pedigree, c *frame.Frame, l *excess.Longevity, s *excess.Selection) result.Table {
	table := result.Table{Name: "kindred_members", Title: "Members of long-lived and control kindreds",
		Columns: []string{"kindred", "variable", "people", "mean", "sd", "minimum", "maximum"},
		NoteParts: say.Text("The founders' children and grandchildren who are in the fit. " +
			"The kindreds were chosen by these same lifetimes, so a difference between them is no test of anything.")}
	people := p.PeopleOf(c.Rows)
	for _, class := range []excess.Class{excess.LongLived, excess.Control} {
		add := func(variable string, value func(i int) float64) {
			var values []float64
			var rows []int32
			for i, person := range people {
				if s.Class[person] == class && !math.IsNaN(value(i)) {
					values, rows = append(values, value(i)), append(rows, int32(i))
				}
			}
			if values != nil {
				mean, sd := stat.MeanStdDev(values, nil)
				report.AddRow(&table, c.BasisOf("kindred="+class.String(), rows), say.Group(class.String()), say.Name(variable),
					len(values), mean, sd, slices.Min(values), slices.Max(values))
				copy(table.Bases[len(table.Bases)-1].Kinds[5:], []result.Kind{result.KindCell, result.KindCell}) // each is one person's
			}
		}
		ageIf := func(event bool) func(i int) float64 {
			return func(i int) float64 {
				if c.Event[i] != event {
					return math.NaN()
				}
				return c.Exit[i]
			}
		}
		for j, name := range c.Design.Names {
			add(name, func(i int) float64 { return c.Design.Row(i)[j] })
		}
		add("age at death", ageIf(true))
		add("age when last seen alive", ageIf(false))
		add("familial excess longevity", func(i int) float64 { return l.Familial[people[i]] })
	}
	return table
}
