package app

import (
	"maps"
	"slices"
	"strconv"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/form"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/ui"
)

// doubtsID is that of the part that asks about the file.
const doubtsID = "doubts"

// inquiry is what the library makes of the user's whole file, and what the user has answered.
type inquiry struct {
	// of identifies the file and the settings that were last looked at.
	of     string
	doubts []result.Doubt
	facts  result.Facts
	// problem says why the last look gave nothing.
	problem say.Message
	answers []answer
	// heldFit is a press of Fit that waits for the look, or nil.
	heldFit *Event
	// insists says that the user tried to go on past a question.
	insists bool
}

type answer struct {
	doubt    result.Doubt
	label    string
	replaced form.Replaced
}

// inquires says whether the file is asked about. An example is not, nor the very file that a link was made from.
func (w *analysis) inquires() bool {
	expected := w.expected[input.Data]
	return w.own[input.Data] && w.form.Preview != nil && (expected == "" || expected != w.found[input.Data])
}

// known is what the library is told. A comparison with a life table needs ages and dates, and so has questions of its own.
func (w *analysis) known() spec.Spec {
	s := w.form.Known()
	if w.chosen && w.usesLifeTable() {
		s.Model = w.form.Model.Name
	}
	return s
}

// inquiryKey leaves out the expressions, which the library does not look at, so that typing one starts no look.
func (w *analysis) inquiryKey() string {
	s := w.known()
	derived := slices.Sorted(maps.Keys(s.Derive))
	s.Derive, s.Filter = nil, ""
	return fingerprint(s, derived, w.files[input.Data])
}

// looking says that the present settings have not been looked at yet.
func (w *analysis) looking() bool { return w.inquires() && w.inquiry.of != w.inquiryKey() }

// openDoubts are the questions that the user has still to answer.
func (w *analysis) openDoubts() []result.Doubt {
	return slices.DeleteFunc(slices.Clone(w.inquiry.doubts), func(d result.Doubt) bool {
		return slices.ContainsFunc(w.inquiry.answers, func(a answer) bool {
			return a.doubt.Code == d.Code && a.doubt.Message == d.Message
		})
	})
}

// suggest has the worker look through the file, for the roles that are plain and the questions that are not.
func (a *App) suggest() {
	w := &a.work
	asked := w.inquiryKey()
	request := engine.Request{Op: engine.Suggest, File: w.files[input.Data], Spec: w.known()}
	a.ask("Looking through the file", request, func(r engine.Reply, _ engine.File) {
		if asked != w.inquiryKey() {
			return
		}
		w.inquiry.problem = say.Message{}
		if r.Refusal != nil {
			w.inquiry.problem = say.Error(r.Refusal)
		} else {
			a.adopt(r.Suggestion)
		}
		w.inquiry.of = w.inquiryKey()
	})
}

func (a *App) adopt(s *result.Suggestion) {
	w := &a.work
	w.inquiry.doubts, w.inquiry.facts = s.Questions, s.Facts
	w.form.EventValues = s.Facts.EventValues
	if w.authored {
		return
	}
	w.form.Adopt(s.Spec)
	if d, known := a.model(s.Spec.Model); known && !w.chosen {
		w.form.Switch(d)
		w.form.Edit("kinship", "", strconv.FormatBool(s.Spec.Kinship))
	}
	w.completeModel()
}

// onAnswer answers the first open question. The value is an answer's place, or anything else to leave the settings as they are.
func (a *App) onAnswer(e Event) {
	w := &a.work
	open := w.openDoubts()
	if len(open) == 0 || open[0].Code != e.Key || w.looking() {
		return
	}
	given := answer{doubt: open[0], label: "Left as it is"}
	if i, err := strconv.Atoi(e.Value); err == nil && i >= 0 && i < len(open[0].Answers) {
		given.label = open[0].Answers[i].Label
		given.replaced = w.form.Answer(open[0].Answers[i].Change)
	}
	w.inquiry.answers = append(w.inquiry.answers, given)
	w.inquiry.insists, a.reveal = false, doubtsID
	if given.replaced.ChangesReading() {
		a.reread()
	}
}

// onReconsider takes back an answer, with those after it, which may rest on it.
func (a *App) onReconsider(e Event) {
	w := &a.work
	from, err := strconv.Atoi(e.Value)
	if err != nil || from < 0 || from >= len(w.inquiry.answers) {
		return
	}
	reading := false
	for _, given := range slices.Backward(w.inquiry.answers[from:]) {
		w.form.TakeBack(given.replaced)
		reading = reading || given.replaced.ChangesReading()
	}
	w.inquiry.answers = w.inquiry.answers[:from]
	w.inquiry.of, a.reveal = "", doubtsID
	w.form.WithdrawGuesses()
	if reading {
		a.reread()
	}
}

// forgetAnswersOn drops the answers that set a key, once the user has set it by hand.
func (w *analysis) forgetAnswersOn(key string) {
	w.inquiry.answers = slices.DeleteFunc(w.inquiry.answers, func(a answer) bool {
		_, set := a.replaced[key]
		_, codes := a.replaced["event_values"]
		_, empties := a.replaced["empty_event"]
		return (set && key != "derive") || ((codes || empties) && key == "columns.event")
	})
}

// insist shows the question that stands in the way.
func (a *App) insist() {
	w := &a.work
	w.inquiry.insists, w.tab = true, dataTab
	if w.step != formStep && w.step != questionStep {
		a.goStep(rowsStep)
	}
	a.reveal = doubtsID
}

// doubtsView lists the answers so far, and asks the next question.
func (w *analysis) doubtsView() g.Node {
	if !w.inquires() {
		return nil
	}
	var answers g.Group
	for i, given := range w.inquiry.answers {
		label := present.Plain(given.label)
		answers = append(answers, h.Li(h.Span(h.Small(g.Text(present.Plain(given.doubt.Message))), g.Text(label)),
			ui.Button("quiet", "Change", h.Aria("label", "Change the answer: "+label), ui.On("reconsider"), h.Value(strconv.Itoa(i)))))
	}
	var next g.Node
	switch open := w.openDoubts(); {
	case w.looking() && (len(w.inquiry.doubts) > 0 || w.inquiry.of == ""):
		next = help("Looking through the whole file…")
	case w.looking():
	case len(open) > 0:
		next = w.doubtView(open[0], len(open)-1)
	case !say.Empty(w.inquiry.problem):
		next = h.P(h.Class("notice warning"), g.Text("The file has not been looked through, so check each column's part yourself. "+
			present.Capital(w.form.InOwnWords(w.inquiry.problem))+" "),
			ui.Button("quiet", "Try again", h.ID("look-again"), ui.On("look-again")))
	}
	return h.Div(h.ID(doubtsID), h.TabIndex("-1"), h.Aria("live", "polite"),
		g.If(len(answers) > 0 && w.step != questionStep, h.Ul(h.Class("answers"), h.Aria("label", "Your answers"), answers)), next)
}

func (w *analysis) doubtView(d result.Doubt, further int) g.Node {
	var answers g.Group
	for i, reply := range d.Answers {
		answers = append(answers, ui.Button("", present.Plain(reply.Label), ui.On("answer", d.Code), h.Value(strconv.Itoa(i))))
	}
	if len(answers) == 0 && form.IsRole(d.Field) {
		answers = g.Group{w.form.ColumnMenu("doubt-column", d.Field)}
	}
	caption := "The file leaves this open"
	if further > 0 {
		caption += ", and " + strconv.Itoa(further) + " more"
	}
	return h.Div(h.ID("doubt"), h.Class("doubt"), h.Role("group"), h.Aria("labelledby", "doubt-message"),
		h.P(h.Class("eyebrow"), g.Text(caption)),
		h.P(h.ID("doubt-message"), g.Text(present.Capital(present.Plain(d.Message)))),
		g.If(w.inquiry.insists, ui.Problem("answer this first, since the result depends on it.")),
		h.Div(h.Class("replies"), answers),
		ui.Button("quiet", "None of these: I will set it myself", h.ID("doubt-skip"), ui.On("answer", d.Code), h.Value("none")))
}
