package cox

import (
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// alternative is one column of the comparison.
type alternative struct {
	name  string
	terms []term
	fit   *estimates
}

// alternatives lists the models of Garibotti's Table 2 that the data allow.
// With no "shared" column, a family is a connected pedigree, as in the paper.
func (a *analysis) alternatives() ([]alternative, error) {
	shared := a.terms[:len(a.job.Spec.Shared)]
	if len(shared) == 0 {
		if t := a.sharedTerm(a.pedigree.FamilyColumn()); a.varies(t) {
			shared = []term{t}
		}
	}
	list := []alternative{{name: "none"}}
	if len(shared) > 0 {
		list = append(list, alternative{name: "shared", terms: shared})
	}
	if a.pedigree == nil {
		return list, nil
	}
	kinship, err := a.kinshipTerm()
	if list = append(list, alternative{name: "kinship", terms: []term{kinship}}); len(shared) > 0 {
		list = append(list, alternative{name: "both", terms: append(slices.Clone(shared), kinship)})
	}
	return list, err
}

func (a *analysis) compare(ctx context.Context, own *estimates) error {
	list, err := a.alternatives()
	if err != nil {
		return err
	}
	every := list[len(list)-1].terms
	if err := a.checkNesting(every); err != nil {
		return err
	}
	r, level := a.job.Result, fitting.Level(a.job.Spec)
	table := result.Table{Name: "comparison", Title: "The frailty models side by side", Columns: []string{"figure"},
		Note: "Brackets hold " + words.Level(level) + " intervals. A lower AIC is better. A column is empty where its fit did not converge."}
	for _, name := range a.cohort.Design.Names {
		table.Rows = append(table.Rows, []any{"hazard ratio of " + name})
	}
	for _, t := range every {
		table.Rows = append(table.Rows, []any{t.stem() + ".sd"})
	}
	table.Rows = append(table.Rows, []any{"loglik"}, []any{"aic"})
	var best *alternative
	for k := range list {
		m := &list[k]
		if m.fit = own; !slices.EqualFunc(m.terms, own.terms, func(t, u term) bool { return t.name == u.name }) {
			if m.fit, err = a.estimate(ctx, m.terms); err != nil {
				return err
			}
			m.fit.solver, m.fit.point = nil, nil // they are most of the memory
		}
		table.Columns = append(table.Columns, m.name)
		for row, cell := range a.comparisonColumn(m.fit, every) {
			table.Rows[row] = append(table.Rows[row], cell)
		}
		if m.fit.converged && (best == nil || m.fit.aic() < best.fit.aic()) {
			best = m
		}
	}
	if r.Tables = append(r.Tables, table); best != nil {
		report.Say(r, "Of the frailty models compared, %q has the lowest AIC.", best.name)
	}
	return nil
}

func (a *analysis) comparisonColumn(e *estimates, every []term) []any {
	var cells []any
	for _, coefficient := range a.coefficients(e) {
		cells = append(cells, words.WithEnds(inference.Exponentiated(coefficient)))
	}
	for _, wanted := range every {
		cells = append(cells, nil)
		if t := slices.IndexFunc(e.terms, func(t term) bool { return t.name == wanted.name }); t >= 0 {
			sd, _ := spread(wanted, a.variance(e, t))
			cells[len(cells)-1] = words.WithEnds(sd)
		}
	}
	if cells = append(cells, report.Row(e.loglik, e.aic())...); !e.converged {
		clear(cells)
	}
	return cells
}
