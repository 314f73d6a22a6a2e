// Package gallery lists the page's examples. Links name them, so an example's
// name and data must never change.
package gallery

import (
	_ "embed" // for the public data

	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Example is data with the spec that fits it.
type Example struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	About string `json:"about"`
	// Credit names the source of the data, or the paper that a simulation follows.
	Credit string    `json:"credit"`
	Spec   spec.Spec `json:"spec"`
	Files  []File    `json:"files"`
	// Opens makes it the page's demo, which an address with no subject shows.
	Opens bool `json:"-"`
	// Preset, if set, names the simulation that makes the data and the spec, with Values for its parameters.
	// Method picks one of its specs, by default the first.
	Preset string             `json:"-"`
	Method string             `json:"-"`
	Values map[string]float64 `json:"-"`
}

// File is an input of an example. Once the browser holds its Data, it has an ID and a Size.
type File struct {
	Role string `json:"role"`
	Name string `json:"name"`
	Data []byte `json:"data,omitempty"`
	ID   int    `json:"id,omitempty"`
	Size int64  `json:"size,omitempty"`
}

var (
	//go:embed data/psych.csv
	psych []byte
	//go:embed data/kidney.csv
	kidney []byte
)

// Examples gives the examples that every copy of the page has.
func Examples() []Example {
	return []Example{{
		Name: "psych", Title: "Psychiatric patients",
		About:  "Did 26 patients in Iowa die sooner than the United States population of their age and sex?",
		Credit: "Woolson, Biometrics 1981",
		Files:  []File{{Role: "data", Name: "psych.csv", Data: psych}},
		Spec: spec.Spec{Model: "relative", TableYear: new(1960.0),
			Columns: map[string]string{"entry": "admitted", "duration": "years", "event": "dead", "sex": "sex"}},
	}, {
		Name: "kidney", Title: "Catheter infections",
		About:  "Two times to infection for each of 38 kidney patients. Are some patients more prone than others?",
		Credit: "McGilchrist and Aisbett, Biometrics 1991",
		Files:  []File{{Role: "data", Name: "kidney.csv", Data: kidney}},
		Spec: spec.Spec{Model: "shared", Frailty: "gamma", Baseline: "weibull",
			Columns:    map[string]string{"time": "time", "event": "status", "cluster": "id"},
			Covariates: []spec.Covariate{{Column: "female"}, {Column: "age"}}},
	}, {
		Name: "siblings", Title: "Siblings against the population", Preset: "song-table-4",
		About:  "A hundred sibships are compared with a life table. How alike are siblings' deaths?",
		Credit: "After Song, Wassell and Kapadia 2004",
	}, {
		Name: "infants", Title: "Infant deaths in sibships", Preset: "moger-cohort", Values: map[string]float64{"infants": 100_000},
		About:  "A birth registry of 100,000. How much higher is the risk for an infant whose sibling died?",
		Credit: "After Moger and Aalen 2006",
	}, {
		Name: "twins", Title: "Twins' life spans", Preset: "yashin-example-1",
		About:  "Each twin has a frailty of their own. How closely are the two correlated?",
		Credit: "After Yashin, Vaupel and Iachine 1995",
	}, {
		Name: "heritability", Title: "Heritability of frailty", Preset: "twin-registry", Method: "genetic",
		About:  "Identical and fraternal twins enter a registry as adults. How much of their frailty is genetic?",
		Credit: "After Yashin, Vaupel and Iachine 1995",
	}, {
		Name: "prostate", Title: "Prostate cancer in twins", Preset: "giard-prostate",
		About:  "Twins are healthy, ill or dead. Do illness and death run in the same pairs?",
		Credit: "After Giard, Lichtenstein and Yashin 2002",
	}, {
		Name: "kindreds", Title: "Longevity in pedigrees", Preset: "garibotti-table-3", Method: "kinship-ep",
		About:  "Three generations of a hundred families. Do closer relatives live more alike?",
		Credit: "After Garibotti and others 2006",
	}}
}
