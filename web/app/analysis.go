package app

import (
	"path"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/form"
	"github.com/kinfrail/kinfrail/web/link"
)

// analysis is the work on one set of files.
type analysis struct {
	form   *form.Form
	files  map[string]engine.File
	origin origin
	// own marks the roles whose files are the user's.
	own map[string]bool
	// chosen says that the model was chosen, and is not to be suggested from the columns.
	chosen bool
	// given says that the spec came from a link or a saved file, and waits for its data.
	given bool
	// expected are the hashes of the files that such a spec was made for, and found those of the files since chosen.
	expected, found map[string]string

	tab     string
	fits    []*fit
	shown   *fit
	lastFit int
}

// origin says where data that are not the user's come from.
type origin struct {
	link                 link.Link
	title, about, credit string
}

// begin starts an analysis from a spec, with no files yet. Earlier fits stay.
func (a *App) begin(l link.Link, s spec.Spec, from origin) error {
	if err := a.useSpec(s); err != nil {
		return err
	}
	a.interrupt()
	w := &a.work
	w.files, w.own, w.origin, w.form.Preview = map[string]engine.File{}, nil, from, nil
	w.given, w.expected, w.found = from.title == "", l.Hashes, map[string]string{}
	w.shown, w.tab, a.screen = nil, dataTab, analysisScreen
	return nil
}

// useSpec puts a spec in the form. One that the form could not show as it is, is refused.
func (a *App) useSpec(s spec.Spec) error {
	d, ok := a.model(s.Model)
	if !ok {
		return refuse.Field("unknown-model", "model", "the spec names the model %.60q, which this page does not have.", s.Model)
	}
	d.Roles = slices.Clone(d.Roles)
	for i := range d.Roles {
		d.Roles[i].Required = false // the form asks for those
	}
	if _, err := options.Resolve(d, s); err != nil {
		return err
	}
	d, _ = a.model(s.Model)
	preview := a.work.form.Preview
	a.work.form, a.work.chosen = form.New(d, s), true
	a.work.form.Preview = preview
	return nil
}

func (a *App) onFile(e Event) {
	switch {
	case a.embed:
		return
	case !a.env.Locked:
		a.problem = "this browser did not apply the privacy lock, so the page opens no file of yours. Use a current Firefox or Chrome, or the command line."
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
	if role == engine.Data {
		a.leaveOrigin()
		w.form.Preview, w.shown, w.tab = nil, nil, dataTab
		a.reveal = "main"
	}
	if !w.given && w.files[role].Name != e.File.Name {
		w.form.ForgetReading(role)
	}
	w.files[role], w.own = e.File, with(w.own, role, true)
	w.form.Problem = nil
	delete(w.found, role)
	a.showAnalysis()
	if role == engine.Data {
		a.preview()
	}
	if w.expected[role] != "" {
		a.ask("Checking the file", engine.Request{Op: engine.Hash, File: e.File}, func(r engine.Reply, _ engine.File) {
			if w.files[role] == e.File {
				w.found[role] = r.SHA256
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
	case w.own[engine.Data] && slices.Contains(w.form.Model.Files, engine.Pedigree) && slices.Contains([]string{".fam", ".ped"}, path.Ext(name)):
		return engine.Pedigree
	}
	return engine.Data
}

// leaveOrigin readies the analysis for the user's data. Nothing of an example's spec may reach it.
func (a *App) leaveOrigin() {
	w := &a.work
	if a.jobs.running(engine.Fit) {
		a.interrupt()
	}
	if w.origin.title == "" {
		return
	}
	w.form, w.origin, w.chosen, w.expected = form.New(w.form.Model, spec.Spec{}), origin{}, false, nil
	for role := range w.files {
		if !w.own[role] {
			delete(w.files, role)
		}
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
	a.work.form.ForgetReading(e.Key)
	delete(a.work.files, e.Key)
	delete(a.work.own, e.Key)
	delete(a.work.found, e.Key)
	a.work.form.Problem = nil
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
	a.ask("Reading the file", engine.Request{Op: engine.Preview, File: data, Spec: w.form.ReadingSpec()}, func(r engine.Reply, _ engine.File) {
		if w.files[engine.Data] != data {
			return
		}
		w.form.Preview = r.Preview
		switch {
		case r.Refusal != nil:
			a.refused(r.Refusal)
		case !w.own[engine.Data]:
		case w.given || w.form.Fits():
			w.form.Guess()
		default:
			w.form.Restart()
			if !w.chosen {
				w.form.Switch(form.Suggest(a.models, r.Preview))
			}
		}
	})
}

func (a *App) onModel(e Event) {
	d, ok := a.model(e.Value)
	if !ok {
		return
	}
	if a.screen == homeScreen && a.work.origin.title != "" {
		a.leaveOrigin()
		a.work.shown, a.work.tab = nil, dataTab
	}
	a.work.form.Switch(d)
	a.work.chosen = true
	if a.screen != analysisScreen {
		a.showAnalysis()
		a.reveal = "main"
	}
}

func (a *App) onEdit(e Event) {
	a.work.form.Edit(e.Key, e.Name, e.Value)
	if form.IsReading(e.Key) {
		a.work.form.Problem = nil
		a.preview()
	}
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
			if err = a.useSpec(*r.Spec); err == nil {
				w.given = true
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
