package report

import (
	"cmp"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/words"
)

const absent = "–"

// grid is a table that scrolls sideways where it must, also by keyboard.
func grid(name string, head g.Node, body ...g.Node) g.Node {
	return h.Div(h.Class("report-scroll"), h.Role("group"), h.Aria("label", present.Plain(name)), h.TabIndex("0"),
		h.Table(h.THead(h.Tr(head)), h.TBody(body...)))
}

// headings are those of a column of names and of columns of figures.
func (v view) headings(first string, others ...string) g.Node {
	return g.Group{v.columnHead(first, false), g.Map(others, func(s string) g.Node { return v.columnHead(s, true) })}
}

func (v view) columnHead(name string, numeric bool) g.Node {
	return h.Th(g.Attr("scope", "col"), g.If(numeric, h.Class("figure")), v.label(name))
}

// rowHead gives a label, with the name that the JSON and the spec use under it.
func (v view) rowHead(label, name, remark string) g.Node {
	return h.Th(g.Attr("scope", "row"), v.label(cmp.Or(label, name)),
		g.If(remark != "", g.Group{g.Text(" "), h.Span(h.Class("report-remark"), g.Text(remark))}),
		g.If(label != "" && label != name, g.Group{g.Text(" "), h.Code(text(name))}))
}

func figure(s string) g.Node { return h.Td(h.Class("figure"), text(s)) }

func number(f result.Figure) string { return rounded(f, 4) }

func rounded(f result.Figure, digits int) string {
	if !f.Valid {
		return absent
	}
	return words.Digits(f.Value, digits)
}

func value(e result.Estimate) string { return rounded(e.Estimate, words.Precision(e, 4)) }

func pValue(p result.Figure) string {
	if p.Valid && p.Value < 0.001 {
		return "<\u00a00.001"
	}
	return rounded(p, 2)
}

func interval(e result.Estimate) string {
	switch {
	case e.Lower.Valid && e.Upper.Valid:
		digits := words.Precision(e, 4)
		return rounded(e.Lower, digits) + "\u00a0to " + rounded(e.Upper, digits)
	case e.Lower.Valid:
		return "above " + number(e.Lower)
	case e.Upper.Valid:
		return "below " + number(e.Upper)
	}
	return absent
}

func (v view) estimates() g.Node {
	r := v.r
	all := slices.Concat(r.Coefficients, r.Parameters, present.Derived(r))
	if len(all) == 0 {
		return nil
	}
	within := present.Level(r) + " interval"
	plain := func(title string, list []result.Estimate) g.Node {
		return g.If(len(list) > 0,
			grid(title, v.headings(title, "Estimate", within, "Standard error"), g.Map(list, func(e result.Estimate) g.Node {
				return h.Tr(v.rowHead(e.Label, e.Name, present.Remark(e)), figure(value(e)), figure(interval(e)), figure(number(e.SE)))
			})))
	}
	var unmarked view // a covariate's name is the user's own
	coefficients := grid("Coefficients",
		v.headings("Coefficient", present.Capital(ratioName(r)), within, "p", "Logarithm", "Its standard error"),
		g.Map(r.Coefficients, func(e result.Estimate) g.Node {
			ratio := e.Exponentiated()
			return h.Tr(unmarked.rowHead(present.Label(ratio), e.Name, present.Remark(e)),
				figure(value(ratio)), figure(interval(ratio)), figure(pValue(e.P)), figure(number(e.Estimate)), figure(number(e.SE)))
		}))
	return v.section("Estimates", v.button("csv", estimatesName, "estimates", false),
		g.If(len(r.Coefficients) > 0, coefficients), plain("Parameter", r.Parameters), plain("Derived figure", present.Derived(r)),
		g.If(slices.ContainsFunc(all, func(e result.Estimate) bool { return e.Boundary && !e.Fixed }),
			v.note("An estimate on the edge is at the end of the range that it can take, "+
				"where a standard error does not mean what it usually does.")))
}

func (v view) tests() g.Node {
	if len(v.r.Tests) == 0 {
		return nil
	}
	return v.section("Tests", v.button("csv", testsName, "tests", false),
		grid("Tests", v.headings("Test", "p", "Statistic", "Degrees of freedom"), g.Map(v.r.Tests, func(t result.Test) g.Node {
			return h.Tr(v.rowHead(t.Label, t.Name, present.Source(t.Basis)),
				figure(pValue(t.P)), figure(number(t.Statistic)), figure(present.Cell(t.DF, absent)))
		})))
}

// comesFirst marks the tables that stand above the plots: one that was asked for by name, and the first table of a paper.
// A twin study starts with its concordance instead.
func (v view) comesFirst(t result.Table) bool {
	twins := slices.ContainsFunc(v.r.Curves, func(c result.Curve) bool { return c.Name == "concordance" })
	return t.Name == "comparison" || (t.Name == "cohort" && !twins)
}

func (v view) tables(wanted func(result.Table) bool) g.Node {
	return g.Map(v.r.Tables, func(t result.Table) g.Node {
		if !wanted(t) {
			return nil
		}
		title := cmp.Or(t.Title, t.Name, "Table")
		total := rowCount(t)
		rows := t.Rows[:min(len(t.Rows), present.Shown(total, t.Individual))]
		remark := present.Note(t)
		if len(rows) < total {
			remark = strings.TrimSpace(remark + " Only " + words.Count(len(rows)) + " of the " +
				words.Count(total) + " rows are shown. The table's CSV has them all.")
		}
		if len(rows) == 0 || len(t.Columns) == 0 {
			return v.section(title, nil, note(strings.TrimSpace("This table has no rows. "+remark)))
		}
		return v.section(title, v.button("csv", t.Name, title, t.Individual), v.cells(title, t.Columns, rows), v.note(remark))
	})
}
