// Package excess computes familial excess longevity (Garibotti, equations 4 and 5).
package excess

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
)

// Distribution is that of W in the accelerated failure time model log T = x·β + scale·W.
// It gives the log of the density at an event, or else of survival, and its slope in w.
type Distribution func(w float64, event bool) (value, slope float64)

// Named gives the distribution of "lognormal" or "weibull" lifetimes.
func Named(name string) Distribution {
	if name == "weibull" {
		return extremeValue
	}
	return normal
}

func extremeValue(w float64, event bool) (value, slope float64) {
	hazard := math.Exp(w)
	if event {
		return w - hazard, 1 - hazard
	}
	return -hazard, -hazard
}

func normal(w float64, event bool) (value, slope float64) {
	const logRootTwoPi = 0.9189385332046727
	density := -w*w/2 - logRootTwoPi
	switch {
	case event:
		return density, -w
	case w > 30: // the tail would underflow
		hazard := w + 1/(w+2/(w+3/w))
		return density - math.Log(hazard), -hazard
	}
	tail := math.Erfc(w/math.Sqrt2) / 2
	return math.Log(tail), -math.Exp(density) / tail
}

// Parameters lists the intercept, those coefficients and the scale.
func Parameters(coefficients []inference.Parameter) []inference.Parameter {
	return slices.Concat(
		[]inference.Parameter{{Name: "(intercept)", Kind: inference.Coefficient}}, coefficients,
		[]inference.Parameter{{Name: "scale", Label: "Scale of the log lifetime", Log: true}})
}

// Location gives x·β for a row of covariates, from the values of [Parameters].
func Location(parameters, row []float64) float64 {
	return parameters[0] + floats.Dot(parameters[1:len(row)+1], row)
}

// Fit fits the lifetimes as the job's spec says.
func Fit(ctx context.Context, job *fitting.Job, c *frame.Frame, clusters *frame.Groups) (*likelihood.Fit, error) {
	problem, err := Problem(c, clusters, Named(job.Spec.Distribution))
	if err != nil {
		return nil, err
	}
	return likelihood.Maximise(ctx, problem, likelihood.Options{
		Fixed: job.Spec.Fixed, Progress: job.Progress, Stage: "Fitting the lifetimes",
	})
}

// Problem poses the accelerated failure time fit, with censoring and delayed entry.
func Problem(c *frame.Frame, clusters *frame.Groups, distribution Distribution) (*likelihood.Problem, error) {
	if err := c.RefuseEventsBy(0, "has no logarithm"); err != nil {
		return nil, err
	}
	logEntry, logExit := make([]float64, c.Len()), make([]float64, c.Len())
	var n, sum, squares float64
	for i := range logExit {
		logEntry[i], logExit[i] = math.Log(c.Entry[i]), math.Log(c.Exit[i])
		if c.Exit[i] > 0 {
			n, sum, squares = n+1, sum+logExit[i], squares+logExit[i]*logExit[i]
		}
	}
	mean := sum / n
	spread := math.Sqrt(max(squares/n-mean*mean, 1e-4))
	coefficients, centre := inference.Coefficients(c.Design)
	for j := range coefficients {
		coefficients[j].Scale *= spread
		coefficients[j].Infinite *= -1 // a group with no deaths lives for ever
	}
	parameters := Parameters(coefficients)
	last := len(parameters) - 1
	parameters[0].Start, parameters[0].Scale, parameters[0].Centre = mean, spread, centre
	parameters[last].Start = math.Log(spread)
	at := func(x []float64) likelihood.Term {
		precision := math.Exp(-x[last])
		return func(cluster int, score []float64) (loglik float64) {
			for _, i := range clusters.Rows(cluster) {
				if c.Exit[i] == 0 {
					continue
				}
				row := c.Design.Row(int(i))
				location := Location(x, row)
				w := (logExit[i] - location) * precision
				value, slope := distribution(w, c.Event[i])
				byScale := -slope * w
				if c.Event[i] {
					value, byScale = value-x[last]-logExit[i], byScale-1
				}
				if c.Entry[i] > 0 {
					w = (logEntry[i] - location) * precision
					entered, rise := distribution(w, false)
					value, slope, byScale = value-entered, slope-rise, byScale+rise*w
				}
				loglik += value
				score[0] -= slope * precision
				floats.AddScaled(score[1:last], -slope*precision, row)
				score[last] += byScale
			}
			return loglik
		}
	}
	return &likelihood.Problem{Parameters: parameters, Clusters: clusters.Len(), At: at}, nil
}
