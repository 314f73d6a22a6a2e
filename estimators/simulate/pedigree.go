package simulate

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

func normalVariance(prefix, of string, value float64) Parameter {
	return number(prefix+".variance", "Variance of the "+of+" effect",
		"The effect is normal, on the scale of the log hazard.", value, 0, 25)
}

// coxMethod fits a Cox model with a family effect, a kinship effect, both or neither.
func coxMethod(base spec.Spec, family, kinship bool, truth map[string]float64, misspecified bool) Method {
	m := Method{Name: "cox", Label: "Proportional hazards", Spec: base, Truth: truth, Misspecified: misspecified}
	switch {
	case family && kinship:
		m.Name, m.Label = "both", "Family and kinship effects"
	case family:
		m.Name, m.Label = "family", "A family effect"
	case kinship:
		m.Name, m.Label = "kinship", "A kinship effect"
	}
	m.Spec.Kinship = kinship
	if family {
		m.Spec.Shared = []string{"family"}
	}
	if !kinship { // the roles of a pedigree go with it
		m.Spec.Columns = maps.Clone(base.Columns)
		maps.DeleteFunc(m.Spec.Columns, func(role, _ string) bool { return role != "entry" && role != "time" && role != "event" })
	}
	return m
}

// propagated gives the same method with its random effects integrated by expectation propagation.
func propagated(m Method) Method {
	m.Name, m.Label, m.Spec.Integration = m.Name+"-ep", m.Label+", by expectation propagation", "ep"
	return m
}

func garibottiPresets() []preset {
	garibotti := func(table, title, link string, more ...Parameter) preset {
		return preset{Preset{
			Name: "garibotti-table-" + table, Model: "cox", Title: title + " (Garibotti, Table " + table + ")",
			Description: "The children and grandchildren of founding couples live on from age 50, " +
				"with a polygenic effect and a covariate " + link + " it, as in Garibotti and others (2006).",
			Parameters: slices.Concat([]Parameter{size("families", 100)}, descentParameters(3.2), []Parameter{
				normalVariance("kinship", "polygenic", 0.5), beta("x", "the covariate", 0.7),
				number("x.mean", "Mean of the covariate", "The covariate is normal.", 2, -10, 10),
				number("x.sd", "Standard deviation of the covariate", "The covariate is normal.", 1.9, 0.1, 10),
			}, more, gompertz{a: 0.007, b: 0.1}.parameters("baseline", "death"), followUp{length: 1000}.parameters()),
		}, garibottiDesign}
	}
	return []preset{
		garibotti("3", "Longevity in kindreds", "independent of"),
		garibotti("4", "Longevity in kindreds, with a confounded covariate", "correlated with",
			number("x.covariance", "Covariance with the polygenic effect",
				"That of a person's covariate with their own effect. With a relative's it is 0.", 0.2, -5, 5)),
	}
}

func garibottiDesign(v values) (design, error) {
	follow, baseline, growth := v.followUp(), v.gompertz("baseline"), v.descent()
	effect, mean, sd, covariance := v["beta.x"], v["x.mean"], v["x.sd"], v["x.covariance"]
	descendants, _, err := growth.expected()
	base := spec.Spec{Columns: follow.columns("id", "id", "father", "father", "mother", "mother"), Covariates: covariates("x")}
	base.Columns["time"] = "years"
	header, related := strings.Replace(follow.header(), "age", "years", 1), growth.variance > 0
	kinship := coxMethod(base, false, true, v.truth("beta.", "kinship."), covariance != 0 || related && follow.entryTo > 0)
	return design{
		header: "id,father,mother,family,x," + header, members: descendants,
		methods: []Method{
			kinship, coxMethod(base, false, false, v.truth("beta."), related), coxMethod(base, true, false, v.truth("beta."), related),
			propagated(kinship),
		},
		draw: func(r *draw.Stream, family int, out *sheet) {
			people := growth.grow(r)
			part, spent := confounding(people, growth.variance, covariance)
			for i, p := range people {
				if p.father == 0 { // founders and spouses are not observed
					continue
				}
				left := float64(sd*sd) - spent[i]
				if !(left >= 0) {
					out.refusal = refuse.Field("bad-value", "x.covariance", `no covariate with this spread has so large a `+
						`covariance with the polygenic effect. Bring "x.covariance" nearer 0, or raise "x.sd" or "kinship.variance".`)
					return
				}
				out.links(i, p, family)
				x := out.hundredths(mean + part[i] + r.Normal(math.Sqrt(left)))
				follow.observe(r, out, follow.entry(r), baseline.age(endurance(r, 1, float64(effect*x)+p.genes)))
				out.endRow()
			}
			out.ids += len(people) - 1
		},
	}, err
}

// confounding gives c·Σ⁻¹b for the polygenic effects b, and the variance of
// each element. Its covariance is c with a person's own effect and 0 with any other's.
func confounding(people []relative, variance, c float64) (part, spent []float64) {
	part, spent = make([]float64, len(people)), make([]float64, len(people))
	for i := 1; i < len(people) && c != 0; i++ {
		p, weight := people[i], c/variance
		if p.father > 0 {
			weight += weight
		}
		part[i] += float64(weight * p.own)
		spent[i] += float64(weight * c)
		for _, parent := range [2]int{p.father, p.mother} {
			part[parent] -= float64(weight * p.own / 2)
			spent[parent] += float64(weight * c / 4)
		}
	}
	return part, spent
}

func pedigreePreset() preset {
	return preset{Preset{
		Name: "pedigree", Model: "cox", Title: "Pedigrees of any size and depth",
		Description: "Founding couples with their descendants and those who married in, some of them identical twins. " +
			"Each family has an effect, and each person a polygenic one.",
		Parameters: slices.Concat([]Parameter{size("families", 100)}, descentParameters(3), []Parameter{
			number("identical", "Share of twin births", "This share of the births are of identical twins.", 0.02, 0, 1),
			normalVariance("family", "family", 0.15), normalVariance("kinship", "polygenic", 0.3), beta("male", "being a man", 0.3),
		}, exposureParameters(), gompertz{a: 5e-5, b: 0.09}.parameters("baseline", "death"), followUp{0, 0, 100, 0.002}.parameters()),
	}, pedigreeDesign}
}

func pedigreeDesign(v values) (design, error) {
	follow, baseline, growth, effects := v.followUp(), v.gompertz("baseline"), v.descent(), v.exposure()
	male, spread := v["beta.male"], math.Sqrt(v["family.variance"])
	descendants, others, err := growth.expected()
	base := spec.Spec{
		Columns:    follow.columns("id", "id", "father", "father", "mother", "mother", "twin", "twin", "sex", "sex"),
		Covariates: covariates("sex", "exposed", "score"),
	}
	coefficients := with(v.truth("beta.exposed", "beta.score"), values{"sex=M": male})
	// A partial likelihood does not allow for the selection of whole families at entry.
	both := coxMethod(base, true, true, with(coefficients, v.truth("family.", "kinship.")), follow.entryTo > 0)
	return design{
		header:  "id,father,mother,family,twin,sex,born,exposed,score," + follow.header(),
		members: descendants + others,
		methods: []Method{both, coxMethod(base, false, false, coefficients, spread > 0 || growth.variance > 0), propagated(both)},
		draw: func(r *draw.Stream, family int, out *sheet) {
			people, common, founded := growth.grow(r), r.Normal(spread), 1880-28*(growth.generations-1)+int(r.Between(0, 20))
			for i := 1; i < len(people); i++ {
				p, sex, logRatio := people[i], "F", common
				out.links(i, p, family)
				if p.twin > 0 {
					out.whole(out.ids + p.twin)
				} else {
					out.word("")
				}
				if p.male {
					sex, logRatio = "M", common+male
				}
				out.word(sex)
				out.whole(founded + 28*p.generation)
				follow.observe(r, out, follow.entry(r), baseline.age(endurance(r, 1, logRatio+p.genes+effects.logRatio(r, out))))
				out.endRow()
			}
			out.ids += len(people) - 1
		},
	}, err
}
