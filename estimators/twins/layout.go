package twins

import (
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/constraint"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const varianceName = "frailty.variance"

// variant is one version of the model.
type variant struct {
	dependence, margin, genetic string
	// split gives MZ and DZ twins their own variances and margins.
	split bool
	// gompertz leaves out the constants of a Makeham baseline.
	gompertz bool
}

// layout is a variant's parameters, and where each part of the model finds its own.
type layout struct {
	variant
	zygosities []table.Zygosity
	groups     []string
	// onset is the time from which the frailty selects the people of curves and predictions.
	onset float64
	// state is the calculator's, for a stored result.
	state map[string][]float64

	parameters   []inference.Parameter
	margins      []*margin.Margin  // by group
	correlations []gammasum.Linear // by zygosity
	shares       genetic.Shares
	constraints  constraint.Set
}

// note ends the labels of a group's parameters.
func note(group string) string {
	if group == "" {
		return ""
	}
	return " (" + group + ")"
}

// place lists the parameters after the coefficients, which are already there.
// d gives the starting values, and is nil for a stored result.
func (l *layout) place(t spec.Transition, d *data, centre []inference.Shift) error {
	t.Margin = l.margin
	first := len(l.parameters)
	for _, group := range l.groups {
		l.parameters = append(l.parameters,
			inference.Variance(varianceName+inference.Suffix(group), "Variance of frailty"+note(group), 0.5))
	}
	l.placeCorrelations(d)
	for g, group := range l.groups {
		setting := margin.Setting{
			Prefix: "baseline.", Suffix: inference.Suffix(group), Note: note(group), Variance: first + g, Centre: centre,
			Onset: l.onset, State: l.state,
		}
		if d != nil {
			setting.Data, setting.Pooled = d.followUp(g), d.Informative(nil)
			setting.Basis = d.basis(-1, g)
		}
		m, err := margin.Place(&l.parameters, t, setting)
		if err != nil {
			return err
		}
		l.margins = append(l.margins, m)
	}
	return nil
}

func (l *layout) placeCorrelations(d *data) {
	l.shares = genetic.Place(&l.parameters, genetic.Sources(l.genetic), "share.", "Share of frailty from ", 0.25)
	for k, z := range l.zygosities {
		var correlation gammasum.Linear
		switch {
		case l.dependence == shared:
			correlation.Constant = 1
		case l.genetic != "":
			correlation = l.shares.Correlation(z)
		case l.dependence == correlated:
			correlation = gammasum.Argument(len(l.parameters))
			own := correlationOf(z)
			if d != nil {
				own.Basis = d.basis(k, -1)
			}
			l.parameters = append(l.parameters, own)
		}
		l.correlations = append(l.correlations, correlation)
	}
}

func correlationOf(z table.Zygosity) inference.Parameter {
	return inference.Share("correlation"+pairs.Suffix(z), "Correlation of frailty between "+pairs.Kind(z), 0.5)
}

// constrain keeps each twin's own gamma part from a negative shape.
func (l *layout) constrain(d *data) {
	var shares []string
	for _, source := range genetic.Sources(l.genetic) {
		shares = append(shares, "share."+source)
	}
	if len(shares) > 1 {
		l.constraints = append(l.constraints, constraint.Constraint{
			Name: "share.E ≥ 0", Text: strings.Join(shares, " + ") + " ≤ 1", Holds: append(shares, "share.E", "correlation.MZ"),
			Slack: func(x []float64) float64 { return 1 - l.shares.Sum("ACD", x) },
		})
	}
	if d.mixed() && l.dependence == correlated && l.genetic == "" { // a genetic model keeps it by itself
		l.constraints = append(l.constraints, constraint.Constraint{
			Name: "part of identical triplets", Text: "correlation.DZ ≤ correlation.MZ",
			Holds: []string{"correlation.MZ", "correlation.DZ"},
			Slack: func(x []float64) float64 { return l.correlations[0].At(x) - l.correlations[1].At(x) },
		})
	}
	for _, k := range d.unlike() {
		correlation, name := &l.correlations[k.zygosity], correlationOf(l.zygosities[k.zygosity]).Name
		if len(correlation.Terms) == 0 {
			continue
		}
		for _, g := range [][2]int{{k.first, k.second}, {k.second, k.first}} {
			own, other := l.margins[g[0]].Variance, l.margins[g[1]].Variance
			l.constraints = append(l.constraints, constraint.Constraint{
				Name: "own part" + note(l.groups[g[0]]), Holds: append(slices.Clone(shares), name),
				Text: name + " ≤ √(" + l.parameters[other].Name + " / " + l.parameters[own].Name + ")",
				Slack: func(x []float64) float64 {
					s1, s2 := gammasum.Deviations(x[own], x[other])
					return s2 - correlation.At(x)*s1
				},
			})
		}
	}
}

// structure describes the law of one kind of pair. MZ is the first zygosity of a mixed set.
func (l *layout) structure(k kind) gammasum.Structure {
	return gammasum.Structure{
		First: k.first, Second: k.second, Correlations: gammasum.Correlations{Death: l.correlations[k.zygosity]},
		People: k.people, Identical: k.identical, AmongIdentical: l.correlations[0],
	}
}

func (l *layout) law(x []float64, k kind) *gammasum.Law { return l.structure(k).Law(x, l.margins) }

// laws gives each pair's law at x. One goroutine uses it.
func (l *layout) laws(x []float64, d *data) func(pair int) *gammasum.Law {
	made := make([]*gammasum.Law, len(d.kinds))
	return func(pair int) *gammasum.Law {
		k := d.kindOf[pair]
		if made[k] == nil {
			made[k] = l.law(x, d.kinds[k])
		}
		return made[k]
	}
}

// newProblem lays out a variant for the data, and gives its likelihood.
func newProblem(d *data, t spec.Transition, v variant) (*layout, *likelihood.Problem, error) {
	if err := d.CheckMargin(spec.Transition{Margin: v.margin}, ""); err != nil {
		return nil, nil, err
	}
	if v.split {
		d = d.byZygosity()
	}
	coefficients, centre := inference.Coefficients(d.Design)
	l := &layout{variant: v, zygosities: d.Zygosities, groups: d.groups, onset: d.Onset(), parameters: coefficients}
	if err := l.place(t, d, centre); err != nil {
		return nil, nil, err
	}
	l.constrain(d)
	var laws []gammasum.Structure
	for _, k := range d.kinds {
		laws = append(laws, l.structure(k))
	}
	p := d.likelihood.Problem(l.parameters, laws, l.margins, d.members...)
	p.Thinned, p.Constraints = d.thinned(), margin.Constrain(l.constraints.Func(), l.margins)
	return l, p, nil
}
