package app

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/form"
	"github.com/kinfrail/kinfrail/web/glossary"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/plot"
	"github.com/kinfrail/kinfrail/web/report"
	"github.com/kinfrail/kinfrail/web/ui"
)

// maxReadBack is the largest file that is read back with no click, since that is done again at each change.
const maxReadBack = 50_000_000

// readBack is the description of the cohort that shows, before any fit, how the rows were understood.
type readBack struct {
	// of identifies the file and the settings that were described.
	of     string
	result *result.Result
	// repeated says that some have the event more than once.
	repeated bool
	// problem is a refusal. With neither it nor a result, the user cancelled.
	problem *result.Refusal
	// asked is the key for which the user has asked, where the file is large.
	asked string
}

func (a *App) readBackSpec(model string) spec.Spec {
	f := a.work.form
	d, _ := a.model(model)
	if f.Model.Name == model {
		return f.DataSpec(d, "group")
	}
	return f.DataSpec(d)
}

func (a *App) readBackKey() string {
	return fingerprint(a.readBackSpec(form.Description), a.work.files[input.Data])
}

// hasFollowUp says whether the rows have an end and an event.
func (w *analysis) hasFollowUp() bool {
	return w.form.Has("event") && (w.form.Has("time") || w.form.Has("duration"))
}

// canReadBack says whether the read-back is in sight, with nothing left open that it depends on.
func (w *analysis) canReadBack() bool {
	inSight := w.step == rowsStep || w.step == questionStep || (w.step == formStep && w.tab == dataTab && w.own[input.Data])
	return inSight && w.form.Preview != nil && w.hasFollowUp() && len(w.openDoubts()) == 0
}

func (a *App) readBackIsDue() bool {
	w := &a.work
	if !w.canReadBack() {
		return false
	}
	key := a.readBackKey()
	return w.readBack.of != key && (w.files[input.Data].Size <= maxReadBack || w.readBack.asked == key)
}

// describe fits a model with no covariates. A description takes no repeated events, so for those it is Cox's.
func (a *App) describe(repeated bool) {
	w, model := &a.work, form.Description
	if repeated {
		model = "cox"
	}
	key, data := a.readBackKey(), map[string]engine.File{input.Data: w.files[input.Data]}
	request := engine.Request{Op: engine.Fit, Spec: a.readBackSpec(model), Inputs: data}
	a.ask("Reading the analysis back", request, func(r engine.Reply, whole engine.File) {
		a.host.Forget(whole.ID)
		switch {
		case key != a.readBackKey():
		case r.Refusal != nil && r.Refusal.Code == "repeated-event" && !repeated:
			a.describe(true)
		default:
			w.readBack = readBack{of: key, result: r.Result, problem: r.Refusal, repeated: repeated}
		}
	})
}

func (a *App) onReadBack(Event) { a.work.readBack = readBack{asked: a.readBackKey()} }

func (a *App) readBackView() g.Node {
	w := &a.work
	if !w.canReadBack() {
		return nil
	}
	b := w.readBack
	current := b.of == a.readBackKey()
	var body g.Node
	switch {
	case current && b.problem != nil && w.form.Shows(b.problem):
		body = help("The analysis is read back once its settings are complete.")
	case current && b.problem != nil:
		body = g.Group{ui.Problem(w.form.InOwnWords(say.Error(b.problem))), w.mendButton(b.problem.Field)}
	case b.result != nil && (current || a.readBackIsDue()):
		body = w.descriptionView(b.result)
	case a.readBackIsDue():
		body = help("Reading the rows…")
	default:
		body = ui.Button("", "Read the analysis back, and draw its curve", h.ID("read-back-now"), ui.On("read-back"))
	}
	// While a newer one waits, the stylesheet greys the older.
	return h.Div(h.ID("read-back"), g.If(!current && b.result != nil, h.Data("current", "false")),
		h.H2(g.Text("Is this what you mean?")), body)
}

func (w *analysis) descriptionView(r *result.Result) g.Node {
	sentence := r.Summary[0]
	if r.Counts.Used < r.Counts.Rows {
		sentence += " That is " + words.Count(r.Counts.Used) + " of the file's " + words.Count(r.Counts.Rows) + " rows."
	}
	var warnings g.Group
	if last := lastTime(r); last > oldestAge && w.takesYears(r) {
		warnings = append(warnings, h.P(h.ID("too-old"), h.Class("notice warning"), g.Textf(
			"Follow-up runs to %s years, and nobody lives so long. Check the unit of each column under “Units of time”.",
			words.Count(int(last)))))
	}
	for _, warning := range r.Warnings {
		if !slices.Contains(aboutErrors, warning.Code) {
			text := w.form.InOwnWords(*cmp.Or(warning.Parts, new(say.Cell(warning.Message))))
			warnings = append(warnings, h.P(h.Class("notice warning"), g.Text(present.Plain(text))))
		}
	}
	return g.Group{
		h.P(h.ID("read-back-sentence"), glossary.Prose("read-back-sentence", present.Plain(sentence))),
		g.If(w.step != rowsStep, w.planView()), curveOf(r, w.readBack.repeated), warnings,
	}
}

// oldestAge is above any human's.
const oldestAge = 125

// takesYears says that a life table will take the times as years. With a birth or units, the description warns by itself.
func (w *analysis) takesYears(r *result.Result) bool {
	hasBirth := w.form.Has("birth") || w.form.Has("entry_date")
	return !hasBirth && r.Spec.Units == spec.Units{} && slices.Contains(w.form.Model.Files, input.LifeTable)
}

// lastTime gives the end of a description's curves.
func lastTime(r *result.Result) (last float64) {
	for _, c := range r.Curves {
		for _, s := range c.Series {
			if (c.Name == "survival" || c.Name == "incidence") && len(s.X) > 0 {
				last = max(last, s.X[len(s.X)-1])
			}
		}
	}
	return last
}

// aboutErrors are the warnings that concern a description's own errors and tests, which the read-back does not show.
var aboutErrors = []string{
	"few-clusters", "few-events", "one-cluster", "no-test", "group-not-compared", "one-group", "repeated-id",
}

// curveOf draws the cumulative incidence where there are other causes, and else Kaplan-Meier's curve.
func curveOf(r *result.Result, repeated bool) g.Node {
	for _, name := range []string{"incidence", "survival"} {
		i := slices.IndexFunc(r.Curves, func(c result.Curve) bool { return c.Name == name })
		if i < 0 {
			continue
		}
		c := r.Curves[i]
		if repeated {
			c.Title = "Survival at the rate of all events, first or repeated"
		}
		return h.Div(h.Class("report"), h.H3(g.Text(present.Plain(cmp.Or(c.Title, c.Name)))), plot.Curve(c, "read-back-curve"))
	}
	return nil
}

// planView says what Fit will add to the description.
func (w *analysis) planView() g.Node {
	if !w.chosen && w.step != formStep {
		return nil
	}
	notAges := w.form.Model.Traits.ByAge && w.inquires() && !w.inquiry.facts.Ages
	return g.Group{
		h.P(h.ID("plan"), g.Text(present.Plain(strings.Join(w.plan(), " ")))),
		g.If(notAges, h.P(h.ID("not-ages"), h.Class("notice warning"),
			g.Text("These times do not look like ages. If they are lengths of follow-up, "+
				"go back to what a row is, and give the age at entry as the entry."))),
	}
}

// plan names the model and its covariates, and what it makes of the rows beyond the description.
func (w *analysis) plan() []string {
	f := w.form
	s, _ := f.Spec()
	s, err := options.Resolve(f.Model, s)
	if err != nil { // Fit will say what is wrong
		s, _ = f.Spec()
	}
	model := "Fit runs “" + report.Title(&result.Result{Model: f.Model.Name, Spec: s}) + "”"
	if terms := f.TermNames(); len(terms) > 0 {
		model += ", with " + present.List(terms)
	}
	plan := []string{model + "."}
	if s.Truncation == "cluster" && s.Frailty != "none" {
		plan = append(plan, "It conditions on all of a cluster reaching their entries.")
	}
	if column := s.Columns["proband"]; column != "" {
		plan = append(plan, fmt.Sprintf("It conditions on the probands in %q, which the curve here does not.", column))
	}
	if column := s.Columns["last_well"]; column != "" {
		plan = append(plan, fmt.Sprintf("It takes an event to lie between %q and the exit. The curve here does not.", column))
	}
	if w.usesLifeTable() {
		table := cmp.Or(w.files[input.LifeTable].Name, slots[input.LifeTable].absent)
		plan = append(plan, "It takes the times as ages in years. Life table: "+table+".")
	}
	return plan
}
