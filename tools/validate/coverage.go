package main

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/internal/study"
	"github.com/kinfrail/kinfrail/internal/words"
)

// table is a table in Markdown.
type table struct{ strings.Builder }

func newTable(columns ...string) *table {
	t := &table{}
	t.WriteString("| " + strings.Join(columns, " | ") + " |\n" + strings.Repeat("|---", len(columns)) + "|\n")
	return t
}

// row writes a float64 with three digits, and a dash for one that does not exist.
func (t *table) row(cells ...any) {
	for _, cell := range cells {
		if x, ok := cell.(float64); ok && math.IsNaN(x) {
			cell = "–"
		} else if ok {
			cell = words.Number(x)
		}
		_, _ = fmt.Fprint(t, "| ", cell, " ")
	}
	t.WriteString("|\n")
}

func percent(share float64) string {
	if math.IsNaN(share) {
		return "–"
	}
	return fmt.Sprintf("%.1f", 100*share)
}

// judged gives the methods that the aim applies to.
func (all outcomes) judged() iter.Seq2[outcome, study.Performance] {
	return func(yield func(outcome, study.Performance) bool) {
		for _, o := range all {
			for _, p := range o.methods {
				if o.judged && !p.Misspecified && !yield(o, p) {
					return
				}
			}
		}
	}
}

// covering gives the parameters that have a true value. Kendall's τ and the
// share E are left out, since each only restates another parameter.
func covering(p study.Performance) []study.Behaviour {
	return slices.DeleteFunc(slices.Clone(p.Parameters), func(b study.Behaviour) bool {
		return math.IsNaN(b.Truth) || b.Name == "kendall_tau" || b.Name == "share.E"
	})
}

// missed says that a coverage is outside 93 to 97%, by more than two Monte Carlo errors from 95%.
func missed(b study.Behaviour) bool {
	return !(math.Abs(b.Coverage.Value-0.95) <= max(0.02+1e-9, 2*math.Sqrt(0.95*0.05/float64(b.Intervals))))
}

func verdict(all outcomes) string {
	var full, inside, fewer, near, fits, failed int
	for o, p := range all.judged() {
		fits, failed = fits+o.plan.Replicates, failed+len(p.Failures)
		for _, b := range covering(p) {
			count, met := &fewer, &near
			if o.plan.Replicates >= 1000 {
				count, met = &full, &inside
			}
			if *count++; !missed(b) {
				*met++
			}
		}
	}
	return fmt.Sprintf("- In the studies of 1,000 replicates, %d of %d coverages are from 93 to 97%%.\n"+
		"- In the smaller studies, %d of %d are in that range or within two Monte Carlo errors of 95%%.\n"+
		"- Of these studies' %s fits, %d failed.\n",
		inside, full, near, fewer, words.Count(fits), failed)
}

// command gives the flags of kinfrail study that repeat a trial, but for its method and replicates.
func (t trial) command() string {
	text := t.plan.Preset
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(t.plan.Values)) {
		pairs = append(pairs, name+"="+words.Exact(t.plan.Values[name]))
	}
	if pairs != nil {
		text += " --set " + strings.Join(pairs, ",")
	}
	if t.plan.SmallSample {
		text += " --small-sample"
	}
	return fmt.Sprintf("`%s --seed %d`", text, t.plan.Seed)
}

func coverageTable(all outcomes) string {
	t := newTable("`--preset`", "method", "replicates", "failed", "coverage, %")
	for o, p := range all.judged() {
		t.coverageRow(o, p, missed)
	}
	return t.String()
}

// coverageRow lists a method's coverages, some of them in bold.
func (t *table) coverageRow(o outcome, p study.Performance, bold func(study.Behaviour) bool) {
	var cells []string
	for _, b := range covering(p) {
		cell := b.Name + " " + percent(b.Coverage.Value)
		if bold(b) {
			cell = "**" + cell + "**"
		}
		if lacking := p.Fits - b.Intervals; lacking > 0 {
			cell += fmt.Sprintf(" (%d with no interval)", lacking)
		}
		cells = append(cells, cell)
	}
	t.row(o.command(), p.Name, words.Count(o.plan.Replicates), len(p.Failures), strings.Join(cells, ", "))
}

func missesTable(all outcomes) string {
	t := newTable("preset", "method", "parameter", "truth", "mean", "median", "spread", "mean se", "on the edge, %", "coverage, %")
	for o, p := range all.judged() {
		for _, b := range covering(p) {
			if missed(b) {
				t.row(o.plan.Preset, p.Name, b.Name, b.Truth, b.Mean.Value, b.Median, b.Spread.Value, b.SE.Value,
					percent(float64(b.OnEdge)/float64(p.Fits)), percent(b.Coverage.Value)+" ± "+percent(b.Coverage.Error))
			}
		}
	}
	return t.String()
}

// sizesTable gives how often tests reject a true hypothesis.
func sizesTable(all outcomes) string {
	byAge := []string{"same-as-reference", "cumulative-relative-mortality", "reference-at-every-age", "constant-relative-mortality"}
	t := newTable("data", "method", "test", "rejects, %")
	for _, c := range []struct {
		trial, method string
		tests         []string
	}{
		{"song-table-2", "gamma", []string{"no-frailty"}}, {"song-table-2", "stable", []string{"no-frailty"}},
		{"song-table-2", "independent", byAge[:1]}, {"song-table-2", "robust", byAge}, {"song-null-gamma", "robust", byAge},
		{"shared-no-frailty", "weibull", []string{"no-frailty"}},
	} {
		o := all[slices.IndexFunc(all, func(o outcome) bool { return o.name == c.trial })]
		for _, test := range c.tests {
			if power, tested := all.method(c.trial, c.method).Power[test]; tested {
				t.row(o.command(), c.method, test, percent(power.Value)+" ± "+percent(power.Error))
			}
		}
	}
	return t.String()
}

// misfitTable gives, for each model, how often a true baseline brings the warning baseline-misfit.
func misfitTable(all outcomes) string {
	t := newTable("model", "fits", "warned, %", "the most in one study, %")
	for _, model := range []string{"shared", "hierarchical", "twins", "multistate"} {
		fits, warned, most := 0, 0, 0.0
		for _, o := range all {
			for _, p := range o.methods {
				checked := slices.ContainsFunc(slices.Collect(maps.Keys(p.Power)), isBaselineCheck)
				if checked && !p.Misspecified && p.Spec.Model == model {
					fits, warned = fits+p.Fits, warned+p.Warnings["baseline-misfit"]
					most = max(most, float64(p.Warnings["baseline-misfit"])/float64(p.Fits))
				}
			}
		}
		t.row(model, words.Count(fits), percent(float64(warned)/float64(fits)), percent(most))
	}
	return t.String()
}

// isBaselineCheck also takes a test of one transition, such as death.baseline-form.
func isBaselineCheck(test string) bool { return strings.HasSuffix(test, "baseline-form") }
