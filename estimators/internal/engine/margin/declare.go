package margin

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// withD gives, for each baseline that has the hazard d, the part that frailty multiplies.
var withD = map[string]string{"gamma-makeham": "gompertz", "full-makeham": "gompertz-makeham"}

// HasD says whether a baseline has the hazard d.
func HasD(name string) bool { return withD[name] != "" }

// IsMakeham says whether a baseline is Gompertz's with a constant. With one, a
// Gompertz term that explains only the last few events is often a local maximum.
func IsMakeham(name string) bool { return strings.HasSuffix(name, "-makeham") }

// Options declares a margin's keys, each after prefix. what starts each label.
func Options(prefix, what string, kaplanMeier bool) []spec.Option {
	margins := declare.Choices(Tied, "Tied: the baseline is a person's own hazard",
		Free, "Free: the population's curve has its own variance")
	if kaplanMeier {
		margins = append(margins, spec.Choice{Value: KaplanMeier, Label: "Kaplan-Meier: no formula for the curve"})
	}
	breaks := baseline.BreaksOption(prefix)
	breaks.Label = what + ": breaks"
	df := baseline.SplineOption(prefix)
	df.Label = what + ": degrees of freedom of the spline"
	return []spec.Option{
		{Key: prefix + "margin", Label: what + ": survival curve", Kind: spec.KindChoice, Default: Tied, Choices: margins,
			Help: "With a tied margin, the frailty's variance also bends the population's curve. " +
				"Otherwise it comes from the likeness of twins alone."},
		{Key: prefix + "baseline", Label: what + ": baseline hazard", Kind: spec.KindChoice,
			Default: "gompertz", When: declare.When(prefix+"margin", Tied, Free),
			Help: "How the hazard changes with age. Gompertz suits adult mortality and most diseases of old age.",
			Choices: slices.Insert(append(baseline.Choices(), baseline.SplineChoice), 4, declare.Choices(
				"gamma-makeham", "Gamma-Makeham: Gompertz, plus a constant that frailty does not multiply",
				"full-makeham", "Full Makeham: Gompertz with both constants")...)},
		breaks, df,
	}
}

// Title describes a margin in a sentence.
func Title(t spec.Transition) say.Message {
	if t.Margin == KaplanMeier {
		return say.Text("the Kaplan-Meier estimate as the marginal survival function")
	}
	name := map[string]string{
		"exponential": "constant", "weibull": "Weibull", "gompertz": "Gompertz", "gompertz-makeham": "Gompertz-Makeham",
		"gamma-makeham": "gamma-Makeham", "full-makeham": "full Makeham", "piecewise": "piecewise constant",
		"spline": "Royston-Parmar spline",
	}[t.Baseline]
	if t.Margin == Free {
		return say.Text("a %s marginal survival function with its own variance", say.Name(name))
	}
	return say.Text("a %s underlying hazard", say.Name(name))
}

// Setting says how to name and start a margin's parameters.
type Setting struct {
	// Key is the prefix of the spec's keys. Prefix and Suffix surround each name, and Note follows each label.
	Key, Prefix, Suffix, Note string
	// Variance and Coefficients are positions among the parameters.
	Variance, Coefficients int
	// Onset is that of [Margin].
	Onset float64
	// Data gives the starting values. It is nil for reading a stored result.
	Data   *frame.FollowUp
	Centre []inference.Shift
	// Basis is the people of Data, where they are not everyone in the fit.
	Basis result.Basis
	// Pooled gives a spline its knots, where Data is one of several groups. They then share them, so that one
	// margin for all is a special case. State, a stored calculator's, gives them where Data is nil.
	Pooled *frame.FollowUp
	State  map[string][]float64
}

// Place makes a margin, and appends its parameters to the list.
func Place(list *[]inference.Parameter, t spec.Transition, s Setting) (*Margin, error) {
	m := &Margin{Variance: s.Variance, Coefficients: s.Coefficients, Onset: s.Onset, First: len(*list), D: -1, S2: -1}
	if s.Data != nil {
		bounds := *(*list)[s.Variance].Range
		bounds.Max = min(bounds.Max, largestVariance(s.Data))
		(*list)[s.Variance].Range = &bounds
		(*list)[s.Variance].Basis = s.Basis
	}
	if t.Margin == KaplanMeier {
		return m, nil
	}
	var err error
	if m.Baseline, err = baseline.New(cmp.Or(withD[t.Baseline], t.Baseline), t.Breaks, s.Key); err != nil {
		return nil, err
	}
	if s.Data == nil {
		err = m.Baseline.Load(s.State)
	} else {
		err = m.Baseline.PlaceKnots(t.SplineDF, *cmp.Or(s.Pooled, s.Data))
	}
	if err != nil {
		return nil, err
	}
	own := m.Baseline.Names(s.Prefix, s.Suffix)
	if s.Data != nil {
		if own, err = m.Baseline.Parameters(s.Prefix, s.Suffix, *s.Data, s.Centre); err != nil {
			return nil, err
		}
	}
	if HasD(t.Baseline) {
		m.D = m.First + len(own)
		rate := crudeRate(s.Data)
		own = append(own, inference.Parameter{
			Name: s.Prefix + "d" + s.Suffix, Label: "Constant hazard d, outside the frailty",
			Start: 0.05 * rate, Scale: 0.3 * rate, Range: &inference.Range{Max: math.Inf(1)},
		})
	}
	if t.Margin == Free {
		m.S2 = m.First + len(own)
		s2 := inference.Variance(s.Prefix+"s2"+s.Suffix, "Variance s² of the margin", 0.2)
		s2.Kind = inference.Plain
		own = append(own, s2)
	}
	for i := range own {
		own[i].Label += s.Note
		own[i].Basis = s.Basis
	}
	*list = append(*list, own...)
	return m, nil
}

// Constrain adds to a likelihood's constraints, which may be nil, those that keep the margins' hazards positive.
func Constrain(constraints baseline.Constraints, margins []*Margin) baseline.Constraints {
	for _, m := range margins {
		constraints = m.Baseline.Constrain(constraints, m.First)
	}
	return constraints
}

// largestVariance ends the search for a frailty's variance. As σ² grows,
// S^(−σ²) overflows, and the common part comes to explain only twins
// whose times are equal, where the likelihood has no bound. A rare event allows a larger σ².
func largestVariance(data *frame.FollowUp) float64 {
	const spans = 50
	var events, exits [spans + 1]float64
	end := slices.Max(data.Exit)
	for i, t := range data.Exit {
		k := int(t / end * spans)
		exits[k]++
		if data.Event[i] {
			events[k]++
		}
	}
	cumulative, atRisk := 0.0, 0.0 // a rough Nelson-Aalen sum
	for k := spans; k >= 0; k-- {
		atRisk += exits[k]
		cumulative += events[k] / atRisk
	}
	return 50 * math.Ceil(2/cumulative)
}

// crudeRate is the events over the time at risk, or 0 for no data.
func crudeRate(data *frame.FollowUp) float64 {
	if data == nil {
		return 0
	}
	events, exposure := 0.0, 0.0
	for i, t := range data.Exit {
		exposure += t - data.Entry[i]
		if data.Event[i] {
			events++
		}
	}
	return events / exposure
}
