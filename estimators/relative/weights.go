package relative

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// prepareWeights refuses what needs a true likelihood.
func prepareWeights(s *spec.Spec) error {
	switch {
	case s.StandardErrors == "model":
		return refuse.Field("bad-value", "standard_errors", `"model" errors would take sampling weights for people who were seen. `+
			`Choose "robust", "jackknife" or "bootstrap".`)
	case s.Compare:
		return refuse.Field("unused-option", "compare", `"compare" rests on the AIC and on likelihood ratios, `+
			`which a fit with the role "weight" does not have. Fit each frailty by itself.`)
	}
	return declare.DefaultInference(s, "robust", true)
}

// weightedRows is the pseudo-likelihood with no frailty, Σ w·(d·(βx + log h₀) − exp(βx)·Λ₀),
// in which each row has its own weight.
func (a *analysis) weightedRows(parameters []inference.Parameter) *likelihood.Problem {
	people, width := a.people, len(parameters)
	at := func(beta []float64) likelihood.Term {
		return func(cluster int, score []float64) (logLik float64) {
			for i, end := people.Cluster(cluster); i < end; i++ {
				w, x := a.weight(i), people.X[i*width:(i+1)*width]
				eta := floats.Dot(beta, x)
				residual := -math.Exp(eta) * a.during[i]
				logLik += w * residual
				if a.Event[i] {
					logLik += w * (eta + people.LogRate[i])
					residual++
				}
				floats.AddScaled(score, w*residual, x)
			}
			return logLik
		}
	}
	return &likelihood.Problem{Parameters: parameters, Clusters: people.Clusters(), At: at, Pseudo: true}
}
