package cox

import (
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// alternative is one column of the comparison.
type alternative struct {
	name  string
	terms []term
	fit   *report.Findings
}

// alternatives lists the models of Garibotti's Table 2 that the data allow.
// With no "shared" column, a family is a connected pedigree, as in the paper.
func (a *analysis) alternatives() ([]alternative, error) {
	shared := a.terms[:len(a.job.Spec.Shared)]
	if len(shared) == 0 && a.pedigree != nil {
		if t := a.sharedTerm(a.pedigree.FamilyColumn()); a.varies(t) {
			shared = []term{t}
		}
	}
	list := []alternative{{name: "none"}}
	if len(shared) > 0 {
		list = append(list, alternative{name: "shared", terms: shared})
	}
	if a.pedigree == nil && a.given == nil {
		return list, nil
	}
	kinship, err := a.kinshipTerm()
	list = append(list, alternative{name: "kinship", terms: []term{kinship}})
	if len(shared) > 0 {
		list = append(list, alternative{name: "both", terms: append(slices.Clone(shared), kinship)})
	}
	return list, err
}

func (a *analysis) compare(ctx context.Context, r *report.Findings) error {
	list, err := a.alternatives()
	if err != nil {
		return err
	}
	every := list[len(list)-1].terms
	if err := a.checkNesting(every); err != nil {
		return err
	}
	level := fitting.Level(a.job.Spec)
	table := result.Table{Name: "comparison", Title: "The frailty models side by side", Columns: []string{"figure"},
		NoteParts: say.Text("Brackets hold %s intervals. A lower AIC is better. "+
			"A column is empty where its fit did not converge.", say.Level(level))}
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
		m.fit = r
		if !slices.EqualFunc(m.terms, a.terms, func(t, u term) bool { return t.name == u.name }) {
			if _, m.fit, err = a.estimate(ctx, m.terms); err != nil {
				return err
			}
		}
		table.Columns = append(table.Columns, m.name)
		for row, cell := range comparisonColumn(m.fit, every) {
			table.Rows[row] = append(table.Rows[row], cell)
		}
		if m.fit.Converged && (best == nil || m.fit.AIC.Value < best.fit.AIC.Value) {
			best = m
		}
	}
	r.Tables = append(r.Tables, table)
	if best != nil {
		r.Say("Of the frailty models compared, %q has the lowest AIC.", best.name)
	}
	return nil
}

func comparisonColumn(fit *report.Findings, every []term) []any {
	var cells []any
	for _, coefficient := range fit.Coefficients {
		cells = append(cells, words.WithEnds(inference.Exponentiated(coefficient)))
	}
	for _, effect := range every {
		var cell any
		if variance, ok := fit.Find(effect.name); ok {
			sd, _ := spread(effect, variance)
			cell = words.WithEnds(sd)
		}
		cells = append(cells, cell)
	}
	cells = append(cells, report.Row(fit.LogLik, fit.AIC)...)
	if !fit.Converged {
		clear(cells)
	}
	return cells
}
