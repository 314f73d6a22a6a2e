package app

import (
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/web/ui"
)

func (a *App) homeView() g.Node {
	return g.Group{
		h.Div(h.Class("hero"),
			h.Div(
				h.H1(g.Text("Survival analysis for twins, siblings and pedigrees")),
				h.P(h.Class("lead"), g.Text("kinfrail finds how much of the risk of death or disease runs in families. "+
					"Every fit runs in this tab, so your data never leave your computer.")),
				h.P(h.Class("links"), h.A(h.Href("#example="+a.examples[0].Name), g.Text("See an example")),
					h.A(h.Href("#manual=tutorial"), g.Text("New here? Follow the tutorial")),
					h.A(h.Href("#explore="+a.exploredModel()), g.Text("Explore a model without data")))),
			dropZone()),
		a.galleryView(),
		h.Section(h.H2(g.Text("Which model do I need?")), help("Start from what you have. You can change your mind later."),
			h.Ul(h.Class("situations"), g.Map(a.models, situation))),
	}
}

// dropZone takes a file in each of the three ways. A file may in fact be dropped or pasted anywhere.
func dropZone() g.Node {
	return h.Div(h.Class("drop"),
		h.P(h.Class("drop-title"), g.Text("Drop a data file here")),
		picker("pick", "primary", "Choose a file", ""),
		help("CSV, Excel, Stata or SPSS, with a row for each person, interval or twin pair. A saved spec or result opens here too."),
		h.Textarea(h.ID("paste"), h.Rows("1"), h.Placeholder("or paste rows with their header"),
			h.Aria("label", "Paste rows with their header"), ui.Private()))
}

// picker is a file input that looks like a button. With no role, the file's name tells what it is.
func picker(id, class, label, role string, attributes ...g.Node) g.Node {
	return h.Label(h.Class("button picker "+class), g.Text(label),
		h.Input(h.Type("file"), h.ID(id), ui.On("file", role), g.Group(attributes)))
}

func situation(d spec.Declaration) g.Node {
	return h.Li(
		h.H3(h.Button(h.Type("button"), ui.On("model"), h.Value(d.Name), g.Text(d.Situation))),
		h.P(h.Strong(g.Text(d.Title+". ")), g.Text(d.Summary)))
}
