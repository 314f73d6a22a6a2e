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
	// Preset, if set, names the simulation that makes the data and the spec, with Values for its parameters.
	Preset string             `json:"-"`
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
	}}
}
