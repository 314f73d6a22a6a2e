package app

import (
	"fmt"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/link"
	"github.com/kinfrail/kinfrail/web/ui"
)

// fitsFileName says nothing of the data, since a browser keeps a list of its downloads.
const fitsFileName = "kinfrail-fits.json"

// unsaved says that leaving the page would lose work on the user's own data.
func (w *analysis) unsaved() bool {
	if slices.ContainsFunc(w.fits, func(f *fit) bool { return len(f.link.Hashes) > 0 && !f.saved }) {
		return true
	}
	return w.begun() || (w.parked != nil && w.parked.begun())
}

// begun says that the user has made choices about a file of their own, and fitted nothing yet.
func (s *setup) begun() bool {
	return s.own[input.Data] && s.shown == nil && (s.chosen || len(s.inquiry.answers) > 0)
}

func saveFitsButton(class string) g.Node {
	return ui.Button(class, "Save my fits", h.ID("save-fits"), ui.On("save-fits"),
		h.Title("One file with the settings and the result of each fit. It opens again here."))
}

// onSaveFits saves the spec and the whole result of every fit as one file.
func (a *App) onSaveFits(Event) {
	fits := slices.Clone(a.work.fits)
	if len(fits) == 0 {
		return
	}
	request := engine.Request{Op: engine.SaveFits, Inputs: map[string]engine.File{}}
	for i, f := range fits {
		request.Specs = append(request.Specs, *f.link.Spec)
		request.Inputs[engine.FitSlot(i)] = f.whole
	}
	a.ask("Writing the file", request, func(r engine.Reply, output engine.File) {
		if r.Refusal != nil {
			a.problem = r.Refusal.Message
			return
		}
		a.host.Save(output.ID, fitsFileName, "application/json")
		a.host.Forget(output.ID)
		for _, f := range fits {
			f.saved = true
		}
		a.notice = fitsFileName + " holds " + words.Plural(len(fits), "fit", "fits") + ". Drop it on this page to open it again."
		if slices.ContainsFunc(fits, (*fit).isIndividual) {
			a.notice += " It holds rows about individuals, so guard it as you guard the data."
		}
	})
}

func (f *fit) isIndividual() bool {
	return slices.ContainsFunc(f.result.Tables, func(t result.Table) bool { return t.Individual })
}

// openSaved opens a saved spec, a saved result, or a file of fits.
func (a *App) openSaved(file engine.File) {
	a.ask("Opening "+file.Name, engine.Request{Op: engine.Open, File: file}, func(r engine.Reply, output engine.File) {
		var err error
		switch {
		case r.Refusal != nil:
			err = r.Refusal
		case r.Spec != nil:
			err = a.openSpec(*r.Spec)
		case r.Result != nil:
			err = a.openFits([]*fit{savedFit(r.Result.Spec, r.Result, file, file.Name)})
		default:
			var fits []*fit
			for _, s := range r.Fits {
				whole := engine.File{ID: output.ID, Name: file.Name, Offset: s.Offset, Size: s.Size}
				fits = append(fits, savedFit(s.Spec, s.Result, whole, file.Name))
			}
			err = a.openFits(fits)
		}
		if err != nil {
			a.problem = "cannot open " + file.Name + ": " + err.Error()
		}
	})
}

func savedFit(s spec.Spec, r *result.Result, whole engine.File, data string) *fit {
	if len(r.Inputs) > 0 {
		data = r.Inputs[0].Name
	}
	return &fit{result: r, whole: whole, link: link.Link{Spec: &s, Hashes: hashes(r, nil)}, data: data, saved: true}
}

func (a *App) openSpec(s spec.Spec) error {
	err := a.takeSpec(s, nil)
	if err == nil {
		a.goStep(formStep)
	}
	return err
}

// openFits adds fits to those of the tab. The user's own data and settings stay, if there are any.
func (a *App) openFits(fits []*fit) error {
	w := &a.work
	if over := len(w.fits) + len(fits) - maxFits; over > 0 {
		return fmt.Errorf("a tab holds %d fits. Remove %d of those here, or open it in a new tab", maxFits, over)
	}
	for _, f := range fits {
		if _, err := a.formOf(*f.link.Spec); err != nil {
			return err
		}
	}
	a.resume()
	if last := fits[len(fits)-1]; !w.own[input.Data] {
		_ = a.takeSpec(*last.link.Spec, last.link.Hashes) // it was checked above
	}
	for _, f := range fits {
		a.keepFit(f)
	}
	if len(fits) > 1 {
		w.tab = compareTab
	}
	if w.step == formStep {
		a.goStep(formStep)
	} else {
		a.goStep(resultStep)
	}
	return nil
}

// takeSpec puts a spec in the form, beside the user's own data if there are any, and else to wait for them.
func (a *App) takeSpec(s spec.Spec, expected map[string]string) error {
	w := &a.work
	opened, err := a.formOf(s)
	if err != nil {
		return err
	}
	a.resume()
	if !w.own[input.Data] {
		return a.begin(link.Link{Hashes: expected}, s, origin{})
	}
	w.form, w.inquiry, w.earlier, w.forGoal = opened, inquiry{}, nil, nil
	w.chosen, w.given, w.authored, w.expected = true, true, len(s.Columns) > 0, expected
	for slot, file := range w.files {
		a.checkFile(input.RoleOf(slot), file)
	}
	a.preview()
	return nil
}

// holds says whether the data of a fit are those that are open.
func (w *analysis) holds(f *fit) bool {
	if f.inputs != nil {
		return f.inputs[input.Data] == w.files[input.Data]
	}
	return w.found[input.Data] != "" && w.found[input.Data] == f.link.Hashes[input.Data]
}

// onRestore puts the settings of a fit back in the form.
func (a *App) onRestore(e Event) {
	w := &a.work
	f := w.find(e.Key)
	switch {
	case f == nil:
		return
	case w.holds(f):
		a.restore(f)
	default:
		_ = a.takeSpec(*f.link.Spec, f.link.Hashes) // it was fitted, or checked as it was opened
	}
	w.shown, w.tab = f, resultTab
	a.goStep(formStep)
	a.reveal = "main"
}

// restore puts back the settings of a fit whose data are open. Their questions were answered for that fit.
func (a *App) restore(f *fit) {
	w := &a.work
	if f.settings == w.settings() {
		return
	}
	s := *f.link.Spec
	s.Compare = false
	restored, err := a.formOf(s)
	if err != nil {
		return
	}
	restored.Preview, restored.EventValues = w.form.Preview, w.form.EventValues
	w.form, w.chosen, w.authored, w.forGoal = restored, true, true, nil
	w.inquiry = inquiry{facts: w.inquiry.facts, answers: slices.Clone(f.answers)}
	w.inquiry.of = w.inquiryKey()
	a.preview()
}
