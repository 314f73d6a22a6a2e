package multistate

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// compare sets the chosen fit beside the paper's other models.
func (a *analysis) compare(r *report.Findings, chosen *fitted) error {
	if err := a.compareMargins(r, chosen); err != nil {
		return err
	}
	joint, err := a.fit(chosen.variant.saturated())
	if err != nil {
		return err
	}
	if err := a.testIndependence(r, joint); err != nil {
		return err
	}
	return a.compareZygosities(r, joint)
}

// maximum is what a likelihood-ratio test needs of a fit, or of several to separate data.
type maximum struct {
	logLik    float64
	free      int
	converged bool
}

func maximumOf(fits ...*likelihood.Fit) maximum {
	m := maximum{converged: true}
	for _, f := range fits {
		m = maximum{m.logLik + f.LogLik, m.free + f.Free(), m.converged && f.Converged && !f.Pseudo}
	}
	return m
}

// ratioTest is a likelihood-ratio test, with what to say of either outcome.
type ratioTest struct {
	name, label    string
	onEdge         bool
	rejected, kept string
}

// add leaves out a test whose searches did not both reach a maximum, or whose models do not differ.
func (a *analysis) add(r *report.Findings, t ratioTest, full, null maximum) {
	if !full.converged || !null.converged || full.free <= null.free || full.logLik < null.logLik-1e-3 {
		return
	}
	test := inference.LikelihoodRatio(t.name, t.label, full.logLik, null.logLik, full.free-null.free, t.onEdge)
	r.Tests = append(r.Tests, test)
	finding := t.kept
	if test.P.Value < 1-fitting.Level(a.job.Spec) {
		finding = t.rejected
	}
	if finding != "" {
		r.Say("%s (%s).", finding, say.P(test.P.Value))
	}
}

// testGenetics tests the genetic models against free correlations, from whose fit they started.
func (a *analysis) testGenetics(r *report.Findings, chosen *fitted) error {
	if chosen.variant[illness].Genetic+chosen.variant[death].Genetic == "" || len(a.job.Spec.Fixed) > 0 || chosen.Pseudo {
		return nil
	}
	free, err := a.fit(chosen.variant.saturated())
	if err != nil {
		return err
	}
	a.add(r, ratioTest{
		name: "genetic-models", label: "The genetic models " + chosen.variant.geneticName() + " fit as well as free correlations",
		rejected: "Free correlations fit better than these genetic models, so their shares may mislead",
	}, maximumOf(free.Fit), maximumOf(chosen.Fit))
	return nil
}

// testIndependence asks whether illness and death could have been studied apart.
func (a *analysis) testIndependence(r *report.Findings, joint *fitted) error {
	apart := map[string]float64{personName: 0}
	for _, z := range joint.zygosities {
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
	a.add(r, ratioTest{
		name: "independent-transitions", label: "The frailties for illness and for death are independent", onEdge: true,
		rejected: "Illness and death are related, through frailty or because the illness kills",
		kept:     "The data do not show that illness and death are related",
	}, maximumOf(joint.Fit), maximumOf(null))
	return nil
}

// compareZygosities gives the three fits of Giard's Table IV, and tests what the joint one assumes.
func (a *analysis) compareZygosities(r *report.Findings, joint *fitted) error {
	if len(joint.zygosities) < 2 || joint.Pseudo {
		return nil
	}
	var apart []*likelihood.Fit
	for k := range joint.zygosities {
		own := &analysis{ctx: a.ctx, job: a.job, data: a.data.only(k)}
		alone, err := own.univariate(joint.variant)
		if err != nil {
			return err
		}
		f, err := own.search(joint.variant, nil, likelihood.Start{From: joint.Fit}, startAt(joint.variant, alone, 1, 2))
		if err != nil {
			return err
		}
		apart = append(apart, f.Fit)
	}
	if !maximumOf(apart...).converged {
		r.Warn("models-failed", "The search did not converge for MZ or DZ twins alone, so they are not compared.")
		return nil
	}
	a.add(r, ratioTest{
		name: "same-for-zygosities", label: "MZ and DZ twins have the same margins, variances and correlation within a person",
		rejected: "As individuals MZ and DZ twins differ, which the joint fit and every heritability assume that they do not",
		kept:     "The joint fit takes MZ and DZ twins to be alike as individuals, and the data allow that",
	}, maximumOf(apart...), maximumOf(joint.Fit))
	r.Tables = append(r.Tables, zygosityTable(append(apart, joint.Fit)))
	return nil
}

// zygosityTable takes the fits of MZ twins, of DZ twins and of both.
func zygosityTable(fits []*likelihood.Fit) result.Table {
	t := result.Table{
		Name: "zygosities", Title: "MZ and DZ twins fitted apart and together", Columns: []string{"parameter", "MZ", "DZ", "joint"},
		NoteParts: say.Text(`These fits have no genetic model. For the errors of a separate one, choose its zygosity with "where".`),
	}
	for _, p := range fits[len(fits)-1].Parameters {
		row := []any{p.Name}
		for _, f := range fits {
			if slices.Contains(f.Names, p.Name) {
				row = append(row, f.Value(p.Name))
			} else {
				row = append(row, nil)
			}
		}
		t.Rows = append(t.Rows, report.Row(row...))
	}
	t.Rows = append(t.Rows, report.Row("loglik", fits[0].LogLik, fits[1].LogLik, fits[2].LogLik))
	return t
}
