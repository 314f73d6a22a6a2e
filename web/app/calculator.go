package app

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/report"
	"github.com/kinfrail/kinfrail/web/ui"
)

// answerSuffix makes the id of a calculator's answer from its fit's.
const answerSuffix = "-risk"

// calculator is a question to a fit, as it is typed, and its answer.
type calculator struct {
	// people are the person and then the relatives.
	people  []typed
	answer  *result.Result
	whole   engine.File
	problem string
	// asked counts the questions, so that only the last one's answer is shown.
	asked, answered int
}

// typed is the text of one person's controls, by name. A covariate's name starts with "=".
type typed map[string]string

// ratesField chooses the reference rates of relative mortality. Left empty, it follows the sex and the like.
const ratesField = "reference rates"

// eventBy is the fate of a relative who had the event at some time up to the age given.
const eventBy = "by"

// start poses a first question: someone typical, with a relative who had the event early.
func (c *calculator) start(offer *result.Calculator) {
	person := typed{"age": words.Exact(math.Ceil(offer.From))}
	if math.Ceil(offer.From) > (offer.From+offer.To)/2 {
		person["age"] = words.Exact(offer.From)
	}
	for _, f := range offer.Fields {
		if f.Column == ratesField {
			continue
		}
		person["="+f.Column] = string(f.Typical)
	}
	c.people = []typed{person}
	c.addRelative(offer)
}

func rounded(x float64, digits int) string {
	x, _ = strconv.ParseFloat(words.Digits(x, digits), 64) // Digits writes a number
	return words.Exact(x)
}

// hasRoom says whether the fit takes one more relative.
func (c *calculator) hasRoom(offer *result.Calculator) bool {
	return len(offer.Relations) > 0 && len(c.people) <= offer.MaxRelatives
}

func (c *calculator) addRelative(offer *result.Calculator) {
	if c.hasRoom(offer) {
		c.people = append(c.people, typed{
			"relation": offer.Relations[0].Value, "event": "true", "age": rounded((offer.From+offer.To)/2, 2),
		})
	}
}

// onAsk changes the question. The key is a person's place, and the name a control's or a verb.
func (a *App) onAsk(e Event) {
	f := a.work.shown
	if f == nil || f.result.Calculator == nil {
		return
	}
	c := &f.calculator
	i, err := strconv.Atoi(e.Key)
	switch {
	case err != nil || i < 0 || i >= len(c.people):
		return
	case e.Name == "add":
		c.addRelative(f.result.Calculator)
	case e.Name == "remove" && i > 0:
		c.people = slices.Delete(c.people, i, i+1)
		a.reveal = "add-relative"
	default:
		c.people[i][e.Name] = strings.TrimSpace(e.Value)
	}
	a.predict(f)
}

func (a *App) predict(f *fit) {
	c := &f.calculator
	if c.people == nil {
		c.start(f.result.Calculator)
	}
	c.asked++
	asked := c.asked
	q, err := c.question()
	if err != nil {
		c.answer, c.problem = nil, err.Error()
		return
	}
	a.ask("Working out the risk", engine.Request{Op: engine.Predict, File: f.whole, Question: q}, func(r engine.Reply, whole engine.File) {
		if asked != c.asked {
			a.host.Forget(whole.ID)
			return
		}
		a.host.Forget(c.whole.ID)
		c.answer, c.whole, c.problem, c.answered = r.Result, whole, "", asked
		if r.Refusal != nil {
			c.problem = r.Refusal.Message
		}
	})
}

func (c *calculator) question() (q spec.Question, err error) {
	number := func(text, what string) float64 {
		x, cause := strconv.ParseFloat(text, 64)
		if cause != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			err = cmp.Or[error](err, refuse.Field("bad-value", "age",
				"%s must be a number, with a decimal point if any, not %.40q.", say.Name(what), say.Setting(text)))
		}
		return x
	}
	q.Age, q.Covariates = number(cmp.Or(c.people[0]["age"], "0"), "the person's age"), c.people[0].covariates()
	if until := c.people[0]["until"]; until != "" {
		q.Ages = []float64{number(until, "the age or time to reach")}
	}
	for _, p := range c.people[1:] {
		r := spec.Relative{
			Relation: p["relation"], Age: number(p["age"], "a relative's age"), Covariates: p.covariates(),
			Event: p["event"] != "false", By: p["event"] == eventBy,
		}
		if p["onset"] != "" {
			r.Onset = new(number(p["onset"], "an age at diagnosis"))
		}
		q.Relatives = append(q.Relatives, r)
	}
	return q, err
}

func (t typed) covariates() (values map[string]spec.Value) {
	for name := range t {
		if column, ok := strings.CutPrefix(name, "="); ok && t[name] != "" {
			values = with(values, column, spec.Value(t[name]))
		}
	}
	return values
}

func (f *fit) calculatorView() g.Node {
	c, offer := &f.calculator, f.result.Calculator
	var people g.Group
	for i := range c.people {
		people = append(people, c.personView(offer, i))
	}
	var answer g.Node
	// While a newer question waits, the stylesheet greys the older answer.
	if c.answer != nil {
		answer = h.Div(h.ID("answer"), h.Data("current", strconv.FormatBool(c.answered == c.asked)),
			report.View(c.answer, f.id()+answerSuffix))
	}
	return g.Group{
		h.H2(g.Text("One person's risk")),
		help("From this fit, given what is known of the person and their relatives. A number starts at its mean. " +
			"The answer describes people like those in the data, and is not medical advice."),
		h.Div(h.Class("people"), people),
		g.If(c.hasRoom(offer), ui.Button("", "Add a relative", h.ID("add-relative"), ui.On("ask", "0", "add"))),
		h.Div(h.ID("calculator-problem"), ui.Problem(c.problem)), answer,
	}
}

func (c *calculator) personView(offer *result.Calculator, i int) g.Node {
	t, place := c.people[i], strconv.Itoa(i)
	on := func(name string) g.Node { return ui.On("ask", place, name) }
	covariates := g.Map(present.Fields(offer), func(f result.Field) g.Node {
		name, blank := "="+f.Column, ""
		if f.Column == ratesField {
			blank = "as the covariates say"
		} else if i > 0 {
			blank = "as the person"
		}
		if len(f.Levels) > 0 {
			return ui.Labelled(f.Column, ui.Select(ui.Choices(blank, f.Levels...), t[name], on(name)))
		}
		return ui.Labelled(f.Column, ui.Input(t[name], blank, on(name)))
	})
	if i == 0 {
		return ui.Item("The person", nil,
			ui.Labelled("Free of the event at age or time", ui.Input(t["age"], "0", on("age"))),
			ui.Labelled("Risk up to age or time", ui.Input(t["until"], "several", on("until"))), covariates)
	}
	fates := []spec.Choice{{Value: "true", Label: "Had the event"}, {Value: "false", Label: "Was free of it"}}
	if offer.Onset {
		fates[0].Label, fates[1].Label = "Died", "Was alive"
	}
	if offer.By {
		fates = append(fates, spec.Choice{Value: eventBy, Label: "Had it by then, at a time not known"})
	}
	return ui.Item(fmt.Sprint("Relative ", i), on("remove"),
		ui.Labelled("Relation", ui.Select(offer.Relations, t["relation"], on("relation"))),
		ui.Labelled("Fate", ui.Select(fates, t["event"], on("event"))),
		ui.Labelled("At age or time", ui.Input(t["age"], "", on("age"))),
		g.If(offer.Onset, ui.Labelled("Age at diagnosis", ui.Input(t["onset"], "never ill", on("onset")))),
		covariates)
}
