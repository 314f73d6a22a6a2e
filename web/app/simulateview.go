package app

import (
	"cmp"
	"maps"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/link"
	"github.com/kinfrail/kinfrail/web/ui"
)

func parameterID(name string) string { return "set-" + name }

// placeOf gives the id of the field that a refusal stands next to. The size stands in for any other.
func (s simulator) placeOf(err error) string {
	field := engine.Refusal(err).Field
	if _, ok := s.typed[field]; !ok {
		field = s.preset.Parameters[0].Name
	}
	return parameterID(field)
}

func (a *App) simulateView() g.Node {
	s := a.simulator
	sim, _, err := s.simulation()
	control := func(p simulate.Parameter) g.Node {
		field := ui.Field{ID: parameterID(p.Name), Label: p.Label, Help: p.Help}
		if err != nil && s.placeOf(err) == field.ID {
			field.Problem = err.Error()
		}
		return h.Div(h.Class("role"), field.Around(ui.Input(s.typed[p.Name], "", field.Attributes(), ui.On("parameter", p.Name))))
	}
	var presets []spec.Choice
	for _, p := range simulate.Presets() {
		presets = append(presets, spec.Choice{Value: p.Name, Label: p.Title})
	}
	design := ui.Field{ID: "preset", Label: "Design"}
	size := ""
	var methods []simulate.Method
	if err == nil {
		methods = sim.Methods
		size = "These values give about " + words.Plural(sim.Rows, "row", "rows") + ". Simulated data describe no real people."
	}
	return g.Group{
		heading("Simulate", "Draw data whose truth is known: "+
			"to teach with, to plan a study, or to check that the intervals are honest.", ""),
		h.Div(h.Class("columns"),
			h.Section(h.Class("sidebar"), h.Aria("label", "Settings"),
				step("What to simulate", design.Around(ui.Select(presets, s.preset.Name, design.Attributes(), ui.On("preset"))),
					control(s.preset.Parameters[0]),
					control(simulate.Parameter{
						Name: seedKey, Label: "Seed", Help: "The same seed gives the same data, here and on the command line.",
					}),
					ui.Fold("parameters", "The true values", g.Map(s.preset.Parameters[1:], control)))),
			h.Div(h.Class("panel"), h.Section(
				h.H2(g.Text(s.preset.Title)), h.P(g.Text(s.preset.Description)), help(size),
				h.Div(h.Class("row"), ui.Button("primary", "Simulate and fit", h.ID("simulate"), ui.On("simulate")),
					ui.Button("", "Download as CSV", h.ID("simulate-download"), ui.On("simulate", "download"))),
				a.studyView(methods)))),
	}
}

// simulationLink leads from simulated data to the form that changes them.
func (o origin) simulationLink() g.Node {
	l := link.Link{Simulate: o.link.Preset, Seed: o.link.Seed, Values: o.link.Values}
	return g.If(l.Simulate != "", h.P(h.Class("help"), g.Textf("Simulated with the seed %d. ", l.Seed),
		h.A(h.ID("change-simulation"), h.Href("#"+l.String()), g.Text("Change the simulation"))))
}

// truthView sets the values that drew the data beside their estimates.
func (f *fit) truthView() g.Node {
	var rows g.Group
	for _, name := range slices.Sorted(maps.Keys(f.truth)) {
		if e, ok := f.result.Find(name); ok {
			level := *cmp.Or(f.result.Spec.Level, new(0.95))
			rows = append(rows, h.Tr(h.Td(g.Text(present.Marked(present.Label(e), e.Basis))),
				h.Td(g.Text(words.Number(f.truth[name]))), h.Td(g.Text(words.Interval(e, level)))))
		}
	}
	head := g.Map([]string{"Figure", "Truth", "Estimate"}, func(s string) g.Node { return h.Th(h.Scope("col"), g.Text(s)) })
	return g.If(len(rows) > 0, ui.Fold("truth", "Compare with the values that drew the data",
		scroller("The truth and the estimates", h.Table(h.Class("grid"), h.THead(h.Tr(head)), h.TBody(rows)))))
}
