package app

import (
	"cmp"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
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
	if (first || l.Embed) && l.Example+l.Preset+l.Simulate+l.Explore+l.Show+l.Manual == "" && l.Spec == nil {
		l.Example = a.env.Start
	}
	a.reloaded = first && l.Show == analysisScreen && l.Step != "" && l.Step != fileStep
	if a.reloaded {
		l.Step = fileStep
	}
	if err == nil {
		err = a.arrive(l)
	}
	if err != nil {
		a.screen, a.problem = homeScreen, err.Error()
	}
	if !first {
		a.reveal = cmp.Or(a.reveal, "main")
	}
}

// arrive follows a link, unless it leads back to work that is in hand, as Back and Forward do.
func (a *App) arrive(l link.Link) error {
	w := &a.work
	subject := l
	subject.Step, subject.Embed, subject.Theme = "", false, ""
	switch {
	case l.Embed:
		return a.follow(l)
	case l.Show == analysisScreen, w.parked != nil && w.parked.answersTo(subject, l.Step):
		a.resume()
	case w.answersTo(subject, l.Step):
	default:
		if err := a.follow(l); err != nil || a.screen != analysisScreen {
			return err
		}
		w.setSubject(subject)
	}
	step := cmp.Or(l.Step, formStep)
	if l.Show == analysisScreen {
		step = cmp.Or(l.Step, w.step)
	}
	a.screen = analysisScreen
	w.turnTo(step)
	if l.Step != "" || l.Show != "" {
		a.keepAddress(w.address())
	}
	return nil
}

// answersTo says whether an address is of this work. That of a step may be from before the last fit.
func (s *setup) answersTo(subject link.Link, step string) bool {
	text := subject.String()
	return text == s.subject.String() || (step != "" && slices.Contains(s.subjects, text))
}

func (s *setup) setSubject(subject link.Link) {
	s.subject = subject
	s.subjects = append(s.subjects, subject.String())
}

// address holds nothing of the user's own files, unless the user has opened or asked for a link that does.
func (s *setup) address() link.Link {
	l := s.subject
	if s.step != formStep || l.Show != "" || l.Hashes != nil {
		l.Step = s.step
	}
	return l
}

// goStep turns to a step of the analysis, and makes it one that Back returns from.
func (a *App) goStep(step string) {
	a.screen = analysisScreen
	a.work.turnTo(step)
	if fragment, changes := a.fragmentOf(a.work.address()); changes {
		a.fragment = &fragment
		a.host.Go(fragment)
	}
}

// keepAddress brings the address up to date, so that a reload or a bookmark gives what the screen shows.
func (a *App) keepAddress(l link.Link) {
	if fragment, changes := a.fragmentOf(l); changes {
		a.fragment = &fragment
		a.host.Replace(fragment)
	}
}

// fragmentOf writes an address, and says whether the present one must change. A frame's never does.
func (a *App) fragmentOf(l link.Link) (fragment string, changes bool) {
	l.Theme = a.theme
	fragment = l.Short()
	return fragment, !a.embed && (a.fragment == nil || *a.fragment != fragment)
}

// addressFit makes the address that of a new fit, if its data are public. A link to other settings of the user's leaves it.
func (w *analysis) addressFit(f *fit) {
	switch {
	case len(w.own) == 0:
		w.setSubject(f.link)
	case w.subject.Hashes == nil && w.origin.title != "": // an example with a file of the user's beside it
	case f.link.String() == w.subject.String():
	case w.origin.title != "":
		w.setSubject(w.origin.link)
	default:
		w.setSubject(link.Link{Show: analysisScreen})
	}
}

func (a *App) follow(l link.Link) (err error) {
	switch {
	case l.Manual != "":
		a.manual, err = a.openManual(l.Manual)
		return err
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
		a.screen = analysisScreen
		return a.takeSpec(*l.Spec, l.Hashes)
	case l.Show != "" && l.Show != analysisScreen:
		return refuse.Field("bad-link", "link", "this link asks for %q, which the page does not have.", say.Setting(l.Show))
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
		return refuse.Field("bad-link", "link", "this page has no example %q. %s",
			say.Setting(l.Example), say.Suggest(say.Name, l.Example, names))
	}
	e := &a.examples[i]
	from := origin{link: link.Link{Example: e.Name}, title: e.Title, about: e.About, credit: e.Credit}
	if e.Preset != "" {
		sim, err := simulate.New(e.Preset, e.Values)
		if err != nil {
			return err
		}
		l.Preset, l.Spec = e.Preset, cmp.Or(l.Spec, new(e.SpecIn(sim)))
		return a.simulate(sim, l, from)
	}
	s := *cmp.Or(l.Spec, &e.Spec)
	if err := a.begin(l, s, from); err != nil {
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
	a.runLinked(l, s)
	return nil
}

// runLinked fits what a link describes, unless it lacks a file or asks for much work.
func (a *App) runLinked(l link.Link, s spec.Spec) {
	a.preview()
	switch {
	case len(l.Hashes) > 0:
	case l.Example != "" && l.Example == a.env.Start && l.Spec == nil: // a saved demo opens at its result, whatever that takes
		a.fit(s, false)
	case s.Replicates != nil && *s.Replicates > maxLinkedReplicates:
		a.notice = "This link asks for " + words.Count(*s.Replicates) + " bootstrap replicates, " +
			"which may take very long, so it has not been started. " +
			"Fit starts it, and the advanced options can lower the number."
	default:
		a.fit(s, false)
	}
}

// maxLinkedReplicates is the largest bootstrap that a link starts with no click.
const maxLinkedReplicates = 500
