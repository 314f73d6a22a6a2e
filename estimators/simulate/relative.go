package simulate

import (
	"maps"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func intercept(value float64) Parameter {
	return number("beta", "Log relative mortality",
		"The logarithm of the hazard ratio against the life table, at equal frailty.", value, -5, 5)
}

func songPresets() []preset {
	song := func(table, title, frailty string, law draw.Law) preset {
		parameters := []Parameter{size("families", 100), members(4), intercept(-0.2)}
		if law.Name != "" {
			parameters = append(parameters, lawParameters("frailty", "the frailty", law)...)
		}
		return preset{Preset{
			Name: "song-table-" + table, Model: "relative", Title: title + " (Song, Table " + table + ")",
			Description: "Siblings " + frailty + ", followed from birth and compared with " +
				"the United States life table, as in Song, Wassell and Kapadia (2004).",
			Parameters: append(parameters,
				count("table_year", "Year of the life table", "The rates of this year hold for life.", 1940, 1940, 2014),
				number("censoring", "Latest censoring", "Censoring is uniform from birth to this age. 650 censors about a tenth.",
					650, 1, 1e6)),
		}, func(v values) (design, error) { return songDesign(v, v.law("frailty", law.Name)) }}
	}
	return []preset{
		song("2", "Independent siblings against a life table", "whose lifespans are independent", draw.Law{}),
		song("3", "Siblings with a stable frailty against a life table",
			"who share a positive stable frailty", draw.Law{Name: "stable", Index: 0.67}),
		song("4", "Siblings with a gamma frailty against a life table", "who share a gamma frailty", draw.Law{Name: "gamma", Variance: 1}),
	}
}

func songDesign(v values, law draw.Law) (design, error) {
	sexes, err := unitedStates()
	n, year, logRatio, censoring := int(v["members"]), v["table_year"], v["beta"], v["censoring"]
	base := spec.Spec{Columns: followUp{}.columns("cluster", "family", "sex", "sex"), TableYear: &year}
	return design{
		header: "family,sex,age,dead", members: v["members"],
		methods: relativeMethods(base, law, map[string]float64{"(intercept)": logRatio}),
		draw: func(r *draw.Stream, family int, out *sheet) {
			frailty := r.Frailty(law, 1)
			for range out.rowsOf(family, n) {
				people := sexes[int(r.Indicator(0.5))]
				out.word(people.sex)
				out.exit(0, people.age(reference(r, law, frailty, logRatio), year, false), r.Between(0, censoring))
			}
		},
	}, err
}

// relativeMethods are the four that Song compares. A frailty of the wrong law
// is set against the one with the same Kendall's τ, as in the paper.
func relativeMethods(base spec.Spec, law draw.Law, coefficients map[string]float64) []Method {
	tau, delayed := kendall(law)["kendall_tau"], base.Columns["entry"] != ""
	index, variance := 1-tau, 2*tau/(1-tau)
	marginal, proportional := maps.Clone(coefficients), true
	for name, b := range coefficients {
		if law.Name == "stable" { // the population's hazards are proportional too, with smaller effects
			marginal[name], index = law.Index*b, law.Index
		} else {
			proportional, variance = proportional && b == 0, law.Variance
		}
	}
	method := func(name, label, frailty, errors string, truth map[string]float64, holds bool) Method {
		s := base
		s.Frailty, s.StandardErrors = frailty, errors
		return Method{Name: name, Label: label, Spec: s, Truth: truth, Misspecified: tau > 0 && !holds}
	}
	methods := []Method{
		method("stable", "Positive stable frailty", "stable", "",
			with(coefficients, values{"frailty.index": index, "kendall_tau": tau}), law.Name == "stable"),
		method("gamma", "Gamma frailty", "gamma", "",
			with(coefficients, values{"frailty.variance": variance, "kendall_tau": tau}), law.Name == "gamma"),
		method("independent", "No frailty, ordinary errors", "none", "model", marginal, false),
		// Entry selects whole families, so those who enter are not like the population.
		method("robust", "No frailty, robust errors", "none", "robust", marginal, proportional && !delayed),
	}
	first := map[string]int{"stable": 0, "gamma": 1, "": 2}[law.Name]
	return slices.Concat(methods[first:first+1], methods[:first], methods[first+1:])
}

func relativePresets() []preset {
	relative := func(title string, law draw.Law) preset {
		return preset{Preset{
			Name: "relative-" + law.Name, Model: "relative", Title: "Patients' families against a life table: " + title,
			Description: "Siblings with a " + title + " frailty and two covariates enter as adults, " +
				"and move through the ages and years of the United States life table.",
			Parameters: slices.Concat([]Parameter{size("families", 300), members(3), intercept(0.7)},
				lawParameters("frailty", "the frailty", law), exposureParameters(),
				[]Parameter{
					number("born", "First year of birth", "Births are uniform over five years from this one.", 1940, 1900, 2014),
				}, followUp{30, 40, 30, 0.005}.parameters()),
		}, func(v values) (design, error) { return relativeDesign(v, v.law("frailty", law.Name)) }}
	}
	return []preset{
		relative("gamma", draw.Law{Name: "gamma", Variance: 0.8}), relative("positive stable", draw.Law{Name: "stable", Index: 0.7}),
		longLivedPreset(),
	}
}

func relativeDesign(v values, law draw.Law) (design, error) {
	sexes, err := unitedStates()
	follow, effects, n, first, logRatio := v.followUp(), v.exposure(), int(v["members"]), v["born"], v["beta"]
	base := spec.Spec{
		Columns: follow.columns("cluster", "family", "sex", "sex", "birth", "born"), Covariates: covariates("exposed", "score"),
	}
	return design{
		header: "family,sex,born,exposed,score," + follow.header(), members: v["members"],
		methods: relativeMethods(base, law, with(v.truth("beta."), values{"(intercept)": logRatio})),
		draw: func(r *draw.Stream, family int, out *sheet) {
			frailty := r.Frailty(law, 1)
			for range out.rowsOf(family, n) {
				people := sexes[int(r.Indicator(0.5))]
				out.word(people.sex)
				born := out.hundredths(first + math.Floor(r.Between(0, 500))/100)
				death := people.age(reference(r, law, frailty, logRatio+effects.logRatio(r, out)), born, true)
				follow.observe(r, out, follow.entry(r), death)
			}
		},
	}, err
}

// longLivedPreset is like Song's example, the siblings of centenarians, with the probands in the file.
func longLivedPreset() preset {
	return preset{Preset{
		Name: "relative-probands", Model: "relative", Title: "Siblings of long-lived probands against a life table",
		Description: "Each family has a gamma frailty, and is found through one member who reached a great age. " +
			"All are followed from birth, with the rates of the United States in 1940.",
		Parameters: slices.Concat([]Parameter{size("families", 200), members(5), intercept(0)},
			lawParameters("frailty", "the frailty", draw.Law{Name: "gamma", Variance: 0.3}),
			[]Parameter{number("proband.age", "Age of the probands",
				"A family is found if its first member reaches this age.", 85, 0, 100)}),
	}, longLivedDesign}
}

func longLivedDesign(v values) (design, error) {
	const year, latestCensoring = 1940.0, 650
	sexes, err := unitedStates()
	law, n, logRatio, reached := v.law("frailty", "gamma"), int(v["members"]), v["beta"], v["proband.age"]
	known := spec.Spec{Columns: followUp{}.columns("cluster", "family", "sex", "sex", "proband", "proband"), TableYear: new(year)}
	known.Frailty = "gamma"
	ignored := known
	ignored.Columns = followUp{}.columns("cluster", "family", "sex", "sex")
	truth := with(kendall(law), values{"(intercept)": logRatio, "frailty.variance": law.Variance})
	return design{
		header: "family,proband,sex,age,dead", members: v["members"],
		methods: []Method{
			{Name: "probands", Label: "Gamma frailty, given the probands", Spec: known, Truth: truth},
			{Name: "ignored", Label: "Gamma frailty, as if found at random", Spec: ignored, Truth: truth, Misspecified: reached > 0},
		},
		draw: func(r *draw.Stream, family int, out *sheet) {
			frailty := r.Frailty(law, 1)
			for member := range out.rowsOf(family, n) {
				people := sexes[int(r.Indicator(0.5))]
				out.flag(member == 0)
				out.word(people.sex)
				exit := out.exit(0, people.age(reference(r, law, frailty, logRatio), year, false), r.Between(0, latestCensoring))
				if member == 0 && exit < reached {
					out.lost = true
					break
				}
			}
		},
	}, err
}
