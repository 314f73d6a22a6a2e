package twins

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/twinreport"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// about gives a figure in a sentence the people behind it.
func about(basis result.Basis, figure say.Message) say.Message {
	figure.Basis = &basis
	return figure
}

// inGroup ends some words with their group, if there are groups.
func inGroup(m say.Message, group string) say.Message {
	if group != "" {
		say.Add(&m, " (%s)", say.Group(group))
	}
	return m
}

func (a *analysis) summarise(findings *report.Findings, f *fitted, s *scene) {
	r := twinreport.Summary{Findings: findings, Level: f.Level, Zygosities: f.zygosities}
	if _, ok := r.Find("heritability"); ok {
		r.Say("Under the %s model, the heritability of frailty is %s, %s. It is the share of the variance of unobserved risk that "+
			"comes from genes, if MZ and DZ twins share their environment equally. Liability and the time to the event hold chance too.",
			say.Name(f.genetic), r.Show("heritability"), twinreport.NotLiability())
	} else if f.genetic != "" {
		r.Say("The %s model has no genetic part, so it takes the heritability of frailty as 0.", say.Name(f.genetic))
	}
	var variances []say.Message
	for _, group := range f.groups {
		variances = append(variances, say.Join(" for ", r.Show(varianceName+inference.Suffix(group)), say.Group(group)))
	}
	var when say.Message
	if a.data.Truncated {
		when = say.Text(" That is at time 0, before the frail were selected out.")
	}
	r.Say("In %s, frailty (a person's unobserved risk, of mean 1) has a variance of %s.%s", a.data.Describe(), say.List(variances), when)
	switch f.dependence {
	case none:
		a.sayUnrelated(findings)
		return
	case shared:
		r.Say("This fit gives both twins the same frailty.")
	default:
		r.Say("The correlation of frailty is %s.", r.Between(correlationOf))
	}
	if s.coversLife() {
		s.sayLifespans(findings)
	} else {
		s.sayCrossRatios(findings)
	}
}

func (a *analysis) sayUnrelated(r *report.Findings) {
	grounds := say.Text("the form of the baseline hazard alone")
	if a.data.Design.Width() > 0 {
		grounds = say.Text("the form of the baseline hazard, and on the covariates' effects being constant")
	}
	r.Say("This fit takes twins as unrelated, so that variance rests on %s.", grounds)
	if a.data.Proband != nil {
		r.Say("It describes the probands' twins, who are like the population only if twins are indeed unrelated.")
	}
}

// sayLifespans gives the exact correlations, or Kendall's τ where the margin has no variance.
func (s *scene) sayLifespans(r *report.Findings) {
	for _, figure := range [][2]string{{"lifespan_correlation_exact", "the correlation"}, {"kendall_tau", "Kendall's τ"}} {
		var values []say.Message
		for _, z := range s.distinct() {
			for _, group := range s.groups {
				if e, ok := r.Find(name(figure[0], z, group)); ok {
					value := about(e.Basis, say.Digits(e.Estimate.Value, 2))
					values = append(values, inGroup(say.Text("%s between %s", value, pairs.KindOf(z)), group))
				}
			}
		}
		if len(values) == len(s.distinct())*len(s.groups) {
			r.Say("That makes %s of life span (the time to the event) %s%s.", say.Name(figure[1]), say.List(values), s.typical())
			return
		}
	}
}

// sayCrossRatios gives the likeness of twins at an age that the data cover.
func (s *scene) sayCrossRatios(r *report.Findings) {
	var ratios []say.Message
	for k, z := range s.distinct() {
		if ratio := s.crossRatio(s.X, k)(s.median); ratio > 0 && !math.IsInf(ratio, 0) {
			basis := s.basis(k, 0)
			basis.Age = result.Of(s.median)
			high := say.Text("%s times as high in %s", about(basis, say.Digits(ratio, 2)), pairs.KindOf(z))
			ratios = append(ratios, inGroup(high, s.groups[0]))
		}
	}
	if len(ratios) > 0 {
		r.Say("At %s, the hazard of someone whose co-twin has the event at that age, against that of someone whose "+
			"co-twin is still free of it, is about %s%s.", say.Value(s.median, 0), say.List(ratios), s.typical())
	}
	if s.mostHaveEvent() {
		r.Say("The data show only part of the distribution of the time to the event. " +
			"Its variance, its correlation and Kendall's τ run over all ages with no other cause, so they are extrapolations.")
	}
}

func (s *scene) typical() say.Message {
	if len(s.covariates) == 0 {
		return say.Message{}
	}
	return say.Text(", where both have the typical covariates")
}
