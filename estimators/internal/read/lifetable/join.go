package lifetable

import (
	"context"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// ReadAll reads one life table from one file or more, such as one for each sex.
func ReadAll(ctx context.Context, sources []table.Source, how spec.Reading, by []string) (*Table, error) {
	all, err := Read(ctx, sources[0], how, by)
	if err != nil {
		return nil, err
	}
	for _, src := range sources[1:] {
		t, err := Read(ctx, src, how, by)
		if err != nil {
			return nil, err
		}
		for key, surface := range t.strata {
			if all.strata[key] != nil || !t.BySex || !all.BySex || t.ByCohort != all.ByCohort {
				return nil, refuse.Field("repeated-cell", src.Role, "the life table %q overlaps an earlier one. Give one file for each sex.", src.Name)
			}
			all.strata[key] = surface
		}
		all.HasTotal = all.HasTotal || t.HasTotal
		all.Inputs, all.Warnings = append(all.Inputs, t.Input), append(all.Warnings, t.Warnings...)
	}
	return all, nil
}
