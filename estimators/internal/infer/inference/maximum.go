// Package inference turns the maximum of any model's likelihood into standard
// errors, intervals, tests and warnings.
package inference

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/sample"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// Maximum is where a search ended.
type Maximum struct {
	// Estimates has the model's own covariance until [Maximum.Report] has run, and then the kind that the spec asks for.
	Estimates
	Parameters []Parameter
	// Fixed holds the reported values of the parameters that were not searched over.
	Fixed     map[string]float64
	LogLik    float64
	Converged bool
	// Failure says why a search did not converge: "it ran out of steps".
	Failure string
	// Undetermined marks the parameters along which the likelihood is flat.
	Undetermined []bool
	// Flat is the part of the covariance that stands for those directions, or nil.
	Flat *mat.SymDense
	// Clusters counts the independent parts of the data.
	Clusters int
	// Keys gives those parts' keys, by which the jackknife and the bootstrap draw them.
	Keys func() sample.Keys
	// Pseudo says that this is no true likelihood. Weighted says that the clusters have sampling weights.
	Pseudo, Weighted bool
	// LeastWeight is set where a weight is below 1.
	LeastWeight float64

	// others holds, by position, the profiles of parameters that are not a frailty's.
	others map[int]otherProfile
}

// Likelihood is what a model knows beyond its maximum.
type Likelihood interface {
	// Profile gives the ends of each free frailty parameter's interval, where the root of the deviance
	// is z. If it meets a higher likelihood, it may move the maximum there.
	Profile(ctx context.Context, z float64) (map[int][2]End, error)
	// Sandwich gives C·(Σ factor(weight)·score·scoreᵀ)·C over the clusters, where C is the model's covariance.
	Sandwich(ctx context.Context, factor func(weight float64) float64) (*mat.SymDense, error)
	// Refit gives X under one weight a cluster, or nil if the search fails. A precise one goes nearer to the top.
	Refit(ctx context.Context, weights []float64, precise bool) ([]float64, error)
	// Held gives the greatest log-likelihood with some coefficients at those values, or NaN if the search fails.
	Held(ctx context.Context, coefficients map[string]float64) (float64, error)
}

// NewMaximum makes room for the estimates of some parameters.
func NewMaximum(parameters []Parameter, fixed map[string]float64, clusters int) Maximum {
	m := Maximum{Parameters: parameters, Fixed: fixed, Clusters: clusters}
	for _, p := range parameters {
		m.Names = append(m.Names, p.Name)
	}
	return m
}

// IsFixed says whether the parameter at a position was held.
func (m *Maximum) IsFixed(i int) bool {
	_, fixed := m.Fixed[m.Names[i]]
	return fixed
}

// Free counts the parameters that were searched over.
func (m *Maximum) Free() int { return len(m.Names) - len(m.Fixed) }

// AIC is 2·(free parameters) − 2·LogLik, and NaN for a pseudo-likelihood.
func (m *Maximum) AIC() float64 {
	if m.Pseudo {
		return math.NaN()
	}
	return 2*float64(m.Free()) - 2*m.LogLik
}

// Value gives a parameter on the reported scale, or NaN if there is none of that name.
func (m *Maximum) Value(name string) float64 {
	i := slices.Index(m.Names, name)
	if i < 0 {
		return math.NaN()
	}
	return m.Parameters[i].Reported(m.X[i])
}

// CheckFinite refuses fixed values at which the data have no likelihood.
func CheckFinite(logLik float64, fixed map[string]float64) error {
	if math.IsInf(logLik, 0) && len(fixed) > 0 {
		return refuse.Field("bad-value", "fixed", `the data have no finite likelihood at the values in "fixed". `+
			`Check them, and the units of time and of the covariates.`)
	}
	return nil
}
