package app

import (
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/web/gallery"
	"github.com/kinfrail/kinfrail/web/glossary"
	"github.com/kinfrail/kinfrail/web/link"
)

func (a *App) galleryView() g.Node {
	return h.Section(h.H2(g.Text("Examples")), help("Each is fitted as you open it, and you can then change the model."),
		h.Ul(h.Class("cards"), g.Map(a.examples, a.exampleCard)))
}

func (a *App) exampleCard(e gallery.Example) g.Node {
	d, _ := a.model(e.Spec.Model)
	if e.Preset != "" {
		d, _ = a.model(findPreset(e.Preset).Model)
	}
	return h.Li(
		h.P(h.Class("eyebrow"), g.Text(d.Title)),
		h.H3(h.A(h.Href("#example="+e.Name), g.Text(e.Title))),
		h.P(g.Text(e.About)),
		h.P(h.Class("credit"), g.If(e.Preset != "" || e.Spec.Simulated, h.Span(h.Class("tag"), g.Text("simulated"))), g.Text(e.Credit)))
}

// exampleOf gives the example whose own data a fit is of, or nil.
func (a *App) exampleOf(f *fit) *gallery.Example {
	i := slices.IndexFunc(a.examples, func(e gallery.Example) bool {
		return e.Title == f.title && (e.Name == f.link.Example || (e.Preset != "" && e.Preset == f.link.Preset && f.link.Seed == 1))
	})
	if i < 0 || len(f.link.Hashes) > 0 {
		return nil
	}
	return &a.examples[i]
}

// lessonView ends an example's result. A meaning is shown only under the very fit that it was written for.
func (a *App) lessonView() g.Node {
	f := a.work.shown
	e := a.exampleOf(f)
	if e == nil || (e.Meaning == "" && e.Try == nil) {
		return nil
	}
	specs, err := e.Specs()
	if err != nil { // the site's builder has fitted them all
		return nil
	}
	shown := slices.IndexFunc(specs, func(s spec.Spec) bool { return indented(s) == indented(*f.link.Spec) })
	meaning := ""
	var others g.Group
	for i, try := range slices.Concat([]gallery.Try{{Text: "Go back to the example's own fit", Meaning: e.Meaning}}, e.Try) {
		if i == shown {
			meaning = try.Meaning
			continue
		}
		l := link.Link{Example: e.Name, Embed: a.embed, Theme: a.theme}
		if i > 0 {
			l.Spec = &specs[i]
		}
		others = append(others, h.Li(h.A(h.Href("#"+l.String()), g.Text(try.Text))))
	}
	return h.Section(h.ID("lesson"), h.Class("lesson"), h.TabIndex("-1"),
		g.If(meaning != "", g.Group{h.H3(g.Text("What it means")), h.P(glossary.Prose("lesson", meaning))}),
		g.If(others != nil, g.Group{h.H3(g.Text("Things to try")), h.Ul(others)}))
}
