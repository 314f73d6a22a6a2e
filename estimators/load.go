package estimators

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/cells"
	"github.com/kinfrail/kinfrail/estimators/internal/model"
	"github.com/kinfrail/kinfrail/estimators/internal/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// Preview reads the start of a data file, as the spec's reading keys say.
func Preview(ctx context.Context, s Spec, data File) (_ *result.Preview, err error) {
	defer contain(&err)
	return table.Preview(ctx, source("data", data, nil), s.Read)
}

// impliedColumns fills in the roles that a file's format fixes.
func impliedColumns(m *model.Model, s Spec, in Inputs) Spec {
	takes := func(role string) bool {
		return slices.ContainsFunc(m.Roles, func(r spec.Role) bool { return r.Name == role })
	}
	if !takes("father") || !cells.IsFam(in.Data.Name, s.Read) {
		return s
	}
	columns := map[string]string{}
	for _, role := range []string{"family", "id", "father", "mother", "sex"} {
		if takes(role) {
			columns[role] = role
		}
	}
	maps.Copy(columns, s.Columns)
	s.Columns = columns
	return s
}

func source(role string, f File, progress func(stage string, done, total int)) table.Source {
	src := table.Source{Role: role, Name: f.Name, Reader: f.Reader, Size: f.Size}
	if stage := "Reading the " + strings.ReplaceAll(role, "_", " "); progress != nil {
		src.Progress = func(done, total int) { progress(stage, done, total) }
	}
	return src
}

// load reads the columns that the spec names into the job.
func load(ctx context.Context, m *model.Model, job *model.Job, in Inputs) error {
	if in.Data.Reader == nil {
		return refuse.Field("no-data", "data", "no data file is given.")
	}
	if in.LifeTable.Reader != nil {
		if !slices.Contains(m.Files, "life_table") {
			return refuse.Field("unused-option", "life_table", "the model %q would ignore a life table. Leave it out.", m.Name)
		}
		job.LifeTable = new(source("life_table", in.LifeTable, job.Progress))
	}
	wanted, err := requests(m.Declaration, job.Spec)
	if err != nil {
		return err
	}
	job.Table, err = table.Read(ctx, source("data", in.Data, job.Progress), job.Spec.Read, func([]string) ([]table.Request, error) { return wanted, nil })
	if err != nil {
		return err
	}
	job.Result.Counts.Rows = job.Table.Rows
	job.Result.Inputs = append(job.Result.Inputs, job.Table.Input)
	job.Result.Warnings = append(job.Result.Warnings, job.Table.Warnings...)
	return nil
}
