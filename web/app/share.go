package app

import (
	"maps"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/web/link"
	"github.com/kinfrail/kinfrail/web/ui"
)

func (a *App) address(l link.Link) string { return a.env.Address + "#" + l.String() }

func (a *App) onLink(Event) {
	if f := a.work.shown; f != nil {
		f.linked, a.reveal = true, "link"
		if a.work.holds(f) {
			a.work.setSubject(f.link)
			a.keepAddress(a.work.address())
		}
	}
}

func (a *App) onCopy(e Event) {
	if a.host.Copy(e.Key) {
		a.copied = e.Key
	} else {
		a.notice = "The browser would not copy. The text is selected, so press Ctrl+C."
	}
}

func (a *App) shareView() g.Node {
	f := a.work.shown
	export := func(format, label string) g.Node {
		return ui.Button("", label, h.ID("export-"+format), ui.On("export"), h.Data("format", format), h.Data("result", f.id()))
	}
	whole := "Every figure, curve and table. It opens again here, with its calculator."
	if f.isIndividual() {
		whole += " It holds rows about individuals."
	}
	return g.Group{
		h.H2(g.Text("Export")),
		h.Ul(h.Class("exports"),
			h.Li(export("html", "Report (HTML)"), help("One file, with a methods paragraph, "+
				"the citation and the command that repeats the fit. No rows about individuals.")),
			h.Li(export("json", "Result (JSON)"), help(whole)),
			h.Li(ui.Button("", "Spec (JSON)", h.ID("export-spec"), ui.On("save-spec", f.id())),
				help("The settings alone, for this page or the command line."))),
		help("Each table and plot of the result has its own buttons for CSV, SVG and PNG."),
		h.H2(g.Text("Link")), a.linkView(f), a.demoView(f),
	}
}

func (a *App) linkView(f *fit) g.Node {
	if len(f.link.Hashes) == 0 {
		return g.Group{
			h.P(g.Text("Whoever opens the link gets the same figures, computed in their own tab.")),
			g.If(f.link.PackedSize() > 0, help("It carries the data of the link that you opened.")),
			a.linkFields(f.link, f.title),
		}
	}
	holds := g.Group{
		h.P(g.Text("This link holds no rows of yours. Whoever opens it is asked for the file, and told whether it is the same one. " +
			"This is all that it holds:")),
		h.Div(h.ID("link-holds"), h.Class("holds"),
			h.P(g.Text("The spec, with the names of your columns and any values and expressions that you put in the form:")),
			h.Pre(g.Text(indented(*f.link.Spec))),
			g.If(f.link.Files != nil, h.P(g.Text("The demo that you opened, with its public data."))),
			g.Map(slices.Sorted(maps.Keys(f.link.Hashes)), func(role string) g.Node {
				return h.P(g.Textf("The SHA-256 of the %s: ", strings.NewReplacer("_", " ", ".", ", file ").Replace(role)),
					h.Code(g.Text(f.link.Hashes[role])))
			})),
	}
	if !f.linked {
		return g.Group{holds, ui.Button("primary", "Make the link", h.ID("make-link"), ui.On("link")),
			help("It then stands in the address bar too, so that a reload keeps these settings. Your browser's history will hold it.")}
	}
	return g.Group{holds, a.copyField("link", "Link", a.address(f.link)), a.reachNote()}
}

// linkFields offer a link to something public, and the snippet that embeds it.
func (a *App) linkFields(l link.Link, title string) g.Node {
	return g.Group{a.copyField("link", "Link", a.address(l)), a.snippetView("snippet", a.env.Address, l, title), a.reachNote()}
}

func (a *App) copyField(id, label, text string) g.Node {
	field := ui.Field{ID: id, Label: label}
	verb := "Copy"
	if a.copied == id {
		verb = "Copied"
	}
	return field.Around(h.Div(h.Class("copy"),
		h.Textarea(field.Attributes(), h.ReadOnly(), h.Rows("3"), ui.Private(), g.Text(text)),
		ui.Button("", verb, h.ID("copy-"+id), h.Aria("label", verb+": "+label), ui.On("copy", id))))
}

// reachNote warns of an address that no one else can open.
func (a *App) reachNote() g.Node {
	local := slices.ContainsFunc([]string{"file:", "http://127.", "http://localhost", "http://[::1]"}, func(start string) bool {
		return strings.HasPrefix(a.env.Address, start)
	})
	return g.If(local, help(`This page's address works only on your computer. `+
		`The part from "#" on works after the address of any copy of kinfrail.`))
}
