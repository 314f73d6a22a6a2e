package hierarchical

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const mostLevels = 12

// form is a likelihood's form with its levels' names.
type form struct {
	*levy.Model
	// levels runs from the bottom up, as the model's laws do.
	levels []level
	// siblings is the level of clusters that two siblings share.
	siblings int
}

type level struct {
	name   string
	family frailty.Family
}

func (l level) parameters() []inference.Parameter {
	return l.family.Parameters(l.name, l.name+" frailty")
}

// absent gives the values at which the level has no frailty.
func (l level) absent() map[string]float64 {
	own := l.parameters()
	values := map[string]float64{own[0].Name: l.family.Absent()}
	if len(own) > 1 {
		values[own[1].Name] = own[1].Start
	}
	return values
}

// newForm makes the form of a spec, with one effect a coefficient.
func newForm(s spec.Spec, effects []string) (*form, error) {
	f := &form{Model: &levy.Model{Parents: s.Columns["role"] != "", Marginal: slices.Contains(effects, "marginal")}}
	if err := f.setLevels(s.Levels); err != nil {
		return nil, err
	}
	var breaks []float64
	for _, b := range s.Breaks {
		breaks = append(breaks, b-origin(s))
	}
	var err error
	if f.Baseline, err = baseline.New(s.Baseline, breaks, ""); err != nil {
		return nil, err
	}
	if f.Parents && len(f.Levels) != 1 {
		return nil, refuse.Field("bad-value", "levels",
			`the model for parents and children takes one level with a "cluster", the family, above each person's own.`)
	}
	for _, effect := range effects {
		if err := f.place(effect); err != nil {
			return nil, err
		}
	}
	if f.Marginal && len(f.Own) > 0 { // Ψ₁(Ψ₁⁻¹(·)) cancels
		f.Own, f.levels = nil, f.levels[1:]
	}
	return f, nil
}

func (f *form) setLevels(levels []spec.Level) error {
	if len(levels) == 0 || len(levels) > mostLevels {
		return refuse.Field("missing-option", "levels", `the model needs from 1 to %d "levels", from the bottom up, `+
			`such as compound-poisson for the person and gamma for the column that marks the family.`, mostLevels)
	}
	for i, l := range levels {
		family, ok := frailty.Named(l.Frailty)
		switch {
		case !ok || family == frailty.Lognormal:
			return refuse.Field("bad-value", "levels", "a level cannot have the frailty %q.", say.Setting(l.Frailty))
		case l.Cluster == "" && i > 0:
			return refuse.Field("bad-value", "levels", `level %s has no "cluster", `+
				`and only the bottom level can be each person's own. List the levels from the bottom up.`, say.Whole(i+1))
		case l.Cluster == "":
			f.Own, f.levels = append(f.Own, family), append(f.levels, level{"individual", family})
		case slices.ContainsFunc(f.levels, func(below level) bool { return table.Fold(below.name) == table.Fold(l.Cluster) }):
			return refuse.Field("bad-value", "levels", "two levels are named %q. Each needs its own column.", say.Name(l.Cluster))
		default:
			f.Levels, f.levels = append(f.Levels, family), append(f.levels, level{l.Cluster, family})
		}
	}
	if len(f.Own) == 0 && len(f.Levels) > 1 { // the bottom level is that of identical twins
		f.siblings = 1
	}
	return nil
}

// place adds a coefficient. A family effect multiplies Ψ₁, and a subgroup effect Ψ₂.
func (f *form) place(effect string) error {
	place := levy.OnBaseline
	switch {
	case f.Marginal && effect != "marginal":
		return refuse.Field("bad-value", "covariates",
			`the effect %q cannot be mixed with "marginal". Make all covariates marginal, or none.`, say.Setting(effect))
	case f.Marginal && (f.Parents || len(f.Levels) == 0):
		return refuse.Field("bad-value", "covariates",
			`the effect "marginal" needs a level with a "cluster", and no "role": parents and children have different margins.`)
	case effect == "accelerated" && f.Baseline.Form == baseline.Piecewise:
		return refuse.Field("bad-value", "covariates", `the effect "accelerated" needs a smooth baseline, not a piecewise one.`)
	case effect == "accelerated":
		place = levy.OnTime
	case effect == "family":
		place = levy.OnFirstLevel - levy.Place(len(f.Own))
	case effect == "subgroup" && len(f.levels) < 2:
		return refuse.Field("bad-value", "covariates", `the effect "subgroup" acts on the second level, and there is only one.`)
	case effect == "subgroup":
		place = levy.OnSecondLevel - levy.Place(len(f.Own))
	}
	f.Places = append(f.Places, place)
	return nil
}

// frailties lists the parameters of every level.
func (f *form) frailties() []inference.Parameter {
	var list []inference.Parameter
	for _, l := range f.levels {
		list = append(list, l.parameters()...)
	}
	return list
}

// clusterName names a level of clusters.
func (f *form) clusterName(level int) string { return f.levels[len(f.Own)+level].name }
