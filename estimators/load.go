package estimators

import (
	"context"
	"maps"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/derive"
	"github.com/kinfrail/kinfrail/estimators/internal/read/relationship"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// checkFiles refuses a file that the model would ignore, and keys for a file that is not given.
func (d *Dataset) checkFiles(m *fitting.Model, s Spec) error {
	if d.files[dataRole] == nil {
		return noData()
	}
	tree, err := options.TreeOf(s)
	if err != nil {
		return err
	}
	for _, f := range [][2]string{{lifeTableRole, "life table"}, {pedigreeRole, "pedigree"}, {relationship.Role, "relationship file"}} {
		role, name := f[0], say.Name(f[1])
		switch key, given := "read_"+role, d.files[role] != nil; {
		case given && !slices.Contains(m.Files, role):
			return refuse.Field("unused-option", role, "the model %q would ignore a %s. Leave it out.", say.Name(m.Name), name)
		case !given && tree.Get(key) != nil:
			return refuse.Field("unused-option", key,
				"%q has no effect, since no %s is given as a file. Give one, or remove the key.", say.Key(key), name)
		}
	}
	return nil
}

// load gives a job the columns that its spec names, and gives the account of the files.
func (d *Dataset) load(ctx context.Context, m *fitting.Model, job *fitting.Job) (*report.Findings, error) {
	if err := d.checkFiles(m, job.Spec); err != nil {
		return nil, err
	}
	job.LifeTables, job.Relationships = d.sources(lifeTableRole, job), d.sources(relationship.Role, job)
	wanted, err := requests(m.Declaration, job.Spec)
	if err != nil {
		return nil, err
	}
	r := &report.Findings{}
	if d.files[pedigreeRole] != nil {
		r.Inputs, err = d.loadJoined(ctx, m, job, wanted)
	} else {
		err = d.loadData(ctx, job, func([]string) []table.Request { return wanted })
	}
	if err != nil {
		return nil, err
	}
	job.Table.MatchParents()
	r.Warnings = job.Table.Warnings
	warnOfTurnedEvent(r, job)
	return r, nil
}

// loadData reads the columns that choose asks for, and computes those of them that are derived.
func (d *Dataset) loadData(ctx context.Context, job *fitting.Job, choose func(header []string) []table.Request) error {
	program, err := derive.Parse(job.Spec)
	if err != nil {
		return err
	}
	plan := &derive.Plan{}
	job.Table, err = d.read(ctx, dataRole, job, job.Spec.Read, func(header []string) ([]table.Request, error) {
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
	plan.EventsOptional = job.Traits.EventsOptional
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
