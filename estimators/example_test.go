package estimators_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"strings"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// The figures agree with those of R's parfm.
func ExampleFit() {
	file, err := os.Open("../testdata/kidney.csv")
	if err != nil {
		log.Fatal(err)
	}
	fit, err := estimators.Fit(context.Background(), estimators.Spec{
		Model:      "shared",
		Columns:    map[string]string{"time": "time", "event": "status", "cluster": "id"},
		Covariates: []spec.Covariate{{Column: "age"}, {Column: "female"}},
		Frailty:    "gamma",
		Baseline:   "weibull",
	}, estimators.Inputs{Data: estimators.File{Name: "kidney.csv", Reader: file}})
	if err := errors.Join(err, file.Close()); err != nil {
		log.Fatal(err)
	}
	variance, _ := fit.Find("frailty.variance")
	female, _ := fit.Find("female")
	fmt.Printf("converged: %v, log-likelihood: %.2f\n", fit.Converged, fit.LogLik.Value)
	fmt.Printf("frailty variance: %.2f\n", variance.Estimate.Value)
	fmt.Printf("hazard ratio of women: %.2f\n", math.Exp(female.Estimate.Value))
	// Output:
	// converged: true, log-likelihood: -332.19
	// frailty variance: 0.51
	// hazard ratio of women: 0.15
}

// A dataset serves many fits, and reads each column once. The figures are those of R's coxph.
func ExampleDataset() {
	file, err := os.Open("../testdata/kidney.csv")
	if err != nil {
		log.Fatal(err)
	}
	dataset, err := estimators.NewDataset(estimators.Inputs{Data: estimators.File{Name: "kidney.csv", Reader: file}})
	if err != nil {
		log.Fatal(err)
	}
	s := estimators.Spec{Model: "cox", Columns: map[string]string{"time": "time", "event": "status"}}
	for _, covariates := range [][]spec.Covariate{{{Column: "female"}}, {{Column: "female"}, {Column: "age"}}} {
		s.Covariates = covariates
		fit, err := dataset.Fit(context.Background(), s, nil)
		if err != nil {
			log.Fatal(err)
		}
		women := fit.Coefficients[0].Exponentiated()
		fmt.Printf("%.3f, from %d rows with %d events\n", women.Estimate.Value, women.Basis.People, women.Basis.Events)
	}
	if err := file.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 0.433, from 56 rows with 40 events
	// 0.436, from 56 rows with 40 events
}

// A refusal names the place in the file, for a program to point to.
func ExampleRefusal() {
	s := estimators.Spec{Model: "cox", Columns: map[string]string{"time": "age", "event": "dead"}}
	data := strings.NewReader("age,dead\n71,1\nold,0\n64,1\n")
	_, err := estimators.Fit(context.Background(), s, estimators.Inputs{Data: estimators.File{Name: "cohort.csv", Reader: data}})
	if refusal, ok := errors.AsType[*estimators.Refusal](err); ok && refusal.Line != nil && refusal.Column != nil {
		fmt.Println("line", *refusal.Line, "column", *refusal.Column)
	}
	// Output: line 3 column age
}

func ExampleParseSpec() {
	_, err := estimators.ParseSpec([]byte(`{"model": "shared", "frality": "gamma"}`))
	fmt.Println(err)
	// Output: the spec has an unknown key "frality". Did you mean "frailty"?
}

// Every parameter is fixed here, so the risks can be worked by hand. With a
// gamma frailty of variance 1 and a hazard of 0.01, the risk by 50 is
// 1 − 1/1.5 = 1/3. After a relative's death at 50 it is 1 − (1.5/2)² = 7/16.
func ExamplePredict() {
	ctx := context.Background()
	fit, err := estimators.Fit(ctx, estimators.Spec{
		Model:    "shared",
		Columns:  map[string]string{"time": "age", "event": "dead", "cluster": "family"},
		Baseline: "exponential",
		Fixed:    map[string]float64{"baseline.rate": 0.01, "frailty.variance": 1},
	}, estimators.Inputs{
		Data: estimators.File{Name: "siblings.csv", Reader: strings.NewReader("family,age,dead\na,40,1\na,55,1\nb,80,0\nb,75,1\n")},
	})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := estimators.Predict(ctx, fit, spec.Question{Relatives: []spec.Relative{{Age: 50, Event: true}}, Ages: []float64{50}})
	if err != nil {
		log.Fatal(err)
	}
	risk := answer.Tables[0]
	for j, column := range risk.Columns {
		if value, ok := risk.Rows[0][j].(float64); ok {
			fmt.Printf("%s: %.4g\n", column, value)
		}
	}
	// Output:
	// age: 50
	// risk: 0.4375
	// survival: 0.5625
	// risk_no_history: 0.3333
}

func ExampleModels() {
	for _, model := range estimators.Models() {
		for _, role := range model.Roles {
			if model.Name == "twins" && role.Required {
				fmt.Println(role.Name)
			}
		}
	}
	// Output:
	// event
	// cluster
}
