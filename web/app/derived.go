package app

import (
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/form"
	"github.com/kinfrail/kinfrail/web/input"
)

// trial identifies the expressions and the file that would be tried now.
func (w *analysis) trial() string {
	return fingerprint(w.form.TrialSpec(), w.files[input.Data])
}

// tryExpressions has the form's expressions computed on the start of the data, if either has changed.
// It runs after every event and asks once at a time, so that quick typing makes no queue.
func (a *App) tryExpressions() {
	w := &a.work
	f, data := w.form, w.files[input.Data]
	if a.screen != analysisScreen || f.Preview == nil || a.jobs.running(engine.Derive, engine.Fit) {
		return
	}
	s, of := f.TrialSpec(), w.trial()
	if (len(s.Derive) == 0 && s.Filter == "") || f.Trial.Of == of {
		return
	}
	a.ask("Trying the expressions", engine.Request{Op: engine.Derive, File: data, Spec: s}, func(r engine.Reply, _ engine.File) {
		f.Trial = form.Trial{Of: of, Results: r.Derived, Problem: r.Refusal}
	})
}
