package estimators

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/cox"
	"github.com/kinfrail/kinfrail/estimators/hierarchical"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/suggest"
	"github.com/kinfrail/kinfrail/estimators/kinship"
	"github.com/kinfrail/kinfrail/estimators/multistate"
	"github.com/kinfrail/kinfrail/estimators/relative"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/shared"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/estimators/twins"
	"github.com/kinfrail/kinfrail/internal/options"
)

// Suggest reads a whole data file, and completes a spec with what the columns' names and values make plain.
// Whatever else a fit depends on is a question. It keeps what the spec already says, so call it again with each answer.
// A role with an empty name is left out. If the spec names no model, it gets the plainest that takes the columns.
func Suggest(ctx context.Context, s Spec, data File) (_ *result.Suggestion, err error) {
	defer contain(&err)
	if err := checkPreview(s, data); err != nil {
		return nil, err
	}
	file, err := table.ReadSurvey(ctx, source("data", data, nil), s.Read, func(name string) bool {
		return suggest.Matters(name) || slices.Contains(slices.Collect(maps.Values(s.Columns)), name) || s.Where[name] != nil
	})
	if err != nil {
		return nil, err
	}
	if s.Model == "" {
		found := suggest.For(file, s, spec.Traits{})
		m := plainestModel(found)
		found.Spec.Model = m.Name
		if _, takesKinship := options.Find(m.Declaration, "kinship"); takesKinship && found.Facts.Pedigree {
			found.Spec.Kinship = true
		}
		preferPropagation(&found.Spec, m)
		return found, nil
	}
	m, err := find(s.Model)
	if err != nil {
		return nil, err
	}
	found := suggest.For(file, s, m.Traits)
	if _, given := s.Columns["sex"]; slices.Contains(m.Files, "life_table") && found.Facts.Sex != "" && !given {
		found.Spec.Columns["sex"] = found.Facts.Sex // it chooses the life table's rates
	}
	maps.DeleteFunc(found.Spec.Columns, func(role, _ string) bool { return s.Columns[role] == "" && !hasRole(m.Declaration, role) })
	preferPropagation(&found.Spec, m)
	return found, nil
}

// preferPropagation integrates random effects by expectation propagation, since Laplace's approximation misleads there.
func preferPropagation(s *Spec, m *fitting.Model) {
	if _, chooses := options.Find(m.Declaration, "integration"); chooses && (s.Kinship || len(s.Shared) > 0 || s.Compare) {
		s.Integration = cmp.Or(s.Integration, "ep")
	}
}

// plainestModel gives the first model that suits the facts and takes every role.
func plainestModel(found *result.Suggestion) *fitting.Model {
	facts, columns := found.Facts, found.Spec.Columns
	var choices []*fitting.Model
	switch {
	case found.Spec.Kinship || len(found.Spec.Shared) > 0: // only Cox regression has these effects
	case facts.Pedigree && len(found.Questions) <= 1 && columns["time"]+columns["duration"]+columns["event"] == "":
		choices = append(choices, kinship.Model)
	case facts.Zygosity || found.Spec.Read.Pairs:
		choices = append(choices, twins.Model, multistate.Model)
	case facts.Clusters > 0 && !facts.RepeatedEvents:
		choices = append(choices, shared.Model)
	}
	choices = append(choices, cox.Model, shared.Model, hierarchical.Model, relative.Model, multistate.Model)
	return choices[max(0, slices.IndexFunc(choices, func(m *fitting.Model) bool {
		_, readsPairs := options.Find(declaration(m), "read.pairs")
		lacks := func(role string) bool { return !hasRole(m.Declaration, role) }
		return !slices.ContainsFunc(slices.Collect(maps.Keys(columns)), lacks) && (readsPairs || !found.Spec.Read.Pairs)
	}))]
}

func hasRole(d spec.Declaration, name string) bool {
	return slices.ContainsFunc(d.Roles, func(r spec.Role) bool { return r.Name == name })
}
