package app

import (
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/web/gallery"
	"github.com/kinfrail/kinfrail/web/glossary"
	"github.com/kinfrail/kinfrail/web/link"
	"github.com/kinfrail/kinfrail/web/ui"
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

// lesson is an example's fits: its own, and then each thing to try.
type lesson struct {
	*gallery.Example
	fits  []gallery.Try
	specs []spec.Spec
	// shown is the fit that the page shows, or −1 if the user has made another.
	shown int
}

// lessonOf gives nil for a fit that is of no example, or of one that has no lesson.
func (a *App) lessonOf(f *fit) *lesson {
	e := a.exampleOf(f)
	if e == nil || (e.Meaning == "" && e.Try == nil) {
		return nil
	}
	specs, err := e.Specs()
	if err != nil { // the site's builder has fitted them all
		return nil
	}
	own := gallery.Try{Text: "Go back to the example's own fit", Meaning: e.Meaning}
	fitted := indented(*f.link.Spec)
	shown := slices.IndexFunc(specs, func(s spec.Spec) bool { return indented(s) == fitted })
	return &lesson{Example: e, fits: append([]gallery.Try{own}, e.Try...), specs: specs, shown: shown}
}

// meaning is given only for the very fit that it was written for.
func (l *lesson) meaning() string {
	if l.shown < 0 {
		return ""
	}
	return l.fits[l.shown].Meaning
}

const lessonID = "lesson"

func (a *App) onLesson(Event) { a.reveal = lessonID }

// lessonLead stands above an example's result, since the lesson is several screens below.
func (a *App) lessonLead() g.Node {
	l := a.lessonOf(a.work.shown)
	if l == nil || l.meaning() == "" {
		return nil
	}
	tried := ""
	if l.shown > 0 {
		tried = "You tried: " + l.fits[l.shown].Text + ". "
	}
	return h.P(h.Class("lesson-lead"), g.Text(tried), ui.Button("quiet", "What it means ↓", h.ID("to-lesson"), ui.On("lesson")))
}

// lessonView ends an example's result.
func (a *App) lessonView() g.Node {
	l := a.lessonOf(a.work.shown)
	if l == nil {
		return nil
	}
	var others g.Group
	for i, try := range l.fits {
		to := link.Link{Example: l.Name, Embed: a.embed, Theme: a.theme}
		if i > 0 {
			to.Spec = &l.specs[i]
		}
		if i != l.shown {
			others = append(others, h.Li(h.A(h.Href("#"+to.String()), g.Text(try.Text))))
		}
	}
	return h.Section(h.ID(lessonID), h.Class("lesson"), h.TabIndex("-1"),
		g.If(l.meaning() != "", g.Group{
			h.H3(g.Text("What it means")),
			g.If(l.shown == 0 && l.About != "", h.P(h.Em(g.Text(l.About)))),
			h.P(glossary.Prose(lessonID, l.meaning())),
		}),
		g.If(others != nil, g.Group{h.H3(g.Text("Things to try")), h.Ul(others)}))
}
