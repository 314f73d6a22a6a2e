package app

import (
	"fmt"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/web/form"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/report"
	"github.com/kinfrail/kinfrail/web/ui"
)

// The tabs of an analysis.
const (
	dataTab       = "data"
	resultTab     = "result"
	detailsTab    = "details"
	calculatorTab = "calculator"
	compareTab    = "compare"
	shareTab      = "share"
)

type part struct {
	// more ends the label, where there is room.
	name, label, more string
	offered           bool
	view              func() g.Node
}

func (a *App) panel() g.Node {
	w := &a.work
	f := w.shown
	tabs := slices.DeleteFunc([]part{
		{dataTab, "Data", "", w.step != resultStep || len(w.fits) == 0, a.dataView},
		{resultTab, "Result", "", f != nil && !a.embed, a.resultView},
		{resultTab, "Result", "", f != nil && a.embed, a.briefView},
		{detailsTab, "Details", "", f != nil && a.embed && len(f.result.Curves) > 0, a.resultView},
		{calculatorTab, "Risk", " calculator", f != nil && f.result.Calculator != nil, func() g.Node { return f.calculatorView() }},
		{
			compareTab, fmt.Sprintf("Fits (%d)", len(w.fits)), "",
			!a.embed && (len(w.fits) > 1 || (len(w.fits) == 1 && f == nil)), w.compareView,
		},
		{shareTab, "Export", " and share", !a.embed && f != nil, a.shareView},
	}, func(t part) bool { return !t.offered })
	current := tabs[max(0, slices.IndexFunc(tabs, func(t part) bool { return t.name == w.tab }))]
	return h.Div(h.Class("panel"),
		h.Nav(h.Class("tabs"), h.Aria("label", "Parts of the analysis"), g.Map(tabs, func(t part) g.Node {
			return h.Button(h.Type("button"), h.ID("tab-"+t.name), ui.On("tab", t.name),
				g.If(t.name == current.name, h.Aria("current", "true")),
				g.Text(t.label), h.Span(h.Class("wide-only"), g.Text(t.more)))
		}), g.If(!a.embed && len(w.fits) > 0, saveFitsButton("quiet"))),
		h.Section(h.ID("panel"), h.TabIndex("-1"), h.Aria("label", current.label+current.more), current.view()))
}

func (a *App) dataView() g.Node {
	w := &a.work
	if w.step != formStep || !w.own[input.Data] {
		return a.firstRowsView()
	}
	return g.Group{w.doubtsView(), a.readBackView(), a.firstRowsView()}
}

func (a *App) firstRowsView() g.Node {
	w := &a.work
	p := w.form.Preview
	switch {
	case w.files[input.Data].ID == 0 && len(a.jobs.waiting) == 0:
		return dropZone()
	case p == nil && w.form.Problem != nil:
		return help("The file could not be read. The settings say why.")
	case p == nil && len(a.jobs.waiting) == 0:
		return help("Reading was cancelled. Choose the file again to see its columns.")
	case p == nil:
		return help("Getting the data ready…")
	}
	var reading []string
	for _, s := range p.Reading {
		reading = append(reading, s.Label+": "+s.Value)
	}
	return g.Group{
		h.Div(h.Class("panel-head"), h.H2(g.Text("The first rows")),
			g.If(!w.own[input.Data], ui.Button("", "Download the data", h.ID("download-data"), ui.On("download", input.Data)))),
		scroller("The first rows of the data", firstRows(w.form)),
		help(present.Plain(strings.Join(reading, " · "))),
		g.If(!a.embed, w.origin.simulationLink()),
	}
}

// firstRows shows the derived columns first, where they are seen without scrolling, and then the file's.
func firstRows(f *form.Form) g.Node {
	uses, derived := f.Uses(), f.DerivedColumns()
	head := func(name, kind string) g.Node {
		return h.Th(h.Scope("col"), g.Map(uses[name], func(use string) g.Node { return h.Span(h.Class("tag"), g.Text(use)) }),
			h.Div(g.Text(present.Plain(name))), h.Small(g.Text(kind)))
	}
	cell := func(text string) g.Node { return h.Td(g.Textf("%.80s", present.Plain(text))) }
	var rows g.Group
	for i, row := range f.Preview.Rows {
		computed := g.Map(derived, func(c result.DerivedPreview) g.Node { return cell(form.Cell(c, i)) })
		rows = append(rows, h.Tr(computed, g.Map(row, cell)))
	}
	return h.Table(h.ID("preview"), h.Class("grid"),
		h.THead(h.Tr(
			g.Map(derived, func(c result.DerivedPreview) g.Node { return head(c.Name, "derived "+c.Type) }),
			g.Map(f.Preview.Columns, func(c result.PreviewColumn) g.Node { return head(c.Name, c.Type) }))),
		h.TBody(rows))
}

func (a *App) resultView() g.Node {
	w := &a.work
	f := w.shown
	if f.drawn == "" {
		f.drawn = html(report.ViewWith(f.result, f.id(), report.Options{Family: f.family}))
	}
	stale := f.settings != "" && f.settings != w.settings()
	return g.Group{
		h.Div(h.Class("panel-head"), h.H2(g.Text(report.Title(f.result))),
			g.If(!a.embed, h.P(h.Class("credit"), g.Textf("Fit %d, of %s", slices.Index(w.fits, f)+1, f.data)))),
		h.Div(h.ID("stale"), g.If(stale, h.P(h.Class("notice warning"),
			g.Text("This result is from other settings than the form now shows. Press Fit to use those. "),
			g.If(w.holds(f), ui.Button("quiet", "Put its settings back", h.ID("restore"), ui.On("restore", f.id())))))),
		a.remediesView(f), a.lessonLead(),
		f.changedFilesView(),
		h.Div(h.ID("simulation"), f.truthView()),
		h.Div(h.ID("result"), h.Data("stamp", f.id()+"/"+f.family), g.Raw(f.drawn)),
		a.lessonView(),
	}
}

func (w *analysis) compareView() g.Node {
	var results []*result.Result
	for _, f := range w.fits {
		results = append(results, f.result)
	}
	var items g.Group
	for i, f := range w.fits {
		name := fmt.Sprintf("Fit %d", i+1)
		items = append(items, h.Li(h.Span(h.Strong(g.Text(name)), g.Textf(": the model %s, on %s", f.result.Model, f.data)),
			ui.Button("", "Show", h.Aria("label", "Show "+name), ui.On("recall", f.id())),
			g.If(w.holds(f) || f.link.Hashes[input.Data] != "",
				ui.Button("", "Use its settings", h.Aria("label", "Use its settings: "+name), ui.On("restore", f.id()))),
			ui.Remove(name, ui.On("discard", f.id()))))
	}
	return g.Group{h.H2(g.Text("Your fits, side by side")),
		help(fmt.Sprintf("The last %d stay until you close or reload the tab. “Save my fits” keeps them all in one file.", maxFits)),
		h.Ul(h.Class("fits"), items), h.Div(h.ID("comparison"), report.Comparison(results))}
}
