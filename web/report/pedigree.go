package report

import (
	"fmt"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/plot"
)

const (
	// maxChart is the most people that one chart draws.
	maxChart = 400
	// maxOffered is the most people in all the families on offer.
	maxOffered = 5000
)

// register reads the table "people" by its columns' names.
type register struct {
	result.Table
	column map[string]int
}

// family is a family's rows. Of a large one it has only maxChart + 1, which is enough to tell that it is cut.
type family struct {
	name string
	rows []int
}

func newRegister(t result.Table) (register, bool) {
	reg := register{t, map[string]int{}}
	for _, name := range []string{"id", "family", "father", "mother", "sex", "event", "effect"} {
		reg.column[name] = slices.Index(t.Columns, name)
		if reg.column[name] < 0 {
			return reg, false
		}
	}
	return reg, t.Name == "people"
}

func findRegister(r *result.Result) (register, bool) {
	for _, t := range r.Tables {
		if reg, ok := newRegister(t); ok {
			return reg, true
		}
	}
	return register{}, false
}

func (reg register) cell(row int, column string) any {
	return cellAt(reg.Rows[row], reg.column[column])
}

func (reg register) text(row int, column string) string {
	if s, ok := reg.cell(row, column).(string); ok {
		return s
	}
	return present.Cell(reg.cell(row, column), "")
}

// families lists the first families that have a parent link, up to maxOffered people.
func (reg register) families() []family {
	var names []string
	rows := map[string][]int{}
	for i := range reg.Rows {
		name := reg.text(i, "family")
		if rows[name] == nil {
			names = append(names, name)
		}
		rows[name] = append(rows[name], i)
	}
	var offered []family
	people := 0
	for _, name := range names {
		if !slices.ContainsFunc(rows[name], func(i int) bool { return reg.text(i, "father") != "" || reg.text(i, "mother") != "" }) {
			continue
		}
		f := family{name, reg.nearest(rows[name], maxChart+1)}
		people += len(f.rows)
		if people > maxOffered {
			break
		}
		offered = append(offered, f)
	}
	return offered
}

// nearest keeps the n people who are fewest parent links from the first, nearest first.
func (reg register) nearest(rows []int, n int) []int {
	if len(rows) < n {
		return rows
	}
	linked := map[string][]int{} // for each id, its own row and its children's
	for _, i := range rows {
		for _, column := range []string{"id", "father", "mother"} {
			if id := reg.text(i, column); id != "" {
				linked[id] = append(linked[id], i)
			}
		}
	}
	var kept []int
	seen := map[int]bool{}
	keep := func(candidates ...int) {
		for _, i := range candidates {
			if !seen[i] && len(kept) < n {
				seen[i] = true
				kept = append(kept, i)
			}
		}
	}
	next := 0
	for _, start := range rows {
		keep(start)
		for ; next < len(kept) && len(kept) < n; next++ {
			for _, column := range []string{"father", "mother", "id"} {
				keep(linked[reg.text(kept[next], column)]...)
			}
		}
	}
	return kept
}

// chartedRows gives the rows that a view shows or may draw, or nil for a table that is no register.
func chartedRows(t result.Table) [][]any {
	reg, ok := newRegister(t)
	if !ok {
		return nil
	}
	drawn := map[int]bool{}
	for _, f := range reg.families() {
		for _, i := range f.rows {
			drawn[i] = true
		}
	}
	var rows [][]any
	for i, row := range t.Rows {
		if drawn[i] || i < present.FirstRows {
			rows = append(rows, row)
		}
	}
	return rows
}

func (reg register) chart(f family) plot.Pedigree {
	p := plot.Pedigree{Title: "Pedigree of family " + f.name, Prefix: f.name + ":",
		Note: "The shading is scaled to this family. " +
			"A predicted effect is a best guess, drawn towards no effect, and is uncertain for any one person."}
	if len(f.rows) > maxChart {
		p.Note = fmt.Sprintf("This family is too large to draw whole. "+
			"These are the %d people nearest to its first, with their parents as outlines. %s", maxChart, p.Note)
	}
	for _, i := range f.rows[:min(len(f.rows), maxChart)] {
		person := plot.Person{ID: reg.text(i, "id"), Father: reg.text(i, "father"), Mother: reg.text(i, "mother"), Sex: reg.text(i, "sex")}
		person.Event, person.Followed = reg.cell(i, "event").(bool)
		if effect, ok := reg.cell(i, "effect").(float64); ok {
			person.Effect = result.Of(effect)
		}
		p.People = append(p.People, person)
	}
	return p
}

func (v view) pedigree() g.Node {
	reg, ok := findRegister(v.r)
	if !ok {
		return nil
	}
	families := reg.families()
	if len(families) == 0 {
		return nil
	}
	chosen := families[max(0, slices.IndexFunc(families, func(f family) bool { return f.name == v.Family }))]
	chart, id := reg.chart(chosen), v.id+"-family"
	choice := h.P(h.Class("pedigree-choice"), h.Label(h.For(id), g.Text("Family")),
		h.Select(h.ID(id), h.Data("action", "pedigree"), h.Data("result", v.id), g.Map(families, func(f family) g.Node {
			size := words.Plural(len(f.rows), "person", "people")
			if len(f.rows) > maxChart {
				size = fmt.Sprintf("over %d people", maxChart)
			}
			return h.Option(h.Value(f.name), g.If(f.name == chosen.name, h.Selected()),
				text(f.name+" ("+size+", first id "+reg.text(f.rows[0], "id")+")"))
		})))
	if rowCount(reg.Table) > maxOffered {
		chart.Note += " The list has only the first families, up to " + words.Count(maxOffered) + " people."
	}
	return v.section(chart.Title, v.pictureButtons(pedigreePrefix+chosen.name, chart.Title, true),
		g.If(!v.NoControls, choice), chart.Node(v.id+"-pedigree"), note(chart.Note))
}

// findChart gives the chart of a family that a view offers.
func findChart(r *result.Result, name string) (plot.Pedigree, bool) {
	if reg, ok := findRegister(r); ok {
		for _, f := range reg.families() {
			if pedigreePrefix+f.name == name {
				return reg.chart(f), true
			}
		}
	}
	return plot.Pedigree{}, false
}
