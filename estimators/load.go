package estimators

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/derive"
	"github.com/kinfrail/kinfrail/estimators/internal/read/relationship"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Preview reads the start of a data file, as the spec's reading keys say.
func Preview(ctx context.Context, s Spec, data File) (_ *result.Preview, err error) {
	defer contain(&err)
	if err := checkPreview(s, data); err != nil {
		return nil, err
	}
	return table.Preview(ctx, source("data", data, nil), s.Read)
}

// PreviewDerived computes the spec's derived columns, in the order of their names, and then its filter, on the start
// of a data file.
// A fault in an expression is no error: it stands in place of that expression's results.
func PreviewDerived(ctx context.Context, s Spec, data File) (_ []result.DerivedPreview, err error) {
	defer contain(&err)
	if err := checkPreview(s, data); err != nil {
		return nil, err
	}
	return derive.Preview(ctx, source("data", data, nil), s)
}

func checkPreview(s Spec, data File) error {
	if data.Reader == nil {
		return noData()
	}
	// The model may not be chosen yet, so the keys are checked against one that takes them all.
	all := spec.Declaration{
		Name: s.Model, Roles: []spec.Role{{Name: "father"}, {Name: "sex"}, {Name: "zygosity"}, {Name: "time", Content: spec.Temporal}},
	}
	all.Options = table.Options(all)
	_, err := options.Resolve(all, Spec{Read: s.Read})
	return err
}

func noData() error { return refuse.Field("no-data", "data", "no data file is given.") }

func source(role string, f File, progress func(stage string, done, total int)) table.Source {
	src := table.Source{Role: role, Name: f.Name, Reader: f.Reader, Size: f.Size}
	if stage := "Reading the " + strings.ReplaceAll(role, "_", " "); progress != nil {
		src.Progress = func(done, total int) { progress(stage, done, total) }
	}
	return src
}

// checkFiles refuses a file that the model would ignore, and keys for a file that is not given.
func checkFiles(m *fitting.Model, s Spec, in Inputs) error {
	if in.Data.Reader == nil {
		return noData()
	}
	tree, err := options.TreeOf(s)
	if err != nil {
		return err
	}
	for _, f := range []struct {
		role, name string
		files      []File
	}{
		{"life_table", "life table", in.lifeTables()},
		{"pedigree", "pedigree", given(in.Pedigree)},
		{relationship.Role, "relationship file", given(in.Relationships...)},
	} {
		switch key := "read_" + f.role; {
		case len(f.files) > 0 && !slices.Contains(m.Files, f.role):
			return refuse.Field("unused-option", f.role, "the model %q would ignore a %s. Leave it out.", say.Name(m.Name), f.name)
		case len(f.files) == 0 && tree.Get(key) != nil:
			return refuse.Field("unused-option", key,
				"%q has no effect, since no %s is given as a file. Give one, or remove the key.", say.Key(key), f.name)
		}
	}
	return nil
}

// load reads the columns that the spec names into the job. It gives the result's account of the files.
func load(ctx context.Context, m *fitting.Model, job *fitting.Job, in Inputs) (*report.Findings, error) {
	if err := checkFiles(m, job.Spec, in); err != nil {
		return nil, err
	}
	for _, f := range in.lifeTables() {
		job.LifeTables = append(job.LifeTables, source("life_table", f, job.Progress))
	}
	for _, f := range given(in.Relationships...) {
		job.Relationships = append(job.Relationships, source(relationship.Role, f, job.Progress))
	}
	wanted, err := requests(m.Declaration, job.Spec)
	if err != nil {
		return nil, err
	}
	var further []result.Input
	if in.Pedigree.Reader != nil {
		further, err = loadJoined(ctx, m, job, in, wanted)
	} else {
		err = loadData(ctx, job, in.Data, func([]string) []table.Request { return wanted })
	}
	if err != nil {
		return nil, err
	}
	job.Table.MatchParents()
	r := &report.Findings{}
	r.Counts.Rows = job.Table.Rows
	r.Inputs = append([]result.Input{job.Table.Input}, further...)
	r.Warnings = append(r.Warnings, job.Table.Warnings...)
	warnOfTurnedEvent(r, job)
	return r, nil
}

// loadData reads the columns that choose asks for, and computes those of them that are derived.
func loadData(ctx context.Context, job *fitting.Job, data File, choose func(header []string) []table.Request) error {
	program, err := derive.Parse(job.Spec)
	if err != nil {
		return err
	}
	plan := &derive.Plan{}
	job.Table, err = table.Read(ctx, source("data", data, job.Progress), job.Spec.Read, func(header []string) ([]table.Request, error) {
		job.Spec.Simulated = job.Spec.Simulated || slices.Contains(header, table.SimulatedColumn)
		names := slices.AppendSeq(slices.Clone(header), maps.Keys(job.Spec.Derive))
		planned, err := program.Plan(header, choose(names))
		if err != nil {
			return nil, err
		}
		plan = planned
		return plan.Requests, nil
	})
	if err != nil {
		return plan.Explain(err)
	}
	return plan.Run(ctx, job.Table)
}

// warnOfTurnedEvent warns where an event column's name says that 1 or "yes" is no event.
func warnOfTurnedEvent(r *report.Findings, job *fitting.Job) {
	event := job.Role("event")
	if event == nil || len(job.Spec.EventValues) > 0 || slices.ContainsFunc(event.Levels, func(level string) bool {
		return len(level) > len("yes") && table.Fold(level) != "true" && table.Fold(level) != "false"
	}) {
		return
	}
	if slices.Contains([]string{"censored", "censor", "cnsr", "alive", "survived"}, table.Loose(event.Name)) {
		r.Warn("event-name", `In the column %q, 1, true or yes was read as an event, `+
			`though its name suggests the opposite. If 0 is the event, set "event_values".`, say.Name(event.Name))
	}
}
