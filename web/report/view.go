// Package report shows and exports the result of any model.
//
// A view is a pure function of a result. Its controls carry data attributes,
// and the page acts on them: a button with data-action="export" has the
// data-format and data-name to give to [Export], and a select with
// data-action="pedigree" holds the value for [Options].Family. Both carry the
// view's id as data-result.
package report

import (
	"cmp"
	_ "embed" // for the stylesheet
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/web/glossary"
	"github.com/kinfrail/kinfrail/web/plot"
)

// CSS is the stylesheet of every view. It also defines the colours, as custom properties of the root.
//
//go:embed report.css
var CSS string

// Options change what a view shows.
type Options struct {
	// Family is the family whose pedigree is drawn. The default is the first on the list.
	Family string
	// NoControls leaves out the buttons and the select, where nothing would act on them.
	NoControls bool
}

// View shows a result. Its headings are of level 3, and id starts each of its elements' ids.
func View(r *result.Result, id string) g.Node { return ViewWith(r, id, Options{}) }

// ViewWith is [View] with options.
func ViewWith(r *result.Result, id string, o Options) g.Node {
	if r == nil {
		return g.Group{}
	}
	v := view{r: r, id: id, Options: o, terms: glossary.NewMarker(id)}
	return h.Div(h.Class("report"),
		v.opening(), v.tables(v.comesFirst), v.forest(), v.curves(), v.pedigree(), v.estimates(), v.tests(),
		v.tables(func(t result.Table) bool { return !v.comesFirst(t) }), v.inputs(), v.method(), v.terms.Definitions())
}

// Curves shows curves alone, as an explorer needs them.
func Curves(curves []result.Curve, id string) g.Node {
	v := view{r: &result.Result{Curves: curves}, id: id, Options: Options{NoControls: true}, terms: glossary.NewMarker(id)}
	return h.Div(h.Class("report"), v.curves(), v.terms.Definitions())
}

type view struct {
	r     *result.Result
	id    string
	terms *glossary.Marker
	Options
}

// opening says what the result means. Of a fit that did not converge it first says that.
func (v view) opening() g.Node {
	r := v.r
	facts := slices.DeleteFunc([]string{present.Counts(r.Counts), present.Likelihood(r)}, func(s string) bool { return s == "" })
	readBack, findings := "", r.Summary
	if r.Counts.People > 0 && len(findings) > 1 { // the first sentence says what was fitted, and the next leads the findings
		readBack, findings = findings[0], findings[1:]
	}
	return h.Div(h.Class("report-opening"),
		g.If(!r.Converged, h.P(h.Class("report-failure"), h.Role("alert"),
			h.Strong(g.Text("The fit did not converge. Do not report these figures.")),
			g.Text(" They are where the search stopped, not estimates. Try a simpler model, or fewer covariates."))),
		g.If(readBack != "", h.P(h.Class("report-read-back"), v.sentence(readBack))),
		g.If(len(findings) > 0, h.Div(h.Class("report-summary"), g.Map(findings, func(s string) g.Node { return h.P(v.sentence(s)) }))),
		g.If(len(r.Warnings) > 0, h.Ul(h.Class("report-warnings"), h.Aria("label", "Warnings"),
			g.Map(r.Warnings, func(w result.Warning) g.Node { return h.Li(h.Strong(g.Text("Warning. ")), v.sentence(w.Message)) }))),
		v.note(strings.Join(facts, ". ")))
}

// section is a part with a heading. Every part of a fit that did not converge is marked.
func (v view) section(title string, controls g.Node, body ...g.Node) g.Node {
	return h.Section(h.Class("report-section"),
		h.Div(h.Class("report-head"),
			h.H3(v.label(title), g.If(!v.r.Converged && v.r.Model != "",
				g.Group{g.Text(" "), h.Span(h.Class("report-flag"), g.Text("not converged"))})),
			g.If(controls != nil && !v.NoControls, h.Div(h.Class("report-exports"), controls))),
		g.Group(body))
}

func (v view) button(format, name, of string, individual bool) g.Node {
	caption := strings.ToUpper(format)
	if individual {
		caption += " (holds rows about individuals)"
	}
	return h.Button(h.Type("button"), h.Data("action", "export"), h.Data("format", format), h.Data("name", name), h.Data("result", v.id),
		h.Aria("label", "Download "+caption+": "+present.Plain(of)), g.Text(caption))
}

func (v view) pictureButtons(name, of string, individual bool) g.Node {
	return g.Group{v.button("svg", name, of, individual), v.button("png", name, of, individual)}
}

func (v view) forest() g.Node {
	f := forestOf(v.r)
	if len(f.Ratios) == 0 {
		return nil
	}
	return v.section(f.Title, v.pictureButtons(forestName, f.Title, false), f.Node(), v.note(f.Note))
}

func forestOf(r *result.Result) plot.Forest {
	ratio := present.Capital(ratioName(r))
	f := plot.Forest{Title: ratio, Heading: ratio + " (" + present.Level(r) + " interval)",
		Note: "The axis is logarithmic, and the darker line marks 1: no difference. For a number, the ratio is for one unit more."}
	interacts := false
	for _, e := range withoutSplines(r) {
		switch e.Form {
		case result.FormIntercept: // it compares no two groups, and may lie far off the axis
		case result.FormInteraction:
			interacts = true
		default:
			ratio := e.Exponentiated()
			ratio.Label = present.Contrast(e)
			f.Ratios = append(f.Ratios, ratio)
		}
	}
	if interacts {
		f.Note += " An interaction is a ratio of ratios, and is not drawn. The result has a table of each group's own ratio."
	}
	return f
}

func ratioName(r *result.Result) string { return cmp.Or(r.Ratio, "ratio") }

func (v view) curves() g.Node {
	if len(v.r.Curves) == 0 {
		return nil
	}
	var plots g.Group
	for i, c := range v.r.Curves {
		c.Title = cmp.Or(c.Title, c.Name, "Plot")
		name := curvePrefix + c.Name
		plots = append(plots, v.section(c.Title, g.Group{v.pictureButtons(name, c.Title, false), v.button("csv", name, c.Title, false)},
			plot.CurveWith(c, v.id+"-curve-"+strconv.Itoa(i), v.sentence), v.note(c.Note)))
	}
	return h.Div(h.Class("report-curves"), plots)
}

func (v view) method() g.Node {
	if v.r.Method == "" {
		return nil
	}
	return v.section("Method", nil, h.P(h.Class("report-prose"), v.sentence(v.r.Method)))
}

// text is for anything that came with a result, which may hold what a file held.
func text(s string) g.Node { return g.Text(present.Plain(s)) }

// label and sentence are text whose terms of art open their definitions.
func (v view) label(s string) g.Node    { return v.terms.Label(present.Plain(s)) }
func (v view) sentence(s string) g.Node { return v.terms.Sentence(present.Plain(s)) }

func (v view) note(s string) g.Node { return g.If(s != "", h.P(h.Class("report-note"), v.sentence(s))) }

func note(s string) g.Node { return g.If(s != "", h.P(h.Class("report-note"), text(s))) }
