package describe_test

import (
	"math"
	"slices"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

const (
	causes    = `, "event_values": ["1"], "competing_values": ["2"]`
	smallPair = small + `, "cluster": "pair", "zygosity": "z"`
)

// The expected figures come from testdata/scripts/incidence.R.
func TestIncidenceAndConcordanceAgainstR(t *testing.T) {
	const (
		people  = `"time": "age", "event": "status", "group": "smoker"`
		twins   = `, "cluster": "pair", "zygosity": "zygosity"`
		spells  = `, "entry": "entry", "id": "id"`
		weights = `, "weight": "weight"`
		birth   = `, "where": {"kind": ["birth"]}, "times": [55, 70.5, 85], "level": 0.9`
		late    = `, "where": {"kind": ["late"]}, "times": [55, 70.5, 85], "level": 0.9`
	)
	for name, c := range map[string]struct{ spec, warning string }{
		"people":       {describe(people, birth+causes), ""},
		"several-rows": {describe(people+spells, late+causes+`, "intervals": "log-log"`), ""},
		"pairs":        {describe(people+twins, birth+causes), ""},
		"weights":      {describe(people+twins+weights, birth+causes), ""},
		"late":         {describe(people+twins+weights+spells, late+causes), "pairs-enter-late"},
		"sole-cause":   {describe(people+twins, birth+`, "event_values": ["1"]`), "censored-apart"},
	} {
		t.Run(name, func(t *testing.T) {
			r := fittest.Fit(t, c.spec, fittest.Data(t, "twins-competing.csv"))
			fittest.AgainstR(t, "incidence", name, r, 1e-6)
			for _, code := range []string{"pairs-enter-late", "censored-apart"} {
				if fittest.Warned(r, code) != (code == c.warning) {
					t.Errorf("want only %q among the warnings %v", c.warning, r.Warnings)
				}
			}
		})
	}
}

// With no censoring every chance is a proportion. The pair 1 has both events at once, and in 2 a death ties with an event.
func TestConcordanceWithNoCensoring(t *testing.T) {
	const data = "pair,z,t,d\n1,MZ,2,1\n1,MZ,2,1\n2,MZ,3,1\n2,MZ,3,2\n3,MZ,0,1\n3,MZ,5,1\n4,MZ,1,2\n4,MZ,4,2\n5,MZ,6,1\n6,DZ,1,1\n"
	r := fittest.Fit(t, describe(smallPair, causes+`, "times": [0, 4, 9]`), data)
	expect(t, r, map[string]float64{
		"concordance/MZ,0/incidence": 1.0 / 9, "concordance/MZ,0/casewise": 0, "concordance/MZ,0/casewise_upper": math.NaN(),
		"concordance/MZ,4/concordance": 1.0 / 4, "concordance/MZ,4/casewise": (1.0 / 4) / (4.0 / 9),
		"concordance/MZ,9/concordance": 2.0 / 4, "concordance/MZ,9/recurrence_ratio": (2.0 / 4) / (4.0 / 9),
		"concordance/DZ,4/concordance": math.NaN(), "incidence/all,9/estimate": 0.7, "cohort/other causes,count/all": 3,
		"derived/casewise.MZ/estimate": (1.0 / 4) / (4.0 / 9), "derived/incidence/estimate": 0.5,
	})
	if !fittest.Warned(r, "no-pairs") || !fittest.Warned(r, "few-concordant") {
		t.Errorf("warnings: %v", r.Warnings)
	}
	fittest.Said(t, r, "By time 4, an MZ twin has had the event with a chance of 56.3%", "not the risk of real people")
}

func TestPairsWithNoZygosity(t *testing.T) {
	has := func(r *result.Result) bool {
		return slices.ContainsFunc(r.Tables, func(table result.Table) bool { return table.Name == "concordance" })
	}
	spec := describe(small+`, "cluster": "pair"`, `, "times": [2]`)
	r := fittest.Fit(t, spec, "pair,t,d\n1,1,1\n1,2,1\n2,1,1\n2,3,0\n")
	expect(t, r, map[string]float64{"concordance/all,2/concordance": 0.5, "derived/casewise/estimate": 2.0 / 3})
	fittest.Said(t, r, "only if no other cause acts")
	if has(fittest.Fit(t, spec, "pair,t,d\n1,1,1\n1,2,1\n1,1,1\n2,3,0\n")) {
		t.Error("a family of three has a concordance")
	}
}

func TestRefusalsOfPairs(t *testing.T) {
	for _, c := range []struct{ spec, data, says string }{
		{describe(small+`, "zygosity": "z"`, ""), "z,t,d\nMZ,1,1\n", `the role "cluster"`},
		{describe(smallPair, ""), "pair,z,t,d\n1,MZ,1,1\n1,MZ,2,1\n1,MZ,3,1\n2,MZ,3,1\n", `the pair "1" has 3 people`},
		{describe(smallPair, ""), "pair,z,t,d\n1,MZ,1,1\n1,DZ,2,1\n2,MZ,3,1\n", "differ in zygosity"},
		{describe(smallPair, ""), "pair,z,t,d\n1,MZ,1,1\n2,MZ,3,1\n", "no pairs"},
		{describe(smallPair+`, "weight": "w"`, ""), "pair,z,t,d,w\n1,MZ,1,1,1\n1,MZ,2,1,2\n2,MZ,3,1,1\n", "weights whole pairs"},
		{describe(small+`, "entry": "from", "id": "id"`, causes), "id,from,t,d\n1,0,1,2\n1,1,2,1\n", "is followed on"},
	} {
		_, err := fittest.Try(t, c.spec, c.data)
		fittest.Refused(t, err, c.says)
	}
}
