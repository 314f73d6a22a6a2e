package twins

import (
	"math"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/words"
)

func (a *analysis) summarise(r *report.Findings, f *fitted, s *scene) {
	show := func(name string) string {
		e, _ := r.Find(name)
		return words.Interval(e, f.Level)
	}
	if _, ok := r.Find("heritability"); ok {
		r.Say("Under the %s model, the heritability of frailty is %s. That is the share of the variance of unobserved "+
			"risk that comes from genes, if MZ and DZ twins share their environment equally. It is not the heritability of "+
			"the time to the event, in which chance plays a part too.", f.genetic, show("heritability"))
	} else if f.genetic != "" {
		r.Say("The %s model has no genetic part, so it takes the heritability of frailty as 0.", f.genetic)
	}
	var variances, correlations []string
	for _, group := range f.groups {
		suffix := inference.Suffix(group)
		variances = append(variances, show(varianceName+suffix)+strings.Replace(suffix, ".", " for ", 1))
	}
	when := ""
	if a.data.Truncated {
		when = " That is at time 0, before the frail were selected out."
	}
	r.Say("In %s, frailty (a person's unobserved risk, of mean 1) has a variance of %s.%s",
		a.data.Describe(), words.List(variances), when)
	switch f.dependence {
	case none:
		a.sayUnrelated(r)
		return
	case shared:
		r.Say("This fit gives both twins the same frailty.")
	default:
		for _, z := range f.zygosities {
			correlations = append(correlations, show(correlationOf(z).Name)+" between "+pairs.Kind(z))
		}
		r.Say("The correlation of frailty is %s.", words.List(correlations))
	}
	if s.coversLife(a.data) {
		s.sayLifespans(r)
	} else {
		s.sayCrossRatios(r, s.median)
	}
}

func (a *analysis) sayUnrelated(r *report.Findings) {
	grounds := "the form of the baseline hazard alone"
	if a.data.Design.Width() > 0 {
		grounds = "the form of the baseline hazard, and on the covariates' effects being constant"
	}
	r.Say("This fit takes twins as unrelated, so that variance rests on %s.", grounds)
	if a.data.Proband != nil {
		r.Say("It describes the probands' twins, who are like the population only if twins are indeed unrelated.")
	}
}

// sayLifespans gives the exact correlations, or Kendall's τ where the margin has no variance.
func (s *scene) sayLifespans(r *report.Findings) {
	for _, figure := range [][2]string{{"lifespan_correlation_exact", "the correlation"}, {"kendall_tau", "Kendall's τ"}} {
		var values []string
		for _, z := range s.distinct() {
			for _, group := range s.groups {
				if e, ok := r.Find(name(figure[0], z, group)); ok {
					values = append(values, words.Digits(e.Estimate.Value, 2)+" between "+pairs.Kind(z)+note(group))
				}
			}
		}
		if len(values) == len(s.distinct())*len(s.groups) {
			r.Say("That makes %s of life span (the time to the event) %s%s.", figure[1], words.List(values), s.typical())
			return
		}
	}
}

// sayCrossRatios gives the likeness of twins at an age that the data cover.
func (s *scene) sayCrossRatios(r *report.Findings, age float64) {
	var ratios []string
	for k, z := range s.distinct() {
		if ratio := s.crossRatio(s.X, k)(age); ratio > 0 && !math.IsInf(ratio, 0) {
			ratios = append(ratios, words.Digits(ratio, 2)+" times as high in "+pairs.Kind(z)+note(s.groups[0]))
		}
	}
	if len(ratios) > 0 {
		r.Say("At %s, the hazard of someone whose co-twin has the event at that age, against that of someone whose "+
			"co-twin is still free of it, is about %s%s.",
			words.Exact(age), words.List(ratios), s.typical())
	}
	r.Say("The data show only part of the distribution of the time to the event. " +
		"Its variance, its correlation and Kendall's τ run over all ages with no other cause, so they are extrapolations.")
}

func (s *scene) typical() string {
	if len(s.covariates) == 0 {
		return ""
	}
	return ", where both have the typical covariates"
}
