package multistate

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/nested"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/comparison"
	"github.com/kinfrail/kinfrail/internal/say"
)

// compare sets the chosen fit beside the paper's other models.
func (a *analysis) compare(r *report.Findings, chosen *fitted) error {
	if err := a.compareMargins(r, chosen); err != nil {
		return err
	}
	joint, err := a.Fit(chosen.variant.saturated())
	if err != nil {
		return err
	}
	if err := a.testIndependence(r, joint); err != nil {
		return err
	}
	return a.compareZygosities(r, joint)
}

// nearAndAfresh plans two searches: from a fit that is at hand, and from the variant's own
// univariate fit, because another margin or other people can move the variances far.
func (a *analysis) nearAndAfresh(v variant, near likelihood.Start) (nested.Plan, error) {
	alone, err := a.univariate(v.saturated())
	if err != nil {
		return nested.Plan{}, err
	}
	return nested.Plan{Starts: []likelihood.Start{near, guess{correlations: 1, variance: 2}.from(v, alone)}}, nil
}

// candidate gives a fit's names, and then the values of those parameters that it has.
func candidate(f *likelihood.Fit, parameters []string, names ...any) comparison.Candidate {
	c := comparison.Of(&f.Maximum, names...)
	for _, name := range parameters {
		e := c.Find(name)
		c.Cells = append(c.Cells, report.On{Basis: e.Basis, Cell: e.Estimate})
	}
	return c
}

// testGenetics tests the genetic models against free correlations, from whose fit they started.
func (a *analysis) testGenetics(r *report.Findings, chosen *fitted) error {
	if chosen.variant[illness].Genetic+chosen.variant[death].Genetic == "" || len(a.job.Spec.Fixed) > 0 || chosen.Pseudo {
		return nil
	}
	free, err := a.Fit(chosen.variant.saturated())
	if err != nil {
		return err
	}
	a.Test(r, nested.Test{
		Name: "genetic-models", Label: "The genetic models " + chosen.variant.geneticName() + " fit as well as free correlations",
		Rejected: say.Text("Free correlations fit better than these genetic models, so their shares may mislead"),
		Basis:    a.data.jointBasis(-1),
	}, chosen.Fit, free.Fit)
	return nil
}

// testIndependence asks whether illness and death could have been studied apart.
func (a *analysis) testIndependence(r *report.Findings, joint maximum) error {
	apart := map[string]float64{personName: 0}
	for _, z := range joint.Layout.zygosities {
		apart[cross(z).Name] = 0
	}
	for name := range apart {
		if _, fixed := a.job.Spec.Fixed[name]; fixed {
			return nil
		}
	}
	null, err := joint.Holding(a.ctx, apart, "Testing the models", likelihood.Start{From: joint.Fit})
	if err != nil {
		return err
	}
	a.Test(r, nested.Test{
		Name: "independent-transitions", Label: "The frailties for illness and for death are independent", OnEdge: true,
		Rejected: say.Text("Illness and death are related, through frailty or because the illness kills"),
		Kept:     say.Text("The data do not show that illness and death are related"),
		Basis:    a.data.jointBasis(-1),
	}, null, joint.Fit)
	return nil
}

// compareZygosities gives the three fits of Giard's Table IV, and tests what the joint one assumes.
func (a *analysis) compareZygosities(r *report.Findings, joint maximum) error {
	if len(joint.Layout.zygosities) < 2 || joint.Pseudo {
		return nil
	}
	t := comparison.Table{
		Name: "zygosities", Title: "MZ and DZ twins fitted apart and together",
		Columns: slices.Concat([]string{"parameter"}, joint.Names, []string{"loglik"}),
		Note:    say.Text(`These fits have no genetic model. For the errors of a separate one, choose its zygosity with "where".`),
	}
	var apart []*likelihood.Fit
	for k, z := range joint.Layout.zygosities {
		own := &analysis{ctx: a.ctx, job: a.job, data: a.data.only(k)}
		f, err := nested.New(a.ctx, a.job, own).FitBy(joint.Layout.variant, func(l *layout) (nested.Plan, error) {
			return own.nearAndAfresh(l.variant, likelihood.Start{From: joint.Fit})
		})
		if err != nil {
			return err
		}
		if !f.Converged {
			r.Warn("models-failed", "The search did not converge for MZ or DZ twins alone, so they are not compared.")
			return nil
		}
		apart = append(apart, f.Fit)
		t.Add(candidate(f.Fit, joint.Names, z.String()))
	}
	a.Test(r, nested.Test{
		Name: "same-for-zygosities", Label: "MZ and DZ twins have the same margins, variances and correlation within a person",
		Rejected: say.Text("As individuals MZ and DZ twins differ, which the joint fit and every heritability assume that they do not"),
		Kept:     say.Text("The joint fit takes MZ and DZ twins to be alike as individuals, and the data allow that"),
		Basis:    a.data.jointBasis(-1),
	}, joint.Fit, apart...)
	t.Add(candidate(joint.Fit, joint.Names, "joint"))
	r.Tables = append(r.Tables, t.Transposed())
	return nil
}
