package app

import (
	"path"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/form"
	"github.com/kinfrail/kinfrail/web/link"
)

func (a *App) onFile(e Event) {
	switch {
	case a.embed:
		return
	case a.env.Unproven:
		a.problem = "this host's own Content Security Policy keeps the page from checking its privacy lock, " +
			`so it opens no file of yours. The host must allow "connect-src data:". Until then, use the offline file or the command line.`
		return
	case !a.env.Locked:
		a.problem = "this browser did not apply the privacy lock, so the page opens no file of yours. " +
			"Use a current Firefox or Chrome, or the command line."
		return
	case strings.EqualFold(path.Ext(e.File.Name), ".json"):
		a.openSaved(e.File)
		return
	}
	w := &a.work
	role := e.Key
	if role == "" {
		role = w.roleOf(e.File.Name)
	}
	if a.screen != analysisScreen { // the user cannot see the example, so the file is not meant for it
		a.resume()
		a.leaveOrigin()
	}
	if role == engine.Data {
		a.leaveOrigin()
		w.form.Preview, w.shown, w.tab, w.parked = nil, nil, dataTab, nil
		w.unseen, a.reveal = true, "main"
	}
	slot := role
	if engine.TakesSeveral(role) {
		slot = w.slotAmongSeveral(role, e)
	}
	if !w.given && slot == role && w.files[role].Name != e.File.Name {
		w.form.ForgetReading(role)
	}
	w.files[slot], w.own[slot] = e.File, true
	w.form.Problem = nil
	delete(w.found, slot)
	a.showAnalysis()
	switch role {
	case engine.Data:
		a.preview()
	case engine.Pedigree, engine.Relationship:
		a.joinPedigree()
	}
	if len(hashesOf(role, w.expected)) > 0 {
		a.ask("Checking the file", engine.Request{Op: engine.Hash, File: e.File}, func(r engine.Reply, _ engine.File) {
			for slot, file := range w.files { // it may have moved up, or gone
				if file == e.File {
					w.found[slot] = r.SHA256
				}
			}
		})
	}
}

// roleOf tells from its name what a file is, if it was dropped on no slot.
func (w *analysis) roleOf(name string) string {
	name = strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(name))
	switch {
	case strings.Contains(name, "lifetable") || strings.Contains(name, "ltper") || strings.HasPrefix(name, "mx1x"):
		return engine.LifeTable
	case path.Ext(name) == ".kin" || path.Ext(name) == ".kin0":
		return engine.Relationship
	case w.own[engine.Data] && isPedigree(name) && !isPedigree(w.files[engine.Data].Name):
		return engine.Pedigree
	}
	return engine.Data
}

func isPedigree(name string) bool {
	return slices.Contains([]string{".fam", ".tfam", ".ped", ".pre", ".psam"}, strings.ToLower(path.Ext(name)))
}

// leaveOrigin readies the analysis for the user's data. Nothing of an example's spec may reach it.
func (a *App) leaveOrigin() {
	w := &a.work
	if a.jobs.running(engine.Fit) {
		a.interrupt()
	}
	if w.origin.title != "" {
		a.replaceSetup(newSetup(form.New(w.form.Model, spec.Spec{})))
	}
}

func with[V any](m map[string]V, key string, value V) map[string]V {
	if m == nil {
		m = map[string]V{}
	}
	m[key] = value
	return m
}

func (a *App) onRemoveFile(e Event) {
	w := &a.work
	w.form.Problem = nil
	if len(engine.FilesOf(engine.RoleOf(e.Key), w.files)) > 1 {
		w.removeAmongSeveral(e.Key)
		return
	}
	w.form.ForgetReading(e.Key)
	w.empty(e.Key)
}

func (a *App) onDownload(e Event) {
	if f, ok := a.work.files[e.Key]; ok {
		a.host.Save(f.ID, f.Name, "application/octet-stream")
	}
}

// preview reads the start of the data. For the user's own file it then guesses what is not set.
func (a *App) preview() {
	w := &a.work
	data := w.files[engine.Data]
	if data.ID == 0 {
		return
	}
	a.ask("Reading the file", engine.Request{Op: engine.Preview, File: data, Spec: w.form.ReadingSpec()},
		func(r engine.Reply, _ engine.File) {
			if w.files[engine.Data] != data {
				return
			}
			w.form.Preview = r.Preview
			switch {
			case r.Refusal != nil:
				a.refused(r.Refusal)
			case !w.own[engine.Data]:
			case w.given || w.form.Fits():
				w.unseen = false
				w.form.Guess()
				if w.joinsRelatives() {
					w.form.GuessJoin()
				}
			default:
				a.suggest()
			}
		})
}

// openSaved opens a saved spec, or a saved result with its spec.
func (a *App) openSaved(f engine.File) {
	a.ask("Opening "+f.Name, engine.Request{Op: engine.Open, File: f}, func(r engine.Reply, _ engine.File) {
		w := &a.work
		var err error
		switch {
		case r.Refusal != nil:
			err = r.Refusal
		case r.Spec != nil && w.own[engine.Data]:
			var opened *form.Form
			if opened, err = a.formOf(*r.Spec); err == nil {
				w.form, w.chosen, w.given = opened, true, true
				a.preview()
			}
		case r.Spec != nil:
			err = a.begin(link.Link{}, *r.Spec, origin{})
		default:
			from := link.Link{Spec: &r.Result.Spec, Hashes: hashes(r.Result, nil)}
			if err = a.begin(from, r.Result.Spec, origin{}); err == nil {
				a.keepFit(&fit{result: r.Result, whole: f, link: from, data: f.Name})
			}
		}
		if err != nil {
			a.problem = "cannot open " + f.Name + ": " + err.Error()
			return
		}
		a.showAnalysis()
	})
}
