package estimators

import (
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/model"
	"github.com/kinfrail/kinfrail/estimators/internal/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// Preview reads the start of a data file, as the spec's reading keys say.
func Preview(ctx context.Context, s Spec, data File) (_ *result.Preview, err error) {
	defer contain(&err)
	return table.Preview(ctx, table.Source{Role: "data", Name: data.Name, Reader: data.Reader}, s.Read)
}

// impliedColumns fills in the roles that a file's format fixes.
func impliedColumns(_ *model.Model, s Spec, _ Inputs) Spec { return s }

// load reads the columns that the spec names into the job.
func load(ctx context.Context, m *model.Model, job *model.Job, in Inputs) error {
	if in.Data.Reader == nil {
		return refuse.Field("no-data", "data", "no data file is given.")
	}
	if in.LifeTable.Reader != nil {
		if !slices.Contains(m.Files, "life_table") {
			return refuse.Field("unused-option", "life_table", "the model %q would ignore a life table. Leave it out.", m.Name)
		}
		job.LifeTable = &table.Source{Role: "life_table", Name: in.LifeTable.Name, Reader: in.LifeTable.Reader}
	}
	wanted, err := requests(m.Declaration, job.Spec)
	if err != nil {
		return err
	}
	job.Progress("Reading the data", 0, 0)
	source := table.Source{Role: "data", Name: in.Data.Name, Reader: in.Data.Reader}
	job.Table, err = table.Read(ctx, source, job.Spec.Read, func([]string) ([]table.Request, error) { return wanted, nil })
	if err != nil {
		return err
	}
	job.Result.Counts.Rows = job.Table.Rows
	job.Result.Inputs = append(job.Result.Inputs, job.Table.Input)
	job.Result.Warnings = append(job.Result.Warnings, job.Table.Warnings...)
	return nil
}
