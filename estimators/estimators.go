// Package estimators fits survival models for relatives: twins, siblings and
// pedigrees. One [Spec] describes an analysis, and [Fit] runs it.
//
// An error that the data or the spec caused is a [*Refusal]. A search that
// does not converge is no error: the result says so.
package estimators

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/strictjson"
)

type (
	// Spec describes an analysis.
	Spec = spec.Spec
	// Result is a fitted model.
	Result = result.Result
	// Refusal is the error for data or a spec that cannot be fitted.
	Refusal = result.Refusal
)

// Progress is how far a fit has come. Total is 0 where the steps are not known beforehand.
type Progress struct {
	Stage string `json:"stage"`
	Done  int    `json:"done"`
	Total int    `json:"total"`
}

// ParseSpec reads a spec from JSON. It refuses an unknown key by name, with the nearest valid one.
func ParseSpec(data []byte) (Spec, error) {
	var s Spec
	err := strictjson.Decode(data, "spec", &s)
	return s, err
}

// Fit runs an analysis. It stops with the context's error when that ends.
func Fit(ctx context.Context, s Spec, in Inputs) (*Result, error) {
	return streamed(in).Fit(ctx, s, in.Progress)
}

// Fit runs an analysis, with the result that the function [Fit] would give. progress may be nil.
func (d *Dataset) Fit(ctx context.Context, s Spec, progress func(Progress)) (_ *Result, err error) {
	defer contain(&err)
	m, err := find(s.Model)
	if err != nil {
		return nil, err
	}
	if s, err = options.Resolve(declaration(m), d.impliedColumns(m, s)); err != nil {
		return nil, err
	}
	if m.Prepare != nil {
		if err := m.Prepare(&s); err != nil {
			return nil, err
		}
	}
	job := &fitting.Job{Spec: s, Traits: m.Traits, Progress: throttle(progress)}
	read, err := d.load(ctx, m, job)
	if err != nil {
		return nil, err
	}
	var others *otherCauses
	if len(s.CompetingValues) > 0 {
		others = newOtherCauses(job)
	}
	findings, err := m.Fit(ctx, job)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	findings.Warnings = slices.Concat(read.Warnings, findings.Warnings)
	findings.Inputs = slices.Insert(findings.Inputs, 1, read.Inputs...)
	if others != nil && findings.Calculator != nil && findings.Converged {
		if err := others.addTo(ctx, findings); err != nil {
			return nil, err
		}
	}
	labelNetRisks(m, job.Spec, findings)
	return findings.Result(job.Spec), nil
}

// contain turns a panic into an error, because a panic would end the user's tab.
func contain(err *error) {
	if p := recover(); p != nil {
		*err = fmt.Errorf("internal error: %v\n%s", p, debug.Stack())
	}
}
