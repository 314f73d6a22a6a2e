package estimators

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/say"
)

// doubtsOfRisks are the codes of a fit's warnings that bear on every risk from it. The rest are about reading, tests or single figures.
var doubtsOfRisks = []string{
	"baseline-misfit", "margin-rejected", "not-proportional", "laplace-bias", "competing-causes",
	"covariate-from-outcome", "runaway", "hardly-determined", "few-clusters", "mean-imputed",
}

// placeInContext lets an answer travel alone: it takes the fit's doubts, and its plots and tables say whose risk they show.
func placeInContext(q *fitting.Question, answer *report.Findings) {
	for _, w := range q.Fit.Warnings {
		if slices.Contains(doubtsOfRisks, w.Code) {
			answer.Warnings = append(answer.Warnings, w)
		}
	}
	about := []say.Message{describeFit(q.Fit)}
	for i := range q.People {
		about = append(about, describePerson(q, i))
	}
	context := say.Sentences(about...)
	answer.Method = say.Sentences(context, answer.Method)
	for k := range answer.Curves {
		answer.Curves[k].NoteParts = say.Sentences(answer.Curves[k].NoteParts, context)
	}
	for k := range answer.Tables {
		answer.Tables[k].NoteParts = say.Sentences(answer.Tables[k].NoteParts, context)
	}
}

func describeFit(fit *Result) say.Message {
	about := say.Text("From a fit of the model %q", say.Name(fit.Model))
	for _, in := range fit.Inputs {
		if in.Role == "data" && in.Name != "" {
			say.Add(&about, " to %s", say.Name(in.Name))
			break
		}
	}
	return say.Text("%s, with %s.", about, say.Plural(fit.Counts.Events, "event", "events"))
}

// describePerson says what the question holds of the person, who is the first, or of a relative.
func describePerson(q *fitting.Question, i int) say.Message {
	p := q.People[i]
	var facts []say.Message
	for _, f := range present.Fields(q.Fit.Calculator) {
		if value, given := terms.Values(p.Covariates).Of(f.Column); given {
			facts = append(facts, say.Text("%s = %s", say.Name(f.Column), terms.Say(f, value)))
		}
	}
	if p.Onset != nil {
		facts = append(facts, say.Text("ill from %s", say.Given(*p.Onset)))
	}
	fate := say.Text("free of the event at")
	switch onset := q.Fit.Calculator.Onset; {
	case onset && p.Event:
		fate = say.Text("died at")
	case onset:
		fate = say.Text("alive at")
	case p.By:
		fate = say.Text("had the event by")
	case p.Event:
		fate = say.Text("had the event at")
	}
	facts = append(facts, say.Text("%s %s", fate, say.Given(p.Age)))
	if i == 0 {
		return say.Text("The person: %s.", say.Join(", ", facts...))
	}
	return say.Text("Relative %s (%s): %s.", say.Whole(i), say.Name(p.Relation), say.Join(", ", facts...))
}
