// Package study repeats simulate and fit, and measures how the estimators do.
//
// [Study.Run] turns one replicate into a small [Record], and
// [Study.Summarise] turns any set of records into a result. A record depends
// on its plan and number alone, so it may be made on any core or machine.
package study

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/version"
)

// MaxReplicates bounds a study, whose records are all held in memory.
const MaxReplicates = 1_000_000

// Plan says which study to run.
type Plan struct {
	Preset string `json:"preset"`
	// Values change the preset's parameters.
	Values map[string]float64 `json:"values"`
	// Methods name those of the preset's methods to fit. The default is all.
	Methods    []string `json:"methods"`
	Seed       uint64   `json:"seed,string"`
	Replicates int      `json:"replicates"`
	// SmallSample fits every method with the spec's "small_sample".
	SmallSample bool `json:"small_sample,omitempty"`
	// Version is that of the program. New fills it in.
	Version string `json:"version"`
}

// Study is a plan that is ready to run.
type Study struct {
	// Plan has its defaults filled in.
	Plan Plan
	// Simulation holds the chosen methods alone.
	Simulation *simulate.Simulation
}

// New checks a plan.
func New(plan Plan) (*Study, error) {
	simulation, err := simulate.New(plan.Preset, plan.Values)
	if err != nil {
		return nil, err
	}
	if plan.Replicates < 1 || plan.Replicates > MaxReplicates {
		return nil, refuse.Field("bad-value", "replicates", "a study has from 1 to %s replicates, not %s.",
			say.Whole(MaxReplicates), say.Integer(plan.Replicates))
	}
	if plan.Version != "" && plan.Version != version.String() {
		return nil, refuse.Field("other-study", "records", "the study was run by kinfrail %.40s, and this is %s. "+
			"Use that version, or run the study again.", say.Name(plan.Version), say.Name(version.String()))
	}
	all := methodNames(simulation)
	for _, name := range plan.Methods {
		if !slices.Contains(all, name) {
			return nil, refuse.Field("bad-value", "methods", "the preset %q has no method %.80q. %s",
				say.Name(plan.Preset), say.Setting(name), say.Suggest(say.Name, name, all))
		}
	}
	simulation.Methods = slices.DeleteFunc(simulation.Methods, func(m simulate.Method) bool {
		return len(plan.Methods) > 0 && !slices.Contains(plan.Methods, m.Name)
	})
	for k := range simulation.Methods {
		s := &simulation.Methods[k].Spec
		s.SmallSample = s.SmallSample || plan.SmallSample
	}
	plan.Values, plan.Methods, plan.Version = simulation.Values, methodNames(simulation), version.String()
	return &Study{Plan: plan, Simulation: simulation}, nil
}

func methodNames(s *simulate.Simulation) []string {
	var names []string
	for _, m := range s.Methods {
		names = append(names, m.Name)
	}
	return names
}

// Record is what one replicate gave.
type Record struct {
	// Replicate counts from 1.
	Replicate int `json:"replicate"`
	// Fits has one for each method of the plan, in its order.
	Fits []Fit `json:"fits"`
}

// Fit is what one method gave in one replicate.
type Fit struct {
	// Failure says why there are no estimates.
	Failure   string     `json:"failure,omitempty"`
	Estimates []Estimate `json:"estimates,omitempty"`
	// P holds the p-value of each test.
	P map[string]float64 `json:"p,omitempty"`
	// Warnings are their codes.
	Warnings []string `json:"warnings,omitempty"`
}

// Estimate is a [result.Estimate] without what a study does not use.
type Estimate struct {
	Name     string        `json:"name"`
	Estimate result.Figure `json:"estimate"`
	SE       result.Figure `json:"se,omitzero"`
	Lower    result.Figure `json:"lower,omitzero"`
	Upper    result.Figure `json:"upper,omitzero"`
	Boundary bool          `json:"boundary,omitempty"`
}

// Seed gives the seed with which kinfrail simulate writes a replicate's data.
// It has 49 bits, so that a spreadsheet keeps all its digits.
func (s *Study) Seed(replicate int) uint64 {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d/%d", s.Plan.Seed, replicate))
	return binary.BigEndian.Uint64(sum[:]) >> 15
}

// Run simulates one replicate, and fits each method to it. A fit that fails is
// part of the record. The error is the context's or the simulator's.
func (s *Study) Run(ctx context.Context, replicate int) (Record, error) {
	var data bytes.Buffer
	if err := s.Simulation.Write(ctx, &data, s.Seed(replicate)); err != nil {
		return Record{}, err
	}
	record := Record{Replicate: replicate}
	for _, m := range s.Simulation.Methods {
		file := estimators.File{Name: "simulated.csv", Reader: bytes.NewReader(data.Bytes()), Size: int64(data.Len())}
		fitted, err := estimators.Fit(ctx, m.Spec, estimators.Inputs{Data: file})
		switch {
		case ctx.Err() != nil:
			return Record{}, ctx.Err()
		case err != nil:
			cause, _, _ := strings.Cut(err.Error(), "\n")
			record.Fits = append(record.Fits, Fit{Failure: cause})
		case !fitted.Converged:
			record.Fits = append(record.Fits, Fit{Failure: "the search did not converge."})
		default:
			record.Fits = append(record.Fits, condense(fitted, m.Truth))
		}
	}
	return record, nil
}

// condense keeps the coefficients, the parameters, the derived figures whose truth is known, and the tests.
func condense(r *result.Result, truth map[string]float64) Fit {
	fit := Fit{P: map[string]float64{}}
	derived := slices.DeleteFunc(r.Derived, func(e result.Estimate) bool {
		_, known := truth[e.Name]
		return !known
	})
	for _, e := range slices.Concat(r.Coefficients, r.Parameters, derived) {
		fit.Estimates = append(fit.Estimates, Estimate{e.Name, e.Estimate, e.SE, e.Lower, e.Upper, e.Boundary})
		if e.P.Valid {
			fit.P[e.Name+" is 0"] = e.P.Value
		}
	}
	for _, t := range r.Tests {
		if t.P.Valid {
			fit.P[t.Name] = t.P.Value
		}
	}
	for _, w := range r.Warnings {
		if w.Code != "simulated" && !slices.Contains(fit.Warnings, w.Code) {
			fit.Warnings = append(fit.Warnings, w.Code)
		}
	}
	return fit
}
