package cox

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/coxph"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/excess"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/penalised"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
	"github.com/kinfrail/kinfrail/estimators/internal/read/relationship"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/say"
)

// analysis is the data of one job, ready to fit.
type analysis struct {
	job    *fitting.Job
	cohort *frame.Frame
	// These are nil where the spec has none.
	pedigree *pedigree.Pedigree
	pairs    *relationship.Pairs
	// given is the matrix of those pairs, among the people in the fit.
	given     *relationship.Kinship
	longevity *excess.Longevity
	strata    *frame.Groups
	// regression holds the free covariates, centred and scaled. The fixed ones are its offset.
	regression *coxph.Regression
	// free gives each of its covariates' place in the design.
	free []int
	// infinite holds the centred columns, by name, of the coefficients that are infinite.
	infinite map[string][]float64
	terms    []term
	// clusters gives each person's independent family. It is nil where no figure needs it.
	clusters     []int32
	clusterCount int
	plain        *coxph.Fit
}

func newAnalysis(ctx context.Context, job *fitting.Job) (_ *analysis, err error) {
	if err := checkRelatives(job); err != nil {
		return nil, err
	}
	a := &analysis{job: job}
	s := job.Spec
	random := len(s.Shared) > 0 || s.Kinship
	needs := frame.Options{Frailty: random, RowsSuffice: random || s.StandardErrors == "model" || job.Role("cluster") != nil}
	if id := job.Role("id"); id != nil {
		needs.Person, _ = frame.OwnWhereEmpty(id, nil)
		needs.Durations = job.Role("entry") == nil
	}
	if hasPedigree(job.Spec) {
		if a.pedigree, err = pedigree.Read(ctx, job); err != nil {
			return nil, err
		}
		needs.Person, needs.Durations = a.pedigree.PersonColumn(job.Role("id")), false
	}
	if len(job.Relationships) > 0 {
		if a.pairs, err = relationship.Read(ctx, job); err != nil {
			return nil, err
		}
		needs.Person, needs.Durations = a.pairs.Person, false
	}
	if job.Spec.FamilialExcessLongevity {
		if err := a.findLongevity(ctx, needs); err != nil {
			return nil, err
		}
		needs.Extra = []*table.Column{{Request: table.Request{Name: familialName, Field: familialName}, Values: a.longevity.Familial}}
	}
	needs.Complete, needs.Repeats = []*table.Column{job.Role("strata"), job.Role("cluster")}, true
	for _, name := range job.Spec.Shared {
		needs.Complete = append(needs.Complete, job.Table.Column("shared", name))
	}
	needs.Last = true
	if a.cohort, err = frame.Build(job, needs); err != nil {
		return nil, err
	}
	if a.pedigree != nil {
		a.cohort.Warnings = append(a.pedigree.Warnings, a.cohort.Warnings...)
	}
	if a.pairs != nil {
		job.Progress("Inverting the relationship matrix", 0, 0)
		if a.given, err = a.pairs.Among(ctx, a.cohort.Rows); err != nil {
			return nil, err
		}
		a.cohort.Warnings = slices.Concat(a.pairs.Warnings, a.given.Warnings, a.cohort.Warnings)
	}
	a.checkRepeats()
	a.buildRegression()
	if err := a.checkStrata(); err != nil {
		return nil, err
	}
	if err := a.buildTerms(); err != nil {
		return nil, err
	}
	if err := inference.CheckFixed(a.parameters(a.terms), job.Spec.Fixed); err != nil {
		return nil, err
	}
	return a, a.findClusters()
}

// checkRepeats warns where one person's several times or events are taken as independent.
func (a *analysis) checkRepeats() {
	c, id, s := a.cohort, a.job.Role("id"), a.job.Spec
	switch {
	case id == nil || a.job.Role("cluster") != nil || len(s.Shared) > 0:
	case a.job.Role("entry") == nil && c.People < c.Len():
		c.Warn("repeated-id", `Some ids in %q are on several rows, which the fit takes as independent. If they are parts of `+
			`one follow-up, give the column where each starts the role "entry". `+
			`If they are several times of one person, give %[1]q the role "cluster", or list it in "shared".`, say.Name(id.Name))
	case c.Repeated && s.StandardErrors == "model" && !s.Kinship:
		c.Warn("repeated-id", `Some people have repeated events, which these standard errors take as independent. `+
			`To allow for dependence, set "standard_errors" to "robust", or list %q in "shared".`, say.Name(id.Name))
	}
}

// buildRegression takes over the design's matrix, which may be most of the memory.
func (a *analysis) buildRegression() {
	c, d := a.cohort, a.cohort.Design
	follow := coxph.FollowUp{FollowUp: c.FollowUp, Weight: c.Weight, Efron: a.job.Spec.Ties == "efron"}
	if column := a.job.Role("strata"); column != nil {
		a.strata = c.Levels(column)
		follow.Stratum, follow.Strata = a.strata.Of, a.strata.Len()
	}
	r := &coxph.Regression{RiskSets: coxph.NewRiskSets(follow)}
	var mean, scale []float64
	a.infinite = map[string][]float64{}
	for j, p := range a.parameters(nil) {
		value, held := p.Held(a.job.Spec.Fixed)
		if !held {
			a.free, mean, scale = append(a.free, j), append(mean, d.Mean[j]), append(scale, 1/d.SD[j])
			continue
		}
		if r.Offset == nil {
			r.Offset = make([]float64, c.Len())
		}
		column := make([]float64, c.Len())
		for i := range column {
			column[i] = d.Row(i)[j] - d.Mean[j]
		}
		floats.AddScaled(r.Offset, value, column)
		if p.Infinite != 0 {
			a.infinite[p.Name] = column
		}
	}
	r.Width = len(a.free)
	r.X = d.X[:c.Len()*r.Width]
	for i := range c.Len() {
		from, to := d.Row(i), r.Row(i)
		for k, j := range a.free {
			to[k] = (from[j] - mean[k]) * scale[k]
		}
	}
	d.X, a.regression = nil, r
}

// parameters lists the coefficients, and then the variances of some random effects.
func (a *analysis) parameters(effects []term) []inference.Parameter {
	list, _ := inference.Coefficients(a.cohort.Design)
	for j, sign := range a.cohort.Design.Eventless { // with no intercept, ∞ is as simple as −∞
		list[j].Infinite = sign
	}
	for _, t := range effects {
		variance := inference.Variance(t.name, "Variance of the "+t.title().String(), 0)
		variance.Range.Max = penalised.MaxVariance
		list = append(list, variance)
	}
	return list
}

// freeNames names some of the regression's covariates.
func (a *analysis) freeNames(covariates []int) (names []string) {
	for _, k := range covariates {
		names = append(names, a.cohort.Design.Names[a.free[k]])
	}
	return names
}
