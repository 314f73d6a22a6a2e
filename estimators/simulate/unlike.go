package simulate

import (
	"slices"
	"strings"
)

func unlikePreset() preset {
	illness, death := transition{variance: 1.5, baseline: gompertz{a: 1e-5, b: 0.125}},
		transition{variance: 1.2, baseline: gompertz{a: 3e-6, b: 0.135}}
	general := multistateParameters(2000, 0.5, 0.45, illness, death, [2][3]float64{{2: 0.25}, {2: 0.08}})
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
