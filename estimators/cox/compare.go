package cox

import (
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/comparison"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// alternative is one column of the comparison.
type alternative struct {
	name  string
	terms []term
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
	s, ranking := a.job.Spec, say.Text("A lower AIC is better.")
	if circular(s) {
		ranking = say.Text("With familial excess longevity there is no AIC, and the log-likelihoods do not rank the models.")
	}
	t := comparison.Table{
		Name: "comparison", Title: "The frailty models side by side", Columns: []string{"figure"},
		Note: say.Text("The random effects are integrated out by %s. Brackets hold %s intervals. %s A column is empty "+
			"where its fit did not converge.", integration(s), say.Level(fitting.Level(s)), ranking),
	}
	for _, name := range a.cohort.Design.Names {
		t.Columns = append(t.Columns, "hazard ratio of "+name)
	}
	for _, effect := range every {
		t.Columns = append(t.Columns, effect.stem()+".sd")
	}
	t.Columns = append(t.Columns, "loglik", "aic")
	for _, m := range list {
		fit := r
		if !slices.EqualFunc(m.terms, a.terms, func(t, u term) bool { return t.name == u.name }) {
			if _, fit, err = a.estimate(ctx, m.terms); err != nil {
				return err
			}
		}
		t.Add(a.candidate(m.name, fit, every))
	}
	r.Tables = append(r.Tables, t.Transposed())
	if len(every) > 0 {
		a.warnOfLaplace(r)
	}
	if circular(s) {
		return nil
	}
	t.Rank()
	if best := t.Candidates[0]; best.Converged {
		r.Say("Of the frailty models compared by %s, %q has the lowest AIC.", integration(s), best.Name(0))
	}
	return nil
}

// candidate gives a fit's hazard ratios, and the standard deviation of each of those effects that it has.
func (a *analysis) candidate(name string, fit *report.Findings, effects []term) comparison.Candidate {
	withEnds := func(e result.Estimate) any {
		return report.On{Basis: e.Basis, Cell: say.Estimate(e, words.WithEnds(e))}
	}
	cells := []any{name}
	for _, coefficient := range fit.Coefficients {
		cells = append(cells, withEnds(coefficient.Exponentiated()))
	}
	for _, effect := range effects {
		var cell any
		if variance, ok := fit.Find(effect.name); ok {
			sd, _ := spread(effect, variance)
			cell = withEnds(sd)
		}
		cells = append(cells, cell)
	}
	return comparison.Candidate{
		LogLik: fit.LogLik.Or(math.NaN()), AIC: fit.AIC.Or(math.NaN()), Converged: fit.Converged, Basis: a.cohort.Basis(), Cells: cells,
	}
}
