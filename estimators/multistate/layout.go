package multistate

import (
	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/constraint"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
)

const (
	personName   = "correlation.person"
	crossName    = "correlation.cross"
	commonPrefix = "common."
	commonLabel  = "Part of the correlation of illness and death from "
)

// layout is a variant's parameters, and where each part of the model finds its own.
type layout struct {
	variant    variant
	zygosities []table.Zygosity
	// bySource says that the genetic models give the cross correlations too.
	bySource bool

	parameters   []inference.Parameter
	margins      [2]*margin.Margin
	correlations []gammasum.Correlations // by zygosity
	shares       [2]genetic.Shares
	// common holds what each source that both genetic models have adds to correlation.person.
	common      genetic.Shares
	constraints constraint.Set
}

// setup is what a layout needs beyond its variant.
type setup struct {
	zygosities []table.Zygosity
	bySource   bool
	// onset is that of a [margin.Margin].
	onset float64
	// coefficients and centre are those of one transition.
	coefficients []inference.Parameter
	centre       []inference.Shift
	// data gives the starting values. It is nil for a stored result, which has a state instead.
	data  *data
	state map[string][]float64
}

// newLayout lists the parameters.
func newLayout(v variant, in setup) (*layout, error) {
	l := &layout{variant: v, zygosities: in.zygosities, bySource: in.bySource}
	l.correlations = make([]gammasum.Correlations, len(l.zygosities))
	var settings [2]margin.Setting
	for t, name := range transitions {
		s := &settings[t]
		s.Key, s.Prefix, s.Note, s.Coefficients = name+".", name+".", ", for "+name, len(l.parameters)
		s.Onset, s.State, s.Basis = in.onset, in.state, in.data.basis(t, -1)
		for j, c := range in.coefficients {
			c.Name, c.Label, c.RatioLabel = s.Prefix+c.Name, c.Label+s.Note, c.RatioLabel+s.Note
			if t == illness && in.data != nil { // the design has counted the deaths
				_, c.Basis = in.data.illDesign.Describe(j)
				c.Infinite = 0
			}
			l.parameters = append(l.parameters, c)
		}
		for _, c := range in.centre {
			s.Centre = append(s.Centre, inference.Shift{Name: s.Prefix + c.Name, By: c.By})
		}
		if in.data != nil {
			s.Data = in.data.followUp(t)
		}
	}
	for t, name := range transitions {
		settings[t].Variance = len(l.parameters)
		variance := inference.Variance(name+".variance", "Variance of frailty for "+name, 1)
		variance.Range.Pole = -0.02 // the constraints hold a ratio of deviations, which is smooth in log σ²
		l.parameters = append(l.parameters, variance)
	}
	l.placeCorrelations(in.data)
	for t := range transitions {
		var err error
		if l.margins[t], err = margin.Place(&l.parameters, v[t], settings[t]); err != nil {
			return nil, err
		}
	}
	l.constrain()
	return l, nil
}

func (l *layout) add(p inference.Parameter, basis result.Basis) gammasum.Linear {
	p.Basis = basis
	l.parameters = append(l.parameters, p)
	return gammasum.Argument(len(l.parameters) - 1)
}

// between describes the correlation of the twins' frailties for one transition.
func between(t int, z table.Zygosity) inference.Parameter {
	return inference.Share("correlation."+transitions[t]+pairs.Suffix(z),
		"Correlation of frailty for "+transitions[t]+" between "+pairs.Kind(z), 0.3)
}

func cross(z table.Zygosity) inference.Parameter {
	return inference.Share(crossName+pairs.Suffix(z),
		"Correlation of one's frailty for illness with the other's for death, between "+pairs.Kind(z), 0.1)
}

// twins gives the correlation of the twins' frailties for one transition.
func (l *layout) twins(t, zygosity int) *gammasum.Linear {
	if t == illness {
		return &l.correlations[zygosity].Illness
	}
	return &l.correlations[zygosity].Death
}

// freeCross says that the cross correlations are parameters.
func (l *layout) freeCross() bool { return !l.bySource && !l.variant.sharesNothing() }

func (l *layout) placeCorrelations(d *data) {
	person := l.add(inference.Share(personName, "Correlation of one person's frailties for illness and death", 0.3), d.jointBasis(-1))
	for t, name := range transitions {
		l.shares[t] = genetic.Place(&l.parameters, genetic.Sources(l.variant[t].Genetic),
			name+".share.", "Share of frailty for "+name+" from ", 0.2)
		for _, at := range l.shares[t] {
			l.parameters[at].Basis = d.basis(t, -1)
		}
		for k, z := range l.zygosities {
			if l.variant[t].Genetic == "" {
				*l.twins(t, k) = l.add(between(t, z), d.basis(t, k))
			} else {
				*l.twins(t, k) = l.shares[t].Correlation(z)
			}
		}
	}
	if l.bySource {
		l.common = genetic.Place(&l.parameters, l.variant.commonSources(), commonPrefix, commonLabel, 0.05)
		for _, at := range l.common {
			l.parameters[at].Basis = d.jointBasis(-1)
		}
	}
	for k, z := range l.zygosities {
		c := &l.correlations[k]
		c.Person, c.Cross = person, l.common.Correlation(z)
		if l.freeCross() {
			c.Cross = l.add(cross(z), d.jointBasis(k))
		}
	}
}

// structures describes two laws for each zygosity: that of a pair's four times, and then that of its two deaths alone.
func (l *layout) structures() (laws []gammasum.Structure) {
	for _, c := range l.correlations {
		laws = append(laws,
			gammasum.Structure{First: illness, Second: death, Correlations: c, WithIllness: true},
			gammasum.Structure{First: death, Second: death, Correlations: c})
	}
	return laws
}

func (l *layout) law(x []float64, zygosity int) *gammasum.Law {
	return gammasum.IllnessDeath(x, l.margins[illness], l.margins[death], l.correlations[zygosity])
}

// deaths gives the law of a pair's two deaths alone.
func (l *layout) deaths(x []float64, zygosity int) *gammasum.Law {
	return gammasum.Pair(x, l.margins[death], l.margins[death], l.correlations[zygosity].Death)
}

// newProblem lays out a variant for the data, and gives its likelihood.
func newProblem(d *data, v variant) (*layout, *likelihood.Problem, error) {
	coefficients, centre := inference.Coefficients(d.Design)
	l, err := newLayout(v, setup{
		zygosities: d.Zygosities, bySource: v.splits(d.fixed), onset: d.Onset(), coefficients: coefficients, centre: centre, data: d,
	})
	if err != nil {
		return nil, nil, err
	}
	p := d.likelihood.Problem(l.parameters, l.structures(), l.margins[:], d.everyone)
	p.Basis = d.basis(death, -1)
	p.Constraints = margin.Constrain(l.constraints.Func(), l.margins[:])
	return l, p, nil
}
