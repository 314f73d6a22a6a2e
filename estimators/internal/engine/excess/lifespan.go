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
	intercept := inference.Parameter{Name: "(intercept)", Kind: inference.Coefficient,
		Label: "Log lifetime at covariates 0", RatioLabel: "Lifetime at covariates 0"}
	scale := inference.Parameter{Name: "scale", Label: "Scale of the log lifetime", Log: true}
	return slices.Concat([]inference.Parameter{intercept}, coefficients, []inference.Parameter{scale})
}

// Location gives x·β for a row of covariates, from the values of [Parameters].
func Location(parameters, row []float64) float64 {
	return parameters[0] + floats.Dot(parameters[1:len(row)+1], row)
}

// Fit fits the accelerated failure time model that the job's spec names, with censoring and delayed entry.
func Fit(ctx context.Context, job *fitting.Job, c *frame.Frame, clusters *frame.Groups) (*likelihood.Fit, error) {
	if err := c.RefuseEventsBy(0, "has no logarithm"); err != nil {
		return nil, err
	}
	options := likelihood.Options{Fixed: job.Spec.Fixed, Progress: job.Progress, Stage: "Fitting the lifetimes"}
	return likelihood.Maximise(ctx, &likelihood.Problem{
		Parameters: startingParameters(c), Objective: objective(c, clusters, job.Spec.Distribution),
		Clusters: clusters.Len(), Basis: c.Basis(), Keys: clusters.Keys,
	}, options)
}

// startingParameters start from the mean and the spread of the log exits.
func startingParameters(c *frame.Frame) []inference.Parameter {
	var n, sum, squares float64
	for _, exit := range c.Exit {
		if y := math.Log(exit); exit > 0 {
			n, sum, squares = n+1, sum+y, squares+y*y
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
	parameters[0].Start, parameters[0].Scale, parameters[0].Centre = mean, spread, centre
	parameters[len(parameters)-1].Start = math.Log(spread)
	return parameters
}

// lifetimes is a shard of the likelihood. A row adds log S(exit) − log S(entry), with the density in place of S at a death.
type lifetimes struct {
	Distribution string
	// Cluster First + k has the rows from Start[k] to Start[k+1] − 1, less Start[0].
	First                int
	Start                []int32
	LogEntry, LogExit, X []float64
	Event                []bool
}

func objective(c *frame.Frame, clusters *frame.Groups, distribution string) likelihood.Objective {
	x := c.Design.X
	if !slices.IsSorted(clusters.Members) { // a family's rows need not be together
		x = make([]float64, 0, len(x))
		for _, i := range clusters.Members {
			x = append(x, c.Design.Row(int(i))...)
		}
	}
	return likelihood.Split(clusters.Len(), func(first, end int) likelihood.Shard {
		rows, width := clusters.Members[clusters.Start[first]:clusters.Start[end]], c.Design.Width()
		own := c.Pick(rows)
		s := &lifetimes{Distribution: distribution, First: first, Start: clusters.Start[first : end+1], Event: own.Event}
		s.LogEntry, s.LogExit = own.Entry, own.Exit
		for k, i := range rows {
			s.LogEntry[k], s.LogExit[k] = math.Log(c.Entry[i]), math.Log(c.Exit[i])
		}
		s.X = x[int(clusters.Start[first])*width : int(clusters.Start[end])*width]
		return s
	})
}

// Evaluate implements [likelihood.Shard].
func (s *lifetimes) Evaluate(e *likelihood.Evaluation) float64 {
	last, width := len(e.X)-1, len(e.X)-2
	distribution, precision := Named(s.Distribution), math.Exp(-e.X[last])
	return e.Sum(s.First, len(s.Start)-1, func(k int, score []float64) (loglik float64) {
		for i := int(s.Start[k] - s.Start[0]); i < int(s.Start[k+1]-s.Start[0]); i++ {
			if math.IsInf(s.LogExit[i], -1) {
				continue
			}
			row := s.X[i*width : (i+1)*width]
			location := Location(e.X, row)
			w := (s.LogExit[i] - location) * precision
			value, slope := distribution(w, s.Event[i])
			byScale := -slope * w
			if s.Event[i] {
				value, byScale = value-e.X[last]-s.LogExit[i], byScale-1
			}
			if !math.IsInf(s.LogEntry[i], -1) {
				w = (s.LogEntry[i] - location) * precision
				entered, rise := distribution(w, false)
				value, slope, byScale = value-entered, slope-rise, byScale+rise*w
			}
			loglik += value
			score[0] -= slope * precision
			floats.AddScaled(score[1:last], -slope*precision, row)
			score[last] += byScale
		}
		return loglik
	})
}
