package app

import (
	"maps"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/ui"
)

// sidebar is the form, in the order in which it is filled in.
func (a *App) sidebar() g.Node {
	w := &a.work
	f := w.form
	var models []spec.Choice
	for _, d := range a.models {
		models = append(models, spec.Choice{Value: d.Name, Label: d.Title})
	}
	model := f.Field("model", "Model", f.Model.Summary)
	if !w.chosen && f.Preview != nil {
		model.Tag = "suggested from the columns"
	}
	return h.Section(h.ID("settings-form"), h.Class("sidebar"), h.Aria("label", "Settings"),
		step("Data and model", w.fileSlot(input.Data), w.earlierSettingsView(),
			model.Around(ui.Select(models, f.Model.Name, model.Attributes(), ui.On("model"))),
			f.Controls("covariates")),
		step("Columns and files", f.Roles(), f.Expressions(),
			g.Map(f.Files(), w.fileSlot), w.unusedFiles(), f.Reading(slices.Collect(maps.Keys(w.files)))),
		step("Options", f.Options(), manualLink(f.Model.Name, "This model in the manual"), h.Div(h.Class("row"),
			ui.Button("quiet", "Save the spec", h.ID("save-spec"), ui.On("save-spec")),
			picker("open-spec", "quiet", "Open a spec", "", h.Accept(".json")))),
		w.fitBar("fit-bar"))
}

func step(title string, children ...g.Node) g.Node {
	return h.Div(h.Class("step"), h.H2(g.Text(title)), g.Group(children))
}

// problemView shows the last refusal, unless it stands next to its control.
func (w *analysis) problemView() g.Node {
	var problem g.Node
	if p := w.form.Problem; p != nil && w.problemKey() == "" {
		problem = g.Group{ui.Problem(w.form.InOwnWords(say.Error(p))), w.mendButton(p.Field)}
	}
	return h.Div(h.ID("fit-problem"), h.TabIndex("-1"), problem)
}

func (w *analysis) fitBar(class string) g.Node {
	var leftOut g.Node
	if labels := w.form.LeftOut(); len(labels) > 0 {
		leftOut = h.P(h.ID("left-out"), h.Class("notice warning"),
			g.Text("This model has no place for "+present.Quoted(labels, len(labels))+", so the fit will go without."))
	}
	return h.Div(h.Class(class), w.problemView(), leftOut,
		h.Div(h.Class("row"), ui.Button("primary", "Fit", h.ID("fit"), ui.On("fit")),
			g.Map(w.form.Actions(), func(o spec.Option) g.Node {
				return g.If(w.step == formStep, ui.Button("", o.Label, h.ID("fit-"+o.Key), h.Title(o.Help), ui.On("fit", o.Key)))
			})))
}
