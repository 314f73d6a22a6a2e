package app

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/link"
	"github.com/kinfrail/kinfrail/web/report"
	"github.com/kinfrail/kinfrail/web/ui"
)

// explorer draws a model's curves from sliders. That takes milliseconds, so it needs no worker.
type explorer struct {
	model spec.Declaration
	// values has every slider, so that a link does not depend on the defaults.
	values map[string]float64
	curves []result.Curve
	// plot is the one curve that an embed shows.
	plot int
	// still says that the last slider moved no curve.
	still bool
}

func (x explorer) link() link.Link { return link.Link{Explore: x.model.Name, Values: x.values} }

func (a *App) explorable() []spec.Declaration {
	return slices.DeleteFunc(slices.Clone(a.models), func(d spec.Declaration) bool { return len(d.Sliders) == 0 })
}

// exploredModel is the last one explored, or at first the simplest frailty model.
func (a *App) exploredModel() string { return cmp.Or(a.explorer.model.Name, "shared") }

func (a *App) explore(l link.Link) error {
	curves, err := estimators.Explore(l.Explore, l.Values)
	if err != nil {
		return err
	}
	d, _ := a.model(l.Explore)
	a.screen, a.explorer = exploreScreen, explorer{model: d, values: map[string]float64{}, curves: curves}
	for _, s := range d.Sliders {
		a.explorer.values[s.Name] = s.Default
	}
	maps.Copy(a.explorer.values, l.Values)
	return nil
}

// onSlide moves a slider, or with no key, puts them all back.
func (a *App) onSlide(e Event) {
	l := link.Link{Explore: a.explorer.model.Name}
	if x, err := strconv.ParseFloat(e.Value, 64); err == nil && e.Key != "" {
		l.Values = with(maps.Clone(a.explorer.values), e.Key, x)
	}
	before := a.explorer
	if err := a.explore(l); err != nil {
		a.problem = err.Error()
		return
	}
	a.keepAddress(l)
	plot, moved := plotToShow(before.curves, a.explorer.curves, before.plot)
	a.explorer.plot = plot
	switch {
	case maps.Equal(before.values, a.explorer.values): // letting go of a slider repeats its last value
		a.explorer.still = before.still
	case e.Key != "":
		a.explorer.still = !moved
	}
}

func (a *App) exploreView() g.Node {
	x := a.explorer
	curves := x.curves
	if a.embed {
		curves = curves[x.plot : x.plot+1]
	}
	return g.Group{
		g.If(!a.embed, h.Nav(h.Class("pills"), h.Aria("label", "Models"), g.Map(a.explorable(), func(d spec.Declaration) g.Node {
			return h.A(h.Href("#explore="+d.Name), g.If(d.Name == x.model.Name, h.Aria("current", "page")), g.Text(d.Title))
		}))),
		heading(x.model.Title, x.model.Summary, ""),
		h.Div(h.Class("columns"),
			h.Section(h.Class("sidebar sliders"), h.Aria("label", "Parameters"), h.Div(h.Class("step"),
				g.Map(x.model.Sliders, x.slider), h.Div(ui.Button("quiet", "Reset the sliders", h.ID("reset"), ui.On("slide"))))),
			h.Div(h.Class("panel"), h.Section(h.ID("curves"),
				h.H2(h.Class("unseen"), g.Text("Curves")), g.If(a.embed, plotChoice(x.curves, x.plot)), report.Curves(curves, "explorer"),
				h.Div(h.ID("still"), h.Role("status"),
					g.If(x.still, h.P(h.Class("notice"), g.Text("That slider moves no curve while the others stand as they do.")))),
				g.If(!a.embed, g.Group{help(x.model.Citation),
					ui.Fold("share", "Link to this, or embed it", a.linkFields(x.link(), x.model.Title))})))),
	}
}

func (x explorer) slider(s spec.Slider) g.Node {
	field := ui.Field{ID: "slider-" + s.Name, Label: s.Label, Help: s.Help}
	value := words.Exact(x.values[s.Name])
	return h.Div(h.Class("slider"), field.Around(g.Group{
		h.Span(h.Class("slider-value"), h.Aria("hidden", "true"), g.Text(value)),
		h.Input(h.Type("range"), field.Attributes(), h.Min(words.Exact(s.Min)), h.Max(words.Exact(s.Max)),
			h.Step(words.Exact(s.Step)), h.Value(value), ui.On("slide", s.Name)),
	}))
}
