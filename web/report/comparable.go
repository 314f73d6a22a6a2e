package report

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// comparableGroups gives the sets of two or more fits whose AICs may be ranked.
func comparableGroups(fits []*result.Result) (groups [][]*result.Result) {
	for _, r := range fits {
		k := slices.IndexFunc(groups, func(group []*result.Result) bool { return incomparable([]*result.Result{group[0], r}) == "" })
		if k < 0 {
			k, groups = len(groups), append(groups, nil)
		}
		groups[k] = append(groups[k], r)
	}
	return slices.DeleteFunc(groups, func(group []*result.Result) bool { return len(group) < 2 })
}

// incomparable gives the reason why the fits' AICs must not be ranked, or nothing.
func incomparable(fits []*result.Result) string {
	if len(fits) < 2 {
		return ""
	}
	switch {
	case slices.ContainsFunc(fits, func(r *result.Result) bool { return !r.Converged }):
		return "A fit did not converge."
	case slices.ContainsFunc(fits, func(r *result.Result) bool { return !r.AIC.Valid }):
		return "A fit has no AIC, as it maximises no true likelihood."
	case differ(fits, dataHash):
		return "The fits are to different files."
	case differ(fits, rowsUsed):
		return "The fits use different rows, times or events."
	case differ(fits, likelihoodKind):
		return "The likelihoods are of different kinds, such as a partial and a full one."
	case differ(fits, lateEntry):
		return "The fits join rows into different people, or are conditioned differently on late entry."
	}
	return ""
}

func differ(fits []*result.Result, value func(r *result.Result) string) bool {
	return slices.ContainsFunc(fits, func(r *result.Result) bool { return value(r) != value(fits[0]) })
}

func dataHash(r *result.Result) string {
	var all string
	for _, in := range r.Inputs {
		if in.Role == "data" {
			all += in.SHA256
		}
	}
	return all
}

// outcomeRoles say what was observed of each person, on which time scale, and how they came into the data.
var outcomeRoles = []string{
	"time", "duration", "entry", "birth", "entry_date", "event", "last_well", "onset", "ill", "probability", "weight", "proband",
}

// rowsUsed describes what the likelihood is a likelihood of. Equal counts are
// not enough: two covariates may each be missing in as many rows.
func rowsUsed(r *result.Result) string {
	s := r.Spec
	parts := []any{r.Counts.Used, r.Counts.Events, s.Where, s.EventValues, s.EmptyEvent, s.Read, s.Sample, s.BeforeEntry, s.Filter, s.Units}
	for _, role := range outcomeRoles {
		parts = append(parts, s.Columns[role], s.Derive[s.Columns[role]])
	}
	for _, in := range r.Inputs {
		if in.Role == "data" {
			parts = append(parts, in.Dropped)
		}
	}
	described, _ := json.Marshal(parts) // only compared with its like
	return string(described)
}

// lateEntry says what a frailty model's likelihood is conditional on: who had to reach their entry, if anyone.
func lateEntry(r *result.Result) string {
	if isCox(r) || r.Spec.Columns["entry"] == "" || r.Spec.Truncation == "none" {
		return ""
	}
	return strconv.Itoa(cmp.Or(r.Counts.People, r.Counts.Used))
}

// likelihoodKind is the same for fits whose log-likelihoods are on one scale.
func likelihoodKind(r *result.Result) string {
	s := r.Spec
	switch {
	case isCox(r):
		return "cox " + s.Ties + " " + s.Columns["strata"]
	case s.Baseline == "nonparametric":
		return "partial " + r.Model + " " + s.Columns["strata"]
	case declared(r.Model).Traits.Likelihood == spec.FullLikelihood:
		return "full"
	}
	return r.Model
}
