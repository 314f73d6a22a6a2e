package app

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/web/form"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/ui"
)

// The four steps of an analysis, and the full form, which has all of them at once.
const (
	fileStep     = "file"
	rowsStep     = "rows"
	questionStep = "question"
	resultStep   = "result"
	formStep     = "form"
)

var steps = []struct{ name, short, long string }{
	{fileStep, "File", "The file"}, {rowsStep, "Rows", "What a row is"},
	{questionStep, "Question", "Your question"}, {resultStep, "Result", "The result"},
}

// offers says whether a step has anything to show yet.
func (w *analysis) offers(step string) bool {
	switch step {
	case rowsStep, questionStep:
		return w.files[input.Data].ID != 0 || w.origin.title != ""
	case resultStep:
		return len(w.fits) > 0 || w.origin.title != ""
	}
	return step == fileStep || step == formStep
}

// turnTo shows a step, or the last before it that has something to show.
func (w *analysis) turnTo(step string) {
	for _, candidate := range []string{step, questionStep, fileStep} {
		if w.offers(candidate) {
			w.step = candidate
			break
		}
	}
	if w.step == resultStep && w.tab == dataTab {
		w.tab = resultTab
	}
}

func (a *App) onStep(e Event) {
	a.goStep(e.Key)
	a.reveal = "main"
}

// onMend leads to the control of a key.
func (a *App) onMend(e Event) {
	if step := a.work.stepOf(e.Key); step != a.work.step {
		a.goStep(step)
	}
	a.reveal = form.ID(e.Key)
}

// stepOf gives the step that has the control of a key: the present one, if it does.
func (w *analysis) stepOf(key string) string {
	besideGoal := w.chosen && (key == "covariates" || slices.Contains(w.goal().keys, key) || slices.Contains(w.goalFiles(), key))
	switch {
	case w.step == formStep:
		return formStep
	case besideGoal && (w.step == questionStep || !form.IsAboutRows(key)):
		return questionStep
	case form.IsAboutRows(key):
		return rowsStep
	case key == input.Data || strings.HasPrefix(key, "read."):
		return fileStep
	}
	return formStep
}

// mendButton leads to the control that a refusal's field concerns, if there is one.
func (w *analysis) mendButton(field string) g.Node {
	key := w.form.Place(field)
	return g.If(key != "", ui.Button("", "Go to that setting", ui.On("mend", key)))
}

func (a *App) analysisView() g.Node {
	w := &a.work
	title := cmp.Or(w.origin.title, w.files[input.Data].Name, "Analyse your data")
	var body g.Node
	switch w.step {
	case fileStep:
		body = a.fileStepView()
	case rowsStep:
		body = a.rowsStepView()
	case questionStep:
		body = a.questionStepView()
	case resultStep:
		body = a.panel()
	default:
		body = h.Div(h.Class("columns"), a.panel(), a.sidebar())
	}
	return g.Group{
		h.Div(h.Class("analysis-head"), heading(title, w.origin.about, w.origin.credit), w.stepsView()),
		h.Div(h.ID("at-"+w.step), g.If(w.step != formStep && (w.step != questionStep || !w.chosen), w.problemView()), body),
	}
}

func (w *analysis) stepsView() g.Node {
	button := func(step string, label ...g.Node) g.Node {
		return h.Button(h.Type("button"), h.ID("step-"+step), ui.On("step", step),
			g.If(step == w.step, h.Aria("current", "step")), g.If(!w.offers(step), h.Disabled()), g.Group(label))
	}
	var items g.Group
	for _, s := range steps {
		items = append(items, h.Li(button(s.name,
			h.Span(h.Class("wide-only"), g.Text(s.long)), h.Span(h.Class("narrow-only"), g.Text(s.short)))))
	}
	return h.Nav(h.Class("steps-nav"), h.Aria("label", "Steps"), h.Ol(items), button(formStep, g.Text("Full form")))
}

func card(title string, children ...g.Node) g.Node {
	return h.Section(h.Class("card"), g.If(title != "", h.H2(g.Text(title))), g.Group(children))
}

func manualLink(page, label string) g.Node {
	return h.P(h.Class("help"), h.A(h.Href("#manual="+page), g.Text(label)))
}

func nextButton(step, label string) g.Node {
	return ui.Button("primary", "Next: "+label, h.ID("next"), ui.On("step", step))
}

func (a *App) fileStepView() g.Node {
	w := &a.work
	if w.files[input.Data].ID == 0 && w.origin.title == "" {
		const why = "The page stores nothing, so a reload empties it. Choose your data file again, or a file of fits that you saved."
		return h.Div(h.Class("alone"),
			g.If(a.reloaded, h.P(h.ID("reloaded"), h.Class("notice"), g.Text(why))), w.matchView(input.Data), dropZone())
	}
	return g.Group{
		h.Div(h.Class("stage"),
			card("Is the file read as it should be?", w.fileSlot(input.Data), w.form.Reading(slices.Collect(maps.Keys(w.files)))),
			card("", a.firstRowsView())),
		g.If(w.form.Preview != nil, h.Div(h.Class("step-bar"), nextButton(rowsStep, "what a row is"))),
	}
}

func (a *App) rowsStepView() g.Node {
	w := &a.work
	ready := w.form.Preview != nil && len(w.openDoubts()) == 0 && (w.inquiry.of != "" || !w.inquires())
	return g.Group{
		h.Div(h.Class("stage"),
			card("What is a row?", w.matchView(input.Data), w.earlierSettingsView(), w.doubtsView(), w.form.Rows()),
			card("", a.readBackView(), a.firstRowsView())),
		g.If(ready, h.Div(h.Class("step-bar"), nextButton(questionStep, "your question"))),
	}
}

func (a *App) questionStepView() g.Node {
	w := &a.work
	details := g.Group{help("Choose a question. Its covariates and settings then appear here.")}
	if w.chosen {
		details = g.Group{w.form.CovariateTicks(), g.Map(w.goalFiles(), w.fileSlot), w.unusedFiles(), w.form.Controls(w.goal().keys...)}
	}
	check := g.Group{a.readBackView()}
	if !w.canReadBack() {
		check = append(check, a.firstRowsView())
	}
	return g.Group{
		h.Div(h.Class("stage three"),
			card("What do you want to know?", w.goalsView(), manualLink("which-model", "Help me choose")),
			card("", w.doubtsView(), details), card("", check)),
		g.If(w.chosen, w.fitBar("step-bar")),
	}
}

// earlierSettingsView offers the settings of the last file, where this one has their columns.
func (w *analysis) earlierSettingsView() g.Node {
	if w.earlier == nil || w.form.Preview == nil {
		return nil
	}
	trial := form.New(w.form.Model, w.earlier.spec)
	trial.Preview = w.form.Preview
	label := "Use the settings that you had for " + w.earlier.data
	return g.If(trial.Fits(), h.P(ui.Button("quiet", label, h.ID("earlier-settings"), ui.On("earlier-settings"))))
}
