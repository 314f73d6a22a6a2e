package study

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Summarise gives the result of the records so far, in whatever order they came.
// It is not Converged where some method gave no fit at all.
func (s *Study) Summarise(records []Record) *result.Result {
	records = s.ordered(records)
	all, first := s.Performances(records), s.Simulation.Methods[0]
	n := len(records)
	r := &result.Result{
		Kinfrail: spec.Version, Version: s.Plan.Version, Model: first.Spec.Model, Spec: first.Spec, Converged: true,
		Coefficients: []result.Estimate{}, Parameters: []result.Estimate{},
		Derived: []result.Estimate{}, Tests: []result.Test{}, Inputs: []result.Input{},
		Curves:   curves(all),
		Warnings: []result.Warning{say.Warning("simulated", "These data are simulated. They describe no real people.")},
		SummaryParts: []say.Message{say.Text("This study simulated %q %s, with about %s each time.",
			say.Name(s.Plan.Preset), say.Several(n, "time", "times"), say.Several(s.Simulation.Rows, "row", "rows"))},
		MethodParts: say.Text("We simulated %s with the preset %s of kinfrail %s (seed %s), and fitted each method to every one. "+
			"Coverage is that of 95%% intervals, and power that of tests at the 5%% level. "+
			"Failed fits are counted, and are left out of the other figures.", say.Several(n, "data set", "data sets"),
			say.Name(s.Plan.Preset), say.Name(s.Plan.Version), say.Setting(strconv.FormatUint(s.Plan.Seed, 10))),
	}
	if n < s.Plan.Replicates {
		r.Warnings = append(r.Warnings, say.Warning("incomplete", "The study is not complete: these figures are from %s of its %s.",
			say.Whole(n), say.Several(s.Plan.Replicates, "replicate", "replicates")))
	}
	for _, p := range all {
		r.Tables = append(r.Tables, estimatesTable(p))
		if p.Fits > 0 {
			r.SummaryParts = append(r.SummaryParts, verdict(p))
		}
		if len(p.Failures) > 0 {
			r.Converged = r.Converged && p.Fits > 0
			r.Warnings = append(r.Warnings, say.Warning("fits-failed",
				"%s of %s failed with the method %q, the first because %s The other figures leave them out.",
				say.Whole(len(p.Failures)), say.Several(n, "fit", "fits"), say.Name(p.Name), say.Cell(p.Failures[0].Cause)))
		}
	}
	if n > 0 {
		r.SummaryParts = append(r.SummaryParts, say.Text("With this many replicates, "+
			"chance alone moves a coverage of 95%% by up to about %s points.", say.Digits(200*chance(n), 2)))
	}
	r.Summary, r.Method = say.Strings(r.SummaryParts), r.MethodParts.String()
	r.Tables[0].Note = "The spread is the estimates' standard deviation, which mean_se should match. " +
		"Coverage is in per cent, among the fits that gave an interval. " +
		"Each mc column is the Monte Carlo standard error of the column before it."
	r.Tables = append(r.Tables, powerTable(all), fitsTable(all), s.failuresTable(all), s.valuesTable())
	return r
}

// chance is the standard error of the coverage of n honest intervals.
func chance(n int) float64 { return math.Sqrt(alpha * (1 - alpha) / float64(n)) }

// verdict says how often a method's intervals held the truth, and which did worst.
func verdict(p Performance) say.Message {
	known := slices.DeleteFunc(slices.Clone(p.Parameters), func(b Behaviour) bool { return math.IsNaN(b.Coverage.Value) })
	text := say.Name(p.Label)
	if p.Misspecified {
		say.Add(&text, ", which does not hold for these data")
	}
	if len(known) == 0 {
		return say.Text("%s: there is no true value to compare its intervals with.", text)
	}
	slices.SortStableFunc(known, func(a, b Behaviour) int { return cmp.Compare(a.Coverage.Value, b.Coverage.Value) })
	worst, best := known[0], known[len(known)-1]
	say.Add(&text, ": 95%% intervals held the truth %s", say.Percent(worst.Coverage.Value))
	if best.Coverage.Value > worst.Coverage.Value {
		say.Add(&text, " to %s", say.Percent(best.Coverage.Value))
	}
	say.Add(&text, " of the time")
	if worst.Intervals >= 50 && worst.Coverage.Value < 1-alpha-3*chance(worst.Intervals) {
		say.Add(&text, ". For %s that is less than chance explains", say.Name(worst.Name))
	}
	return say.Text("%s.", text)
}

func estimatesTable(p Performance) result.Table {
	t := result.Table{Name: "estimates." + p.Name, Title: p.Label, Rows: [][]any{}, Columns: []string{
		"parameter", "truth", "mean", "bias", "mc_bias", "spread", "mc_spread",
		"mean_se", "mc_se", "coverage", "mc_coverage", "on_edge", "no_interval"}}
	for _, b := range p.Parameters {
		t.Rows = append(t.Rows, present.Row(b.Name, b.Truth, b.Mean.Value, b.Mean.Value-b.Truth, b.Mean.Error, b.Spread.Value, b.Spread.Error,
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
			t.Rows = append(t.Rows, present.Row(p.Name, name, percent(p.Power[name].Value), percent(p.Power[name].Error)))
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
		t.Rows = append(t.Rows, present.Row(p.Name, !p.Misspecified, p.Fits, len(p.Failures), strings.Join(warnings, ", ")))
	}
	return t
}

func (s *Study) failuresTable(all []Performance) result.Table {
	t := result.Table{Name: "failures", Title: "Failed fits", Columns: []string{"method", "replicate", "seed", "cause"}, Rows: [][]any{}}
	for _, p := range all {
		for _, f := range p.Failures {
			t.Rows = append(t.Rows, present.Row(p.Name, f.Replicate, fmt.Sprint(s.Seed(f.Replicate)), f.Cause))
			t.Note = "Simulating the same preset and values with that seed gives the replicate's data."
		}
	}
	return t
}

func (s *Study) valuesTable() result.Table {
	t := result.Table{Name: "values", Title: "The values that drew the data", Columns: []string{"parameter", "value"}}
	for _, name := range slices.Sorted(maps.Keys(s.Plan.Values)) {
		t.Rows = append(t.Rows, present.Row(name, s.Plan.Values[name]))
	}
	return t
}
