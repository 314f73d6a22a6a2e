package app

import (
	"encoding/json"
	"slices"
	"time"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/form"
	"github.com/kinfrail/kinfrail/web/ui"
)

// mainWorker does everything but studies, which use the workers after it.
const mainWorker = 0

// jobs are the requests that wait for a last reply, oldest first.
type jobs struct {
	waiting []*job
	lastID  int
	// undrawn is when a preview came that is not yet on the screen.
	undrawn time.Time
}

type job struct {
	id, worker int
	op         engine.Op
	progress   estimators.Progress
	done       func(reply engine.Reply, output engine.File)
}

// ask sends the main worker a request. stage says what it does, until it reports for itself.
func (a *App) ask(stage string, r engine.Request, done func(engine.Reply, engine.File)) {
	a.askWorker(mainWorker, stage, r, done)
}

func (a *App) askWorker(worker int, stage string, r engine.Request, done func(engine.Reply, engine.File)) {
	a.jobs.lastID++
	r.ID = a.jobs.lastID
	message, err := json.Marshal(r)
	if err != nil {
		done(engine.Reply{Refusal: engine.Refusal(err)}, engine.File{})
		return
	}
	a.jobs.waiting = append(a.jobs.waiting, &job{
		id: r.ID, worker: worker, op: r.Op, progress: estimators.Progress{Stage: stage}, done: done,
	})
	a.host.Send(worker, message)
}

func (a *App) onReply(e Event) {
	var reply engine.Reply
	if err := json.Unmarshal([]byte(e.Value), &reply); err != nil {
		a.host.Stop(e.Worker)
		a.onCrash(Event{Worker: e.Worker, Value: err.Error()})
		return
	}
	i := slices.IndexFunc(a.jobs.waiting, func(j *job) bool { return j.id == reply.ID })
	if i < 0 {
		return
	}
	j := a.jobs.waiting[i]
	if reply.Progress != nil {
		j.progress = *reply.Progress
		a.progressOnly = a.jobs.undrawn.IsZero() || time.Since(a.jobs.undrawn) < quickFit
		if !a.progressOnly {
			a.jobs.undrawn = time.Time{}
		}
		return
	}
	a.jobs.waiting = slices.Delete(a.jobs.waiting, i, i+1)
	a.jobs.undrawn = time.Time{}
	if j.op == engine.Preview && reply.Refusal == nil && a.jobs.running(engine.Fit) {
		a.jobs.undrawn, a.progressOnly = time.Now(), true
	}
	j.done(reply, e.File)
}

// quickFit is how long a preview waits to be drawn together with the fit that follows it, as an example's does.
const quickFit = 300 * time.Millisecond

// take removes a worker's jobs from those that wait.
func (js *jobs) take(worker int) (taken []*job) {
	js.waiting = slices.DeleteFunc(js.waiting, func(j *job) bool {
		if j.worker == worker {
			taken = append(taken, j)
		}
		return j.worker == worker
	})
	return taken
}

// current gives the job that the main worker is at, or nil.
func (js *jobs) current() *job {
	if i := slices.IndexFunc(js.waiting, func(j *job) bool { return j.worker == mainWorker }); i >= 0 {
		return js.waiting[i]
	}
	return nil
}

func (js *jobs) running(ops ...engine.Op) bool {
	return slices.ContainsFunc(js.waiting, func(j *job) bool { return slices.Contains(ops, j.op) })
}

// onCrash ends a worker's jobs. The key is the kind of failure, if the loader could tell, and the value its cause.
func (a *App) onCrash(e Event) {
	const advice = `Your settings are kept. Save the spec, and run "kinfrail fit DATA --spec spec.json" on the command line`
	refusal := refuse.Field("crashed", "", "the engine stopped (%.200s). %s.", say.Cell(e.Value), advice)
	switch e.Key {
	case "memory":
		refusal = refuse.Field("out-of-memory", "",
			"this needs more memory than the tab has. %s, which can use all of the computer's.", advice)
	case "host": // the loader has named the cause and the cure
		refusal = refuse.Field("forbidden", "", "%s", say.Name(e.Value))
	}
	for _, j := range a.jobs.take(e.Worker) {
		j.done(engine.Reply{Refusal: refusal}, engine.File{})
	}
}

// interrupt ends the main worker if it is busy. The next request starts another.
func (a *App) interrupt() {
	if len(a.jobs.take(mainWorker)) > 0 {
		a.host.Stop(mainWorker)
	}
}

// onCancel ends what the main worker does, and marks as done whatever would start again at once.
func (a *App) onCancel(Event) {
	w := &a.work
	if w.looking() {
		w.inquiry.of, w.inquiry.problem = w.inquiryKey(), say.Text("you cancelled that.")
	}
	if a.readBackIsDue() {
		w.readBack = readBack{of: a.readBackKey()}
	}
	if a.jobs.running(engine.Derive) {
		w.form.Trial = form.Trial{Of: w.trial()}
	}
	w.inquiry.heldFit = nil
	previewWaits := a.jobs.running(engine.Fit) && a.jobs.running(engine.Preview)
	a.interrupt()
	if previewWaits {
		a.preview()
	}
	a.notice, a.reveal = "Cancelled. Your files and settings are kept.", "main"
	if w.step == formStep {
		a.reveal = "fit"
	}
}

// progressView shows what the main worker is doing. A quick answer is over before the stylesheet lets it appear.
func (a *App) progressView() g.Node {
	j := a.jobs.current()
	if j == nil {
		return nil
	}
	p := j.progress
	steps := ""
	switch {
	case p.Total > 0:
		steps = words.Count(int(100*float64(p.Done)/float64(p.Total))) + "%"
	case p.Done > 0:
		steps = words.Count(p.Done)
	}
	return h.Div(h.ID("progress"), h.Class("progress"),
		h.P(h.Span(h.Role("status"), g.Text(p.Stage)), h.Span(h.Class("steps"), g.Text(steps))),
		bar(p.Stage, p.Done, p.Total), ui.Button("", "Cancel", h.ID("cancel"), ui.On("cancel")))
}

// bar is a progress bar, which has no value where the total is 0.
func bar(label string, done, total int) g.Node {
	return h.Progress(h.Aria("label", label),
		g.If(total > 0, g.Group{h.Value(words.Exact(float64(done))), h.Max(words.Exact(float64(total)))}))
}
