package relative_test

import (
	"math"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// The men have 2 deaths in 40 years and the women 1 in 100. With constant
// rates and a coefficient for sex, those are their hazards, whatever the table.
const (
	menAndWomen = "sex,entry,age,dead\nM,50,60,1\nM,50,80,1\nF,50,90,0\nF,50,90,0\nF,50,70,1\n"
	ratesBySex  = "sex,age,rate\nmale,0,0.04\nmale,110,0.04\nfemale,0,0.005\nfemale,110,0.005\n"
)

func from60To80(covariates map[string]spec.Value) spec.Question {
	return spec.Question{Age: 60, Ages: []float64{80}, Covariates: covariates}
}

func TestTheRatesFollowThePerson(t *testing.T) {
	regions := strings.NewReplacer("sex", "area", "female", "south", "male", "north", "M", "north", "F", "south")
	for _, c := range []struct{ roles, keys, data, rates, column, man, woman string }{
		{`, "sex": "sex"`, "", menAndWomen, ratesBySex, "sex", "M", "F"},
		{`, "sex": "sex"`, "", strings.NewReplacer("M", "1", "F", "2").Replace(menAndWomen), ratesBySex, "sex", "1", "2"},
		{`, "sex": "sex"`, `, "read": {"sex": {"0": "male", "1": "female"}}`,
			strings.NewReplacer("M", "0", "F", "1").Replace(menAndWomen), ratesBySex, "sex", "0", "1"},
		{`, "sex": "sex"`, `, "derive": {"female": "sex == 'F'"}`, menAndWomen, ratesBySex, "female", "0", "1"},
		{"", `, "table_by": {"area": "area"}`, regions.Replace(menAndWomen), regions.Replace(ratesBySex), "area", "north", "south"},
	} {
		r := fittest.Fit(t, followed(c.roles, `, "covariates": ["`+c.column+`"]`+c.keys), c.data, c.rates)
		for value, hazard := range map[string]float64{c.man: 2.0 / 40, c.woman: 1.0 / 100} {
			got := riskOf(t, r, from60To80(map[string]spec.Value{c.column: spec.Value(value)}))
			fittest.Near(t, c.column+" "+value, got, -math.Expm1(-20*hazard), 1e-4)
		}
		riskOf(t, r, from60To80(nil)) // the typical person has rates too
	}
}

func TestRatesThatCannotBeThePersons(t *testing.T) {
	r := fittest.Fit(t, followed(`, "sex": "sex"`, `, "covariates": ["sex"]`), menAndWomen, ratesBySex)
	_, err := estimators.Predict(t.Context(), r, from60To80(map[string]spec.Value{"sex": "M", "reference rates": "female"}))
	fittest.Refused(t, err, `"male"`, `"female"`)
	r = fittest.Fit(t, followed(`, "sex": "sex"`, `, "covariates": ["s"], "derive": {"s": "sex == 'M'"}`), menAndWomen, ratesBySex)
	_, err = estimators.Predict(t.Context(), r, from60To80(map[string]spec.Value{"s": "1"}))
	fittest.Refused(t, err, `"s"`, "reference rates")
}

func TestARelativeHasTheirOwnRates(t *testing.T) {
	bySex := strings.Replace(siblings, "smoker", "sex", 1)
	r := fittest.Fit(t, bySex+`"frailty": "gamma", "intervals": "wald"}`, fittest.Data(t, "siblings-gamma.csv"))
	q := from60To80(map[string]spec.Value{"sex": "female", "reference rates": "female born 1915"})
	q.Relatives = []spec.Relative{{Age: 85, Covariates: map[string]spec.Value{"sex": "male"}}}
	got := riskOf(t, r, q)
	q.Relatives[0].Covariates["reference rates"] = "male born 1915"
	fittest.Near(t, "with a brother", got, riskOf(t, r, q).Value, 1e-12)
}
