package study

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Summarise gives the result of the records so far, in whatever order they came.
// It is not Converged where some method gave no fit at all.
func (s *Study) Summarise(records []Record) *result.Result {
	records = s.ordered(records)
	all, first := s.Performances(records), s.Simulation.Methods[0]
	r := &result.Result{
		Kinfrail: spec.Version, Version: s.Plan.Version, Model: first.Spec.Model, Spec: first.Spec, Converged: true,
		Coefficients: []result.Estimate{}, Parameters: []result.Estimate{},
		Derived: []result.Estimate{}, Tests: []result.Test{}, Inputs: []result.Input{},
		Curves:   curves(all),
		Warnings: []result.Warning{{Code: "simulated", Message: "These data are simulated. They describe no real people."}},
		Summary: []string{fmt.Sprintf("This study simulated %q %s, with about %s each time.",
			s.Plan.Preset, words.Plural(len(records), "time", "times"), words.Plural(s.Simulation.Rows, "row", "rows"))},
		Method: fmt.Sprintf("We simulated %s with the preset %s of kinfrail %s (seed %d), and fitted each method to every one. "+
			"Coverage is that of 95%% intervals, and power that of tests at the 5%% level. "+
			"Failed fits are counted, and are left out of the other figures.",
			words.Plural(len(records), "data set", "data sets"), s.Plan.Preset, s.Plan.Version, s.Plan.Seed),
	}
	if len(records) < s.Plan.Replicates {
		r.Warnings = append(r.Warnings, result.Warning{Code: "incomplete", Message: fmt.Sprintf(
			"The study is not complete: these figures are from %s of its %s.",
			words.Count(len(records)), words.Plural(s.Plan.Replicates, "replicate", "replicates"))})
	}
	for _, p := range all {
		r.Tables = append(r.Tables, estimatesTable(p))
		if p.Fits > 0 {
			r.Summary = append(r.Summary, verdict(p))
		}
		if n := len(p.Failures); n > 0 {
			r.Converged = r.Converged && p.Fits > 0
			r.Warnings = append(r.Warnings, result.Warning{Code: "fits-failed", Message: fmt.Sprintf(
				"%s of %s failed with the method %q, the first because %s The other figures leave them out.",
				words.Count(n), words.Plural(len(records), "fit", "fits"), p.Name, p.Failures[0].Cause)})
		}
	}
	if n := len(records); n > 0 {
		r.Summary = append(r.Summary, fmt.Sprintf("With this many replicates, "+
			"chance alone moves a coverage of 95%% by up to about %s points.", words.Digits(200*chance(n), 2)))
	}
	r.Tables[0].Note = "The spread is the estimates' standard deviation, which mean_se should match. " +
		"Coverage is in per cent, among the fits that gave an interval. " +
		"Each mc column is the Monte Carlo standard error of the column before it."
	r.Tables = append(r.Tables, powerTable(all), fitsTable(all), s.failuresTable(all), s.valuesTable())
	return r
}

// chance is the standard error of the coverage of n honest intervals.
func chance(n int) float64 { return math.Sqrt(alpha * (1 - alpha) / float64(n)) }

// verdict says how often a method's intervals held the truth, and which did worst.
func verdict(p Performance) string {
	known := slices.DeleteFunc(slices.Clone(p.Parameters), func(b Behaviour) bool { return math.IsNaN(b.Coverage.Value) })
	label := p.Label
	if p.Misspecified {
		label += ", which does not hold for these data"
	}
	if len(known) == 0 {
		return label + ": there is no true value to compare its intervals with."
	}
	slices.SortStableFunc(known, func(a, b Behaviour) int { return cmp.Compare(a.Coverage.Value, b.Coverage.Value) })
	worst, best := known[0], known[len(known)-1]
	text := fmt.Sprintf("%s: 95%% intervals held the truth %s", label, words.Percent(worst.Coverage.Value))
	if best.Coverage.Value > worst.Coverage.Value {
		text += " to " + words.Percent(best.Coverage.Value)
	}
	text += " of the time"
	if worst.Intervals >= 50 && worst.Coverage.Value < 1-alpha-3*chance(worst.Intervals) {
		text += fmt.Sprintf(". For %s that is less than chance explains", worst.Name)
	}
	return text + "."
}

// row makes a table's row: a whole number becomes a float64, and a figure that does not exist nil.
func row(cells ...any) []any {
	for i, cell := range cells {
		switch v := cell.(type) {
		case int:
			cells[i] = float64(v)
		case float64:
			if f := result.Of(v); f.Valid {
				cells[i] = f.Value
			} else {
				cells[i] = nil
			}
		}
	}
	return cells
}

func estimatesTable(p Performance) result.Table {
	t := result.Table{Name: "estimates." + p.Name, Title: p.Label, Rows: [][]any{}, Columns: []string{
		"parameter", "truth", "mean", "bias", "mc_bias", "spread", "mc_spread",
		"mean_se", "mc_se", "coverage", "mc_coverage", "on_edge", "no_interval"}}
	for _, b := range p.Parameters {
		t.Rows = append(t.Rows, row(b.Name, b.Truth, b.Mean.Value, b.Mean.Value-b.Truth, b.Mean.Error, b.Spread.Value, b.Spread.Error,
			b.SE.Value, b.SE.Error, percent(b.Coverage.Value), percent(b.Coverage.Error), b.OnEdge, p.Fits-b.Intervals))
	}
	return t
}

func percent(share float64) float64 { return math.Round(share*1e8) / 1e6 }

func powerTable(all []Performance) result.Table {
	t := result.Table{Name: "power", Title: "Power", Columns: []string{"method", "test", "power", "mc_power"}, Rows: [][]any{},
		Note: "The per cent of fits in which the test rejects at the 5% level. Where its hypothesis is true, that should be 5."}
	for _, p := range all {
		for _, name := range slices.Sorted(maps.Keys(p.Power)) {
			t.Rows = append(t.Rows, row(p.Name, name, percent(p.Power[name].Value), percent(p.Power[name].Error)))
		}
	}
	return t
}

func fitsTable(all []Performance) result.Table {
	t := result.Table{Name: "fits", Title: "Fits", Columns: []string{"method", "model_holds", "worked", "failed", "warnings"}}
	for _, p := range all {
		var warnings []string
		for _, code := range slices.Sorted(maps.Keys(p.Warnings)) {
			warnings = append(warnings, code+" "+words.Count(p.Warnings[code]))
		}
		t.Rows = append(t.Rows, row(p.Name, !p.Misspecified, p.Fits, len(p.Failures), strings.Join(warnings, ", ")))
	}
	return t
}

func (s *Study) failuresTable(all []Performance) result.Table {
	t := result.Table{Name: "failures", Title: "Failed fits", Columns: []string{"method", "replicate", "seed", "cause"}, Rows: [][]any{}}
	for _, p := range all {
		for _, f := range p.Failures {
			t.Rows = append(t.Rows, row(p.Name, f.Replicate, fmt.Sprint(s.Seed(f.Replicate)), f.Cause))
			t.Note = "Simulating the same preset and values with that seed gives the replicate's data."
		}
	}
	return t
}

func (s *Study) valuesTable() result.Table {
	t := result.Table{Name: "values", Title: "The values that drew the data", Columns: []string{"parameter", "value"}}
	for _, name := range slices.Sorted(maps.Keys(s.Plan.Values)) {
		t.Rows = append(t.Rows, row(name, s.Plan.Values[name]))
	}
	return t
}
