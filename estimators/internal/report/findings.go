// Package report holds what a model finds: typed figures and messages, from which a result is written last.
package report

import (
	"cmp"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/version"
)

// Findings are a [result.Result] before its sentences are made. The notes of their curves and tables are in NoteParts.
type Findings struct {
	Converged   bool
	LogLik, AIC result.Figure
	Counts      result.Counts
	Summary     []say.Message
	Method      say.Message
	Ratio       string

	Coefficients, Parameters, Derived []result.Estimate

	Tests  []result.Test
	Curves []result.Curve
	Tables []result.Table
	Warnings
	Covariance *result.Covariance
	Calculator *result.Calculator
	Inputs     []result.Input
}

// Everyone is the basis of a figure that rests on a whole fit.
func Everyone(c result.Counts) result.Basis {
	return result.Basis{Group: result.Group{People: cmp.Or(c.People, c.Used), Events: c.Events}}
}

// Warnings are what a step has to tell the reader of the result.
type Warnings []result.Warning

// Warn adds a warning.
func (w *Warnings) Warn(code, format string, args ...any) {
	*w = append(*w, say.Warning(code, format, args...))
}

// Say adds a sentence to the summary.
func (f *Findings) Say(format string, args ...any) {
	f.Summary = append(f.Summary, say.Text(format, args...))
}

// AddTest adds a test of some people's data.
func (f *Findings) AddTest(basis result.Basis, test result.Test) {
	test.Basis = basis
	f.Tests = append(f.Tests, test)
}

// Append adds what a later step found.
func (f *Findings) Append(later *Findings) {
	f.Summary = append(f.Summary, later.Summary...)
	f.Coefficients = append(f.Coefficients, later.Coefficients...)
	f.Parameters = append(f.Parameters, later.Parameters...)
	f.Derived = append(f.Derived, later.Derived...)
	f.Tests = append(f.Tests, later.Tests...)
	f.Curves = append(f.Curves, later.Curves...)
	f.Tables = append(f.Tables, later.Tables...)
	f.Warnings = append(f.Warnings, later.Warnings...)
}

// Find gives the coefficient, parameter or derived figure of that name.
func (f *Findings) Find(name string) (result.Estimate, bool) {
	return (&result.Result{Coefficients: f.Coefficients, Parameters: f.Parameters, Derived: f.Derived}).Find(name)
}

// Result writes the findings of an analysis out. Its lists are never nil, so that its JSON keeps one shape.
func (f *Findings) Result(s spec.Spec) *result.Result {
	r := &result.Result{
		Kinfrail: spec.Version, Version: version.String(), Model: s.Model, Spec: s,
		Converged: f.Converged, LogLik: f.LogLik, AIC: f.AIC, Counts: f.Counts, Ratio: f.Ratio,
		Summary: say.Strings(f.Summary), SummaryParts: f.Summary, Method: f.Method.String(), MethodParts: f.Method,
		Coefficients: listed(f.Coefficients), Parameters: listed(f.Parameters), Derived: listed(f.Derived),
		Tests: listed(f.Tests), Curves: listed(f.Curves), Tables: listed(f.Tables), Warnings: listed(f.Warnings),
		Covariance: f.Covariance, Calculator: f.Calculator, Inputs: listed(f.Inputs),
	}
	if s.Simulated {
		r.Warnings = slices.Insert(r.Warnings, 0, say.Warning("simulated", "These data are simulated. They describe no real people."))
	}
	for k, curve := range r.Curves {
		r.Curves[k].Note = curve.NoteParts.String()
	}
	for k, table := range r.Tables {
		r.Tables[k].Note = table.NoteParts.String()
	}
	return r
}

func listed[T any](items []T) []T { return append([]T{}, items...) }
