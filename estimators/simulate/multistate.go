package simulate

import (
	"math"
	"slices"

	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// transition is the way to illness or to death.
type transition struct {
	variance float64
	baseline gompertz
	// s2 is the variance of a free margin, or the frailty's where the margin is tied.
	s2 float64
}

func (v values) transition(name string) transition {
	t := transition{variance: v[name+".variance"], baseline: v.gompertz(name), s2: v[name+".variance"]}
	if s2, free := v[name+".s2"]; free {
		t.s2 = s2
	}
	return t
}

// age draws the age at the transition, given the sum of the gamma parts of its frailty and a log hazard ratio.
func (t transition) age(r *draw.Stream, parts, logRatio float64) float64 {
	h := endurance(r, t.variance*parts, logRatio)
	return t.baseline.age(inPerson(inPopulation(h, t.variance), t.s2))
}

// multistateParameters takes the correlations of MZ twins and then of DZ twins, each for illness, death and across them.
func multistateParameters(pairs, identical, person float64, illness, death transition, twins [2][3]float64) []Parameter {
	list := []Parameter{
		size("pairs", pairs), identicalShare(identical),
		correlation("correlation.person", "Correlation of one person's two frailties", person),
	}
	for i, kind := range []string{"MZ", "DZ"} {
		list = append(list,
			correlation("correlation.illness."+kind, "Correlation of "+kind+" twins' frailties for illness", twins[i][0]),
			correlation("correlation.death."+kind, "Correlation of "+kind+" twins' frailties for death", twins[i][1]),
			correlation("correlation.cross."+kind, "Correlation of one "+kind+" twin's illness with the other's death", twins[i][2]))
	}
	for i, t := range []transition{illness, death} {
		name := []string{"illness", "death"}[i]
		list = append(list, number(name+".variance", "Variance of the frailty for "+name,
			"The larger it is, the more the risks differ.", t.variance, 0.01, 50))
		list = append(list, t.baseline.parameters(name, name)...)
		if t.s2 > 0 {
			list = append(list, number(name+".s2", "Variance s² of the margin of "+name,
				"It bends the population's hazard down at old ages.", t.s2, 0, 50))
		}
	}
	return list
}

func giardPreset() preset {
	illness, death := transition{7.513081, gompertz{a: 2.783e-9, b: 0.216}, 3.556996},
		transition{4.092529, gompertz{a: 1.988e-5, b: 0.106}, 0.088804}
	return preset{Preset{
		Name: "giard-prostate", Model: "multistate", Title: "Prostate cancer and death in twins (Giard, Table IV)",
		Description: "Male twins born from 1886 to 1925, both alive in 1961 and followed to 1995, " +
			"at the joint estimates of Giard, Lichtenstein and Yashin (2002).",
		Parameters: slices.Concat(multistateParameters(4632, 0.356, 0.656, illness,
			death, [2][3]float64{{0.231, 0.429, 0.12}, {0.043, 0.184, 0.031}}),
			followUp{36, 75, 34, 0}.parameters()),
	}, func(v values) (design, error) { return multistateDesign(v, "free") }}
}

// The transitions of the presets of ageing.
var (
	commonIllness = transition{variance: 1.5, baseline: gompertz{a: 1e-5, b: 0.125}}
	lateDeath     = transition{variance: 1.2, baseline: gompertz{a: 3e-6, b: 0.135}}
)

func ageingPreset() preset {
	return preset{Preset{
		Name: "ageing-twins", Model: "multistate", Title: "A common illness and death in twins",
		Description: "Twins have a frailty for illness and one for death, all four correlated. " +
			"The illness is common, so the correlations can be told apart.",
		Parameters: slices.Concat(multistateParameters(2000, 0.5, 0.45, commonIllness, lateDeath,
			[2][3]float64{{0.6, 0.55, 0.25}, {0.4, 0.35, 0.15}}),
			[]Parameter{
				beta("illness.smoker", "smoking on illness", 0.6), beta("death.smoker", "smoking on death", 0.4),
			}, followUp{30, 55, 45, 0}.parameters()),
	}, func(v values) (design, error) { return multistateDesign(v, "tied") }}
}

// parts holds the shapes of the gamma variables that add up to a pair's four frailties.
type parts struct {
	all, person float64
	// state is shared by both twins, and own by nothing. Each is for illness, then for death.
	state, own [2]float64
}

// newParts matches the covariances: that of two frailties is the sum of their common shapes, times both variances.
func newParts(v values, kind string) (parts, error) {
	both := math.Sqrt(v["illness.variance"] * v["death.variance"])
	cross, person := v["correlation.cross."+kind], v["correlation.person"]
	if cross > person {
		return parts{}, refuse.Field("bad-value", "correlation.cross."+kind,
			`"correlation.cross.%s" cannot exceed "correlation.person", which is %s.`, say.Name(kind), say.Given(person))
	}
	p := parts{all: cross / both, person: (person - cross) / both}
	for i, state := range []string{"illness", "death"} {
		name, variance := "correlation."+state+"."+kind, v[state+".variance"]
		lo, hi := float64(p.all*variance), 1-float64(p.person*variance)
		switch {
		case lo > hi+1e-12:
			return p, refuse.Field("bad-value", "correlation.person", `with these two variances "correlation.person" `+
				`can be at most %s, not %s.`, say.Digits(both/variance, 4), say.Given(person))
		case v[name] < lo-1e-12 || v[name] > hi+1e-12:
			return p, refuse.Field("bad-value", name,
				"with the other correlations and the variances as they are, %q must be from %s to %s, not %s.",
				say.Name(name), say.Digits(lo, 4), say.Digits(hi, 4), say.Given(v[name]))
		}
		p.state[i], p.own[i] = (v[name]-lo)/variance, (hi-v[name])/variance
	}
	return p, nil
}

func multistateDesign(v values, margin string) (design, error) {
	shapes := map[string]parts{}
	for _, kind := range []string{"MZ", "DZ"} {
		var err error
		if shapes[kind], err = newParts(v, kind); err != nil {
			return design{}, err
		}
	}
	follow, identical, illness, death := v.followUp(), v["identical"], v.transition("illness"), v.transition("death")
	onIllness, smoking := v["beta.illness.smoker"]
	header, onDeath := "pair,zygosity,", v["beta.death.smoker"]
	if smoking {
		header += "smoker,"
	}
	return design{
		header: header + follow.header() + ",onset,ill", members: 2, methods: multistateMethods(v, margin, smoking),
		draw: func(r *draw.Stream, pair int, out *sheet) {
			kind, entry := zygosity(pair, identical), follow.entry(r)
			k := shapes[kind]
			all, state := r.Gamma(k.all), [2]float64{r.Gamma(k.state[0]), r.Gamma(k.state[1])}
			for range out.rowsOf(pair, 2) {
				out.word(kind)
				common, smoker := all+r.Gamma(k.person), 0.0
				if smoking {
					smoker = r.Indicator(0.3)
					out.flag(smoker == 1)
				}
				onset := illness.age(r, common+state[0]+r.Gamma(k.own[0]), float64(onIllness*smoker))
				dies := death.age(r, common+state[1]+r.Gamma(k.own[1]), float64(onDeath*smoker))
				exit := follow.observe(r, out, entry, dies)
				out.diagnosis(onset, exit, dies <= exit)
			}
		},
	}, nil
}

// multistateMethods use the ages at diagnosis, or only who is ill at the end.
func multistateMethods(v values, margin string, smoking bool) []Method {
	method := func(name, label, role string) Method {
		s := spec.Spec{Columns: v.followUp().columns("cluster", "pair", "zygosity", "zygosity", role, role)}
		if smoking {
			s.Covariates = covariates("smoker")
		}
		s.Illness = spec.Transition{Baseline: "gompertz", Margin: margin}
		s.Death = s.Illness
		return Method{Name: name, Label: label, Spec: s, Truth: v.truth("beta.", "correlation.", "illness.", "death.")}
	}
	methods := []Method{method("onset", "Ages at diagnosis known", "onset")}
	if margin == "tied" { // Giard fits the prostate data by their ages at diagnosis alone
		methods = append(methods, method("current-status", "Only the health of the living known", "ill"))
	}
	return methods
}

// diagnosis writes the age at onset, if it came before exit, and the current status of someone alive.
func (s *sheet) diagnosis(onset, exit float64, dead bool) {
	if onset < exit {
		s.time(max(min(onset, float64(exit*(1-2e-6))), 1e-100)) // still before the exit, when both are rounded
	} else {
		s.word("")
	}
	if dead {
		s.word("")
	} else {
		s.flag(onset < exit)
	}
}

func unlikePreset() preset {
	general := multistateParameters(2000, 0.5, 0.45, commonIllness, lateDeath, [2][3]float64{{2: 0.25}, {2: 0.08}})
	general = slices.DeleteFunc(general, func(p Parameter) bool {
		return strings.HasPrefix(p.Name, "correlation.illness") || strings.HasPrefix(p.Name, "correlation.death")
	})
	return preset{Preset{
		Name: "ageing-unlike-genes", Model: "multistate", Title: "Dominance in illness, additive genes in death",
		Description: "Twins' frailties follow the model DE for illness and AE for death, " +
			"as in Giard, Lichtenstein and Yashin (2002). One twin's illness is still correlated with the other's death.",
		Parameters: slices.Concat(general, []Parameter{
			number("illness.share.D", "Heritability of frailty for illness",
				"MZ twins have this correlation, and DZ twins a quarter of it.", 0.6, 0, 1),
			number("death.share.A", "Heritability of frailty for death", "MZ twins have this correlation, and DZ twins half of it.",
				0.55, 0, 1),
		}, followUp{30, 55, 45, 0}.parameters()),
	}, unlikeDesign}
}

func unlikeDesign(v values) (design, error) {
	dominance, additive := v["illness.share.D"], v["death.share.A"]
	d, err := multistateDesign(with(v, values{
		"correlation.illness.MZ": dominance, "correlation.illness.DZ": dominance / 4,
		"correlation.death.MZ": additive, "correlation.death.DZ": additive / 2,
	}), "tied")
	for i := range d.methods {
		m := &d.methods[i]
		m.Spec.Illness.Genetic, m.Spec.Death.Genetic = "DE", "AE"
		m.Truth = with(m.Truth, values{"illness.heritability": dominance, "death.heritability": additive})
	}
	return d, err
}
