package app

import (
	"cmp"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/gallery"
	"github.com/kinfrail/kinfrail/web/link"
)

// analysisAddress is the address of work on the user's own files. It says nothing of them.
const analysisAddress = "show=" + analysisScreen

func (a *App) onAddress(e Event) {
	first := a.fragment == nil
	if !first && e.Value == *a.fragment {
		return
	}
	a.fragment = &e.Value
	a.problem, a.notice, a.copied = "", "", ""
	l, err := link.Parse(e.Value)
	a.embed = l.Embed || (err != nil && a.env.Framed) // an embed whose link was cut short must not become a page that takes files
	a.theme = l.Theme
	a.host.Theme(l.Theme)
	if (first || l.Embed) && l.Example+l.Preset+l.Simulate+l.Explore+l.Show == "" && l.Spec == nil {
		l.Example = a.env.Start
	}
	if err == nil {
		err = a.follow(l)
	}
	if err != nil {
		a.screen, a.problem = homeScreen, err.Error()
	}
	if !first {
		a.reveal = "main"
	}
}

// showAnalysis turns to the analysis, and takes an example's name out of the address.
func (a *App) showAnalysis() {
	a.screen, a.fragment = analysisScreen, new(analysisAddress)
	a.host.Go(analysisAddress)
}

func (a *App) follow(l link.Link) error {
	switch {
	case l.Explore != "":
		return a.explore(l)
	case l.Example != "":
		return a.openExample(l)
	case l.Preset != "":
		return a.openPreset(l)
	case l.Simulate != "":
		return a.openSimulator(l.Simulate, l)
	case l.Files != nil:
		return a.openDemo(l)
	case l.Spec != nil:
		return a.begin(l, *l.Spec, origin{})
	case l.Show == analysisScreen:
		a.resume()
	case l.Show != "":
		return refuse.Field("bad-link", "link", "this link asks for %q, which the page does not have.", l.Show)
	}
	a.screen = cmp.Or(l.Show, homeScreen)
	return nil
}

func (a *App) openExample(l link.Link) error {
	i := slices.IndexFunc(a.examples, func(e gallery.Example) bool { return e.Name == l.Example })
	if i < 0 {
		var names []string
		for _, e := range a.examples {
			names = append(names, e.Name)
		}
		return refuse.Field("bad-link", "link", "this page has no example %q. %s", l.Example, words.Suggest(l.Example, names))
	}
	e := &a.examples[i]
	from := origin{link: link.Link{Example: e.Name}, title: e.Title, about: e.About, credit: e.Credit}
	if e.Preset != "" {
		sim, err := simulate.New(e.Preset, e.Values)
		if err != nil {
			return err
		}
		method := slices.IndexFunc(sim.Methods, func(m simulate.Method) bool { return m.Name == e.Method })
		l.Preset, l.Spec = e.Preset, cmp.Or(l.Spec, &sim.Methods[max(method, 0)].Spec)
		return a.simulate(sim, l, from)
	}
	if err := a.begin(l, *cmp.Or(l.Spec, &e.Spec), from); err != nil {
		return err
	}
	for i := range e.Files {
		f := &e.Files[i]
		if f.ID == 0 {
			f.ID, f.Size = a.host.Keep(f.Data), int64(len(f.Data))
		}
		if l.Hashes[f.Role] == "" {
			a.work.files[f.Role] = engine.File{ID: f.ID, Name: f.Name, Size: f.Size}
		}
	}
	a.runLinked(l, *cmp.Or(l.Spec, &e.Spec))
	return nil
}

// runLinked fits what a link describes, unless it lacks a file or asks for much work.
func (a *App) runLinked(l link.Link, s spec.Spec) {
	a.preview()
	switch {
	case len(l.Hashes) > 0:
	case l.Example != "" && l.Example == a.env.Start && l.Spec == nil: // a saved demo opens at its result, whatever that takes
		a.fit(s)
	case s.Replicates != nil && *s.Replicates > maxLinkedReplicates:
		a.notice = "This link asks for " + words.Count(*s.Replicates) + " bootstrap replicates, " +
			"which may take very long, so it has not been started. " +
			"Fit starts it, and the advanced options can lower the number."
	default:
		a.fit(s)
	}
}

// maxLinkedReplicates is the largest bootstrap that a link starts with no click.
const maxLinkedReplicates = 500
