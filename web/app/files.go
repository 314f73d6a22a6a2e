package app

import (
	"path"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/input"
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
	if role == input.Data {
		a.readyForData(e)
	}
	slot := role
	if input.TakesSeveral(role) {
		slot = w.slotAmongSeveral(role, e)
	}
	if !w.given && slot == role && w.files[role].Name != e.File.Name {
		w.form.ForgetReading(role)
	}
	w.files[slot], w.own[slot] = e.File, true
	w.lastChoice = with(w.lastChoice, role, e.Value)
	w.form.Problem, a.reloaded = nil, false
	delete(w.found, slot)
	a.checkFile(role, e.File)
	step := w.step
	switch role {
	case input.Data:
		a.preview()
		a.reveal = "main"
		if step != formStep {
			step = rowsStep
		}
	case input.Pedigree, input.Relationship:
		a.joinPedigree(role)
	case input.LifeTable:
		if d, _ := a.model("relative"); !w.chosen {
			w.choose(d)
		}
	}
	a.goStep(step)
}

// readyForData clears the way for a data file. Nothing that was set for other data may reach it.
func (a *App) readyForData(e Event) {
	w := &a.work
	a.leaveOrigin()
	before, expected := w.setup, w.expected[input.Data]
	askedAgain := w.form.Problem != nil && w.form.Problem.Code == "unreadable-file"
	switch {
	case !w.own[input.Data]: // a model, a spec or a life table was chosen for the file to come
	case w.given && expected != "" && expected != w.found[input.Data]: // a link still waits for its file
	case askedAgain && e.File.Name == w.files[input.Data].Name: // it was changed on disk
	default:
		if a.jobs.running(engine.Suggest) && !a.jobs.running(engine.Open) { // a spec may have been dropped with the file
			a.interrupt()
		}
		w.setup = a.blankSetup()
		w.step = before.step
		if s, err := before.form.Spec(); err == nil && (before.begun() || before.shown != nil) {
			w.earlier = &earlierSettings{data: before.files[input.Data].Name, spec: s}
		}
		for slot, file := range before.files {
			if role := input.RoleOf(slot); e.Value != "" && before.lastChoice[role] == e.Value { // it came with this one
				w.files[slot], w.own[slot] = file, true
				w.lastChoice = with(w.lastChoice, role, e.Value)
			}
		}
	}
	w.form.Preview, w.shown, w.tab, w.parked = nil, nil, dataTab, nil
	w.inquiry.doubts, w.readBack = nil, readBack{}
}

// checkFile finds the hash of a file, if a link or a saved result has one to compare it with.
func (a *App) checkFile(role string, file engine.File) {
	w := &a.work
	if len(hashesOf(role, w.expected)) == 0 {
		return
	}
	a.ask("Checking the file", engine.Request{Op: engine.Hash, File: file}, func(r engine.Reply, _ engine.File) {
		for slot, held := range w.files { // it may have moved up, or gone
			if held == file {
				w.found[slot] = r.SHA256
			}
		}
	})
}

// roleOf tells from its name what a file is, if it was dropped on no slot.
func (w *analysis) roleOf(name string) string {
	name = strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(name))
	switch {
	case strings.Contains(name, "lifetable") || strings.Contains(name, "ltper") || strings.HasPrefix(name, "mx1x"):
		return input.LifeTable
	case path.Ext(name) == ".kin" || path.Ext(name) == ".kin0":
		return input.Relationship
	case w.own[input.Data] && isPedigree(name) && !isPedigree(w.files[input.Data].Name):
		return input.Pedigree
	}
	return input.Data
}

// pedigreeEndings are also in static/js/dom.js, which opens such a file after the others of its drop.
var pedigreeEndings = []string{".fam", ".tfam", ".ped", ".pre", ".psam"}

func isPedigree(name string) bool {
	return slices.Contains(pedigreeEndings, strings.ToLower(path.Ext(name)))
}

// leaveOrigin readies the analysis for the user's data. Nothing of an example's spec may reach it.
func (a *App) leaveOrigin() {
	w := &a.work
	if a.jobs.running(engine.Fit) {
		a.interrupt()
	}
	if w.origin.title != "" {
		a.replaceSetup(a.blankSetup())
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
	if len(engine.FilesOf(input.RoleOf(e.Key), w.files)) > 1 {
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

// preview reads the start of the data.
func (a *App) preview() {
	w := &a.work
	data := w.files[input.Data]
	if data.ID == 0 {
		return
	}
	request := engine.Request{Op: engine.Preview, File: data, Spec: w.form.ReadingSpec()}
	a.ask("Reading the file", request, func(r engine.Reply, _ engine.File) {
		if w.files[input.Data] != data {
			return
		}
		w.form.Preview = r.Preview
		switch {
		case r.Refusal != nil:
			if w.step != formStep && a.screen == analysisScreen {
				a.goStep(fileStep)
			}
			a.refused(r.Refusal)
		case len(r.Preview.Sheets) > 1 && w.step == rowsStep && w.inquiry.of == "" && !w.form.IsSet("read.sheet"):
			if a.screen == analysisScreen {
				a.goStep(fileStep) // only the user knows which sheet is meant
			}
		case w.own[input.Data] && !w.authored && !w.form.Fits(): // as on another sheet
			w.form.Restart()
			w.inquiry.answers = slices.DeleteFunc(w.inquiry.answers, func(a answer) bool { return !a.replaced.ChangesReading() })
		}
	})
}
