package relative

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
)

// weightedRows is a shard of the pseudo-likelihood with no frailty, in which
// each row has its own weight: Σ w·(d·(βx + log h₀) − exp(βx)·Λ₀).
type weightedRows struct {
	// Cluster First + k has the rows from Start[k] to Start[k+1] − 1, less Start[0].
	First int
	Start []int32
	// Expected is each row's Λ₀, and LogRate its log h₀ at a death.
	Weight, Expected, LogRate, X []float64
	Event                        []bool
}

func (a *analysis) weightedProblem(parameters []inference.Parameter) *likelihood.Problem {
	clusters, people, width := a.clusters(), a.people, len(parameters)
	weights := make([]float64, a.Len())
	for i := range weights {
		weights[i] = a.weight(i)
	}
	objective := likelihood.Split(clusters.Len(), func(first, end int) likelihood.Shard {
		from, to := int(clusters.Start[first]), int(clusters.Start[end])
		return &weightedRows{
			First: first, Start: clusters.Start[first : end+1], Weight: weights[from:to], Expected: a.during[from:to],
			LogRate: people.LogRate[from:to], X: people.X[from*width : to*width], Event: a.Event[from:to],
		}
	})
	return &likelihood.Problem{
		Parameters: parameters, Clusters: clusters.Len(), Objective: objective, Basis: a.basis, Keys: a.keys, Pseudo: true,
	}
}

// Evaluate implements [likelihood.Shard].
func (s *weightedRows) Evaluate(e *likelihood.Evaluation) float64 {
	width := len(e.X)
	return e.Sum(s.First, len(s.Start)-1, func(k int, score []float64) (logLik float64) {
		for i := int(s.Start[k] - s.Start[0]); i < int(s.Start[k+1]-s.Start[0]); i++ {
			w, x := s.Weight[i], s.X[i*width:(i+1)*width]
			eta := floats.Dot(e.X, x)
			residual := -math.Exp(eta) * s.Expected[i]
			logLik += w * residual
			if s.Event[i] {
				logLik += w * (eta + s.LogRate[i])
				residual++
			}
			floats.AddScaled(score, w*residual, x)
		}
		return logLik
	})
}
