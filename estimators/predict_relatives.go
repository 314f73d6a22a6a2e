package estimators

import (
	"maps"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/rates"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// completeRelative checks the relative of that number, from 1, and gives them the defaults, with warnings in the answer.
func completeRelative(r *fitting.Person, number int, q *fitting.Question, known span, answer *report.Findings) error {
	c := q.Fit.Calculator
	relations := options.Values(c.Relations)
	assumed := r.Relation == "" && len(relations) > 0
	if assumed {
		r.Relation = relations[0]
	}
	identical := r.Relation == "MZ" || r.Relation == "identical-twin"
	switch {
	case !slices.Contains(relations, r.Relation):
		return refuse.Field("bad-value", "relatives", "this fit has no relation %.80q. %s",
			say.Setting(r.Relation), say.Suggest(say.Name, r.Relation, relations))
	case identical && differInSex(q.Fit.Spec, q.People[0].Covariates, r.Covariates):
		return refuse.Field("impossible-question", "relatives", "relative %s is of the other sex, and so cannot be an "+
			`identical twin (%q). Mend the sex, or give a "relation": this fit has %s.`,
			say.Whole(number), say.Name(r.Relation), say.Quoted(say.Name, relations, 8))
	case !(r.Age > 0 && r.Age <= known.to):
		return refuse.Field("bad-value", "relatives", "a relative's age must be above 0 and at most %s, where %s end.",
			say.Value(known.to, 0), known.data)
	case r.By && !c.By:
		return refuse.Field("unused-option", "relatives", `this fit needs the age at a relative's event, and cannot take "by". Remove it.`)
	case r.By && !r.Event:
		return refuse.Field("bad-value", "relatives", `"by" says that a relative had the event by their "age", so it needs "event" too.`)
	case r.Onset != nil && !c.Onset:
		return refuse.Field("unused-option", "relatives", `this fit has no illness, and would ignore a relative's "onset". Remove it.`)
	case r.Onset != nil && !(*r.Onset > 0 && *r.Onset <= r.Age):
		return refuse.Field("bad-value", "relatives", `a relative's "onset" must be above 0 and at most their "age".`)
	}
	if assumed && (len(relations) > 1 || identical || r.Relation == "DZ") {
		answer.Warn("default-relation", `No "relation" is given for relative %s, so %q is used. This fit has %s.`,
			say.Whole(number), say.Name(r.Relation), say.Quoted(say.Name, relations, 8))
	}
	if r.EventOmitted && !r.Event {
		answer.Warn("default-event", `No "event" is given for relative %s, so they are taken to have reached %s without it.`,
			say.Whole(number), say.Given(r.Age))
	}
	return nil
}

// differInSex also knows two codes in a column of sexes for two sexes, whichever is which.
func differInSex(s spec.Spec, a, b terms.Values) bool {
	if first, second := rates.SexOf(s, a), rates.SexOf(s, b); first != table.UnknownSex && second != table.UnknownSex {
		return first != second
	}
	return slices.ContainsFunc(slices.Collect(maps.Keys(a)), func(column string) bool {
		differ := table.Fold(string(a[column])) != table.Fold(string(b[column]))
		return rates.IsSexColumn(column) && differ && !rates.IsMean(a[column])
	})
}
