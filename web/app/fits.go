package app

import (
	"maps"
	"slices"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/form"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/link"
	"github.com/kinfrail/kinfrail/web/saved"
)

// maxFits is how many earlier fits stay.
const maxFits = saved.MaxFits

// fit is a result that the page holds.
type fit struct {
	number int
	// result has its long tables cut. The file whole has all of it.
	result *result.Result
	whole  engine.File
	// data names the file, title the example if it is one, and link repeats the fit.
	data, title string
	link        link.Link
	// settings is the form as it stood, to tell whether it has changed since.
	settings string
	// truth has the values that drew simulated data.
	truth map[string]float64
	// linked says that the user has asked for a link to their own data.
	linked bool
	// saved says that a file holds it, and answers are those that the user had given about the data.
	saved   bool
	answers []answer
	// inputs are the files that were fitted, which a saved result lacks, and demo the author's plan to publish them.
	inputs map[string]engine.File
	demo   demo
	// plot is the curve that an embed shows.
	plot int
	// family is the one whose pedigree is drawn, and drawn the result's HTML with it.
	family, drawn string
	calculator    calculator
}

func (f *fit) id() string { return "fit-" + strconv.Itoa(f.number) }

// onFit fits the form's spec, with the action that the event's key names, if any.
func (a *App) onFit(e Event) {
	w := &a.work
	s, err := w.form.SpecWith(e.Key)
	unread := w.own[input.Data] && w.form.Preview == nil && a.jobs.running(engine.Preview)
	switch {
	case err != nil:
		a.refused(engine.Refusal(err))
	case unread || w.looking(): // the file may yet raise a question
		w.inquiry.heldFit = &e
		if a.jobs.running(engine.Fit) {
			a.interrupt()
		}
	case len(w.openDoubts()) > 0:
		a.insist()
	default:
		a.fit(s, true)
	}
}

// inputs are the files that the model takes.
func (w *analysis) inputs() map[string]engine.File {
	files := maps.Clone(w.files)
	maps.DeleteFunc(files, func(slot string, _ engine.File) bool {
		role := input.RoleOf(slot)
		return role != input.Data && !slices.Contains(w.form.Files(), role)
	})
	return files
}

// settings identifies what Fit would run now.
func (w *analysis) settings() string {
	s, _ := w.form.Spec() // a form that is refused differs from any that was fitted
	return fingerprint(s, w.inputs())
}

// fit runs a spec. If the user asked, and not a link, the page turns to the result.
func (a *App) fit(s spec.Spec, byClick bool) {
	w := &a.work
	if w.files[input.Data].ID == 0 && w.origin.link.Preset != "" { // the simulation is under way, or was cancelled
		a.interrupt()
		a.draw(w.origin.link, func(data engine.File) {
			w.files[input.Data] = data
			a.preview()
			a.fit(s, byClick)
		})
		return
	}
	if w.files[input.Data].ID == 0 {
		a.refused(refuse.Field("no-data", input.Data, "choose a data file first."))
		return
	}
	if a.jobs.running(engine.Fit) {
		a.interrupt()
		a.preview() // it may have been waiting too
	}
	w.form.Problem = nil
	f := &fit{
		data: w.files[input.Data].Name, title: w.origin.title, link: w.origin.link, settings: w.settings(), truth: w.origin.truthOf(s),
	}
	f.inputs, f.answers = w.inputs(), slices.Clone(w.inquiry.answers)
	own := maps.Clone(w.own)
	a.ask("Starting", engine.Request{Op: engine.Fit, Spec: s, Inputs: f.inputs}, func(r engine.Reply, whole engine.File) {
		if r.Refusal != nil {
			a.refused(r.Refusal)
			return
		}
		f.result, f.whole, f.link.Spec = r.Result, whole, &s
		if len(own) > 0 {
			f.link.Hashes = hashes(r.Result, own)
		}
		w.given, w.chosen, w.earlier = false, true, nil
		a.keepFit(f)
		if byClick {
			a.turnToFit(f)
		}
	})
}

func (a *App) turnToFit(f *fit) {
	w := &a.work
	w.addressFit(f)
	switch {
	case a.screen != analysisScreen:
		return
	case w.step == formStep || w.step == resultStep:
		a.keepAddress(w.address())
	default:
		a.goStep(resultStep)
	}
	a.reveal = "panel"
}

// hashes gives those of a result's files by slot: of the slots in only, or if it is nil, of all that the user gave.
func hashes(r *result.Result, only map[string]bool) (all map[string]string) {
	seen := map[string]int{}
	for _, in := range r.Inputs {
		slot := input.Slot(in.Role, seen[in.Role])
		seen[in.Role]++
		if only[slot] || (only == nil && !in.BuiltIn) {
			all = with(all, slot, in.SHA256)
		}
	}
	return all
}

// refused shows a refusal next to its field, or else above the Fit button.
func (a *App) refused(r *result.Refusal) {
	w := &a.work
	w.form.Problem, a.reveal = r, "fit-problem"
	if key := w.problemKey(); key != "" {
		a.reveal = form.ID(key)
	}
}

// problemKey gives the key of the control that the last refusal stands next to, or "" if this step does not have it.
func (w *analysis) problemKey() string {
	key := w.form.Place(w.form.Problem.Field)
	if w.stepOf(key) != w.step {
		return ""
	}
	return key
}

func (a *App) keepFit(f *fit) {
	w := &a.work
	w.lastFit++
	f.number = w.lastFit
	w.fits = append(w.fits, f)
	w.shown, w.tab = f, resultTab
	if len(w.fits) > maxFits {
		a.discard(w.fits[0])
	}
}

func (a *App) discard(f *fit) {
	w := &a.work
	w.fits = slices.DeleteFunc(w.fits, func(other *fit) bool { return other == f })
	if !slices.ContainsFunc(w.fits, func(other *fit) bool { return other.whole.ID == f.whole.ID }) { // fits from one file share it
		a.host.Forget(f.whole.ID)
	}
	if w.shown == f {
		w.shown = nil
	}
}

func (w *analysis) find(id string) *fit {
	if i := slices.IndexFunc(w.fits, func(f *fit) bool { return f.id() == id }); i >= 0 {
		return w.fits[i]
	}
	return nil
}

func (a *App) onDiscard(e Event) {
	if f := a.work.find(e.Key); f != nil {
		a.discard(f)
		a.reveal = "panel"
	}
}

func (a *App) onRecall(e Event) {
	if f := a.work.find(e.Key); f != nil {
		a.work.shown, a.work.tab, a.reveal = f, resultTab, "panel"
	}
}

func (a *App) onTab(e Event) {
	a.work.tab = e.Key
	if f := a.work.shown; e.Key == calculatorTab && f != nil && f.calculator.answer == nil {
		a.predict(f)
	}
}

func (a *App) onPedigree(e Event) {
	if f := a.work.find(e.Result); f != nil {
		f.family, f.drawn = e.Value, ""
	}
}
