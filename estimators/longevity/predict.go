package longevity

import (
	"context"
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/excess"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/risk"
)

// predict gives the risk under the accelerated failure time fit, in which relatives play no part.
func predict(_ context.Context, q *fitting.Question) (*report.Findings, error) {
	estimates, err := inference.Stored(q.Fit, excess.Parameters(inference.Named(q.Terms.Names...)))
	if err != nil {
		return nil, err
	}
	distribution, row := excess.Named(q.Fit.Spec.Distribution), q.People[0].X
	return risk.Answer(q, risk.Death, estimates, func(x []float64, people []fitting.Person, ages []float64) []float64 {
		logSurvival := func(age float64) float64 {
			value, _ := distribution((math.Log(age)-excess.Location(x, row))/math.Exp(x[len(x)-1]), false)
			return value
		}
		risks := make([]float64, len(ages))
		for k, age := range ages {
			risks[k] = -math.Expm1(logSurvival(age) - logSurvival(people[0].Age))
		}
		return risks
	})
}
