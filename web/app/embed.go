package app

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/web/link"
	"github.com/kinfrail/kinfrail/web/plot"
	"github.com/kinfrail/kinfrail/web/report"
	"github.com/kinfrail/kinfrail/web/ui"
)

func (a *App) embeddedAnalysisView() g.Node {
	w := &a.work
	content := help("Open this analysis in kinfrail, with the link below, to run it.")
	switch {
	case w.shown != nil:
		content = a.panel()
	case w.form.Problem != nil:
		content = ui.Problem(w.form.Problem.Message)
	case len(a.jobs.waiting) > 0:
		content = help("Fitting…")
	}
	return g.Group{heading(cmp.Or(w.origin.title, "An analysis of your data"), w.origin.about, w.origin.credit), content}
}

// briefView is as much of a result as a frame has room for: what it says, its warnings, and one plot at a time.
// The stylesheet hides the other parts, which have a tab of their own.
func (a *App) briefView() g.Node {
	f := a.work.shown
	if len(f.result.Curves) == 0 {
		return a.resultView()
	}
	brief := *f.result
	brief.Curves, brief.Tables = brief.Curves[f.plot:f.plot+1], nil
	return g.Group{
		f.changedFilesView(),
		h.Div(h.ID("result"), h.Class("brief"), plotChoice(f.result.Curves, f.plot), report.View(&brief, f.id())),
	}
}

func plotChoice(curves []result.Curve, shown int) g.Node {
	if len(curves) < 2 {
		return nil
	}
	var choices []spec.Choice
	for i, c := range curves {
		title := present.Plain(cmp.Or(c.Title, c.Name))
		choices = append(choices, spec.Choice{Value: strconv.Itoa(i), Label: title})
	}
	return h.Label(h.Class("plot-choice"), h.Span(g.Textf("Plot %d of %d", shown+1, len(curves))),
		ui.Select(choices, strconv.Itoa(shown), h.ID("plot"), ui.On("plot")))
}

func (a *App) onPlot(e Event) {
	i, err := strconv.Atoi(e.Value)
	switch f := a.work.shown; {
	case err != nil || i < 0:
	case a.screen == exploreScreen && i < len(a.explorer.curves):
		a.explorer.plot = i
	case a.screen == analysisScreen && f != nil && i < len(f.result.Curves):
		f.plot = i
	}
}

// plotToShow keeps the plot that is shown if a slider has moved it, and otherwise turns to the first that has moved.
func plotToShow(before, after []result.Curve, shown int) (next int, moved bool) {
	// The drawings are compared, since the figures may differ by a rounding error that no one sees.
	differs := func(c result.Curve) bool {
		i := slices.IndexFunc(before, func(old result.Curve) bool { return old.Name == c.Name })
		return i < 0 || html(plot.Curve(before[i], "")) != html(plot.Curve(c, ""))
	}
	shown = max(0, slices.IndexFunc(after, func(c result.Curve) bool { return c.Name == before[shown].Name }))
	if differs(after[shown]) {
		return shown, true
	}
	if first := slices.IndexFunc(after, differs); first >= 0 {
		return first, true
	}
	return shown, false
}

func (a *App) embedFooter() g.Node {
	var whole link.Link
	switch {
	case a.screen == exploreScreen:
		whole = a.explorer.link()
	case a.work.shown != nil:
		whole = a.work.shown.link
	default:
		whole = a.work.origin.link
	}
	whole.Theme = a.theme
	// A page that was inlined in another has no address that a tab could open.
	inlined := strings.HasPrefix(a.env.Address, "data:") || strings.HasPrefix(a.env.Address, "about:")
	return h.Footer(g.Text("Computed in this frame. "),
		g.If(!inlined, h.A(h.Href(a.address(whole)), h.Target("_blank"), h.Rel("noopener"), g.Text("Open in kinfrail"))))
}
