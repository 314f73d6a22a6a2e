package coxph

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
)

const (
	maxSteps = 100
	// tolerance bounds scoreᵀ·step, the squared distance to the maximum in standard errors.
	tolerance = 1e-12
)

// Fit is a maximum of the partial likelihood.
type Fit struct {
	Beta  []float64
	Point *Point
	// Information and Covariance are nil where there is no covariate.
	Information, Covariance *mat.SymDense
	Converged               bool

	scratch *Point
}

// UnidentifiedError names covariates whose coefficients have no finite estimate.
type UnidentifiedError struct {
	Covariates []int
	// Infinite says that the likelihood rises for ever. Otherwise it is flat.
	Infinite bool
}

func (*UnidentifiedError) Error() string { return "a coefficient has no finite estimate" }

// Maximise finds β by Newton's method. start may be nil. It calls step after each step.
func (r *Regression) Maximise(ctx context.Context, start []float64, step func()) (*Fit, error) {
	var guess *mat.SymDense
	if start == nil {
		start, guess = r.pilot(ctx)
	}
	f := &Fit{Beta: slices.Clone(start), Point: r.NewPoint(), Converged: r.Width == 0}
	if guess != nil {
		r.approach(f, guess)
	}
	if logLik := r.Evaluate(f.Point, f.Beta, nil); r.Width == 0 || math.IsInf(logLik, 0) {
		return f, nil
	}
	spread, previous, unit := r.spreads(), make([]float64, r.Width), r.unit()
	for iteration := range maxSteps {
		score, information, err := r.Derivatives(ctx, f.Point, nil)
		if err != nil {
			return nil, err
		}
		if iteration == 0 {
			if flat := r.flat(f.Point, information); flat != nil {
				return nil, &UnidentifiedError{Covariates: flat}
			}
		}
		var factor mat.Cholesky
		inverse, change := mat.NewSymDense(r.Width, nil), make([]float64, r.Width)
		if !factor.Factorize(information) || factor.InverseTo(inverse) != nil {
			break
		}
		f.Information, f.Covariance = information, inverse
		mat.NewVecDense(r.Width, change).MulVec(inverse, mat.NewVecDense(r.Width, score))
		distance := floats.Dot(score, change) / unit
		// Towards an infinite coefficient the gain vanishes but the steps do not shrink.
		runaway := indices(r.Width, func(j int) bool {
			return distance < 1e-8 && math.Abs(change[j])*spread[j] > 0.01 && change[j]/previous[j] > 0.5 && iteration > 5
		})
		if runaway != nil {
			return nil, &UnidentifiedError{Covariates: runaway, Infinite: true}
		}
		f.Converged, previous = distance < tolerance, change
		if f.Converged {
			return f, nil
		}
		if !r.climb(f, change, spread, distance) {
			break
		}
		step()
	}
	if huge := indices(r.Width, func(j int) bool { return math.Abs(f.Beta[j])*spread[j] > 20 }); huge != nil {
		return nil, &UnidentifiedError{Covariates: huge, Infinite: true}
	}
	return f, nil
}

// unit gives the mean weight, in which gains of the log-likelihood are judged, so that the weights' scale does not matter.
func (r *Regression) unit() float64 {
	if r.Weight == nil {
		return 1
	}
	return floats.Sum(r.Weight) / float64(len(r.Weight))
}

// climb takes as much of a step as raises the likelihood, and says whether any does.
func (r *Regression) climb(f *Fit, change, spread []float64, distance float64) bool {
	length, from, trial := 1.0, f.Point.LogLik, make([]float64, r.Width)
	for j := range change {
		length = min(length, (5/spread[j]+math.Abs(f.Beta[j]))/math.Abs(change[j]))
	}
	for range 20 {
		floats.AddScaledTo(trial, f.Beta, length, change)
		logLik := r.Evaluate(f.Point, trial, nil)
		// A gain this small is lost in the rounding of the likelihood.
		if logLik >= from || (distance < 1e-4 && logLik > from-1e-4*r.unit()) {
			f.Beta = trial
			return true
		}
		length /= 2
	}
	r.Evaluate(f.Point, f.Beta, nil)
	return false
}

// flat gives covariates of which some combination is constant within every risk set.
func (r *Regression) flat(p *Point, information *mat.SymDense) []int {
	events := floats.Sum(p.Expected)
	if constant := indices(r.Width, func(j int) bool { return !(information.At(j, j) > 1e-10*events) }); constant != nil {
		return constant
	}
	return terms.Dependent(r.Width, func(a, b int) float64 {
		return information.At(a, b) / math.Sqrt(information.At(a, a)*information.At(b, b))
	})
}

// spreads gives the range of each covariate.
func (r *Regression) spreads() []float64 {
	low, high := slices.Clone(r.Row(0)), slices.Clone(r.Row(0))
	for i := range r.Len() {
		for j, x := range r.Row(i) {
			if x < low[j] {
				low[j] = x
			} else if x > high[j] {
				high[j] = x
			}
		}
	}
	floats.Sub(high, low)
	return high
}

// indices lists the numbers below n that pass a test.
func indices(n int, test func(j int) bool) (passed []int) {
	for j := range n {
		if test(j) {
			passed = append(passed, j)
		}
	}
	return passed
}
