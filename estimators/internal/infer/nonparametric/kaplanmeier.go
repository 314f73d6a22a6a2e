// Package nonparametric estimates survival with no model.
package nonparametric

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// Curve is a Kaplan-Meier curve. Each slice has one value an event time.
type Curve struct {
	Time, AtRisk, Events []float64
	// Rows counts the rows at risk, whatever their weights.
	Rows []int32
	// Survival holds from each time on.
	Survival []float64
}

// KaplanMeier gives the curve of some follow-up, whose event times are given. weight is nil where each row counts once.
func KaplanMeier(f frame.FollowUp, times []float64, weight func(row int) float64) *Curve {
	t := newTally(times)
	for i := range f.Len() {
		t.addRow(f, i, weight)
	}
	return t.curve()
}

// tally counts rows into the risk sets of some event times.
type tally struct {
	times []float64
	at    []riskChange
}

// riskChange holds the change in the risk set just before a time, and the events at it: as weights, and as counts of rows.
type riskChange struct {
	weight, events  float64
	rows, eventRows int32
}

func newTally(times []float64) tally { return tally{times, make([]riskChange, len(times)+1)} }

// addRow finds a row's place among the times, and counts it unless its weight is 0.
func (t tally) addRow(f frame.FollowUp, i int, weight func(row int) float64) {
	w := 1.0
	if weight != nil {
		w = weight(i)
	}
	if w != 0 {
		from, to := f.AtRisk(t.times, i)
		t.add(from, to, f.Event[i], w)
	}
}

// add counts a row that is at risk at times[from:to].
func (t tally) add(from, to int, event bool, weight float64) {
	t.at[from].weight += weight
	t.at[from].rows++
	t.at[to].weight -= weight
	t.at[to].rows--
	if event {
		t.at[to-1].events += weight
		t.at[to-1].eventRows++
	}
}

func (t tally) curve() *Curve {
	n := len(t.times)
	c := &Curve{Time: t.times, AtRisk: make([]float64, n), Events: make([]float64, n), Rows: make([]int32, n)}
	atRisk, rows := 0.0, int32(0)
	for k, change := range t.at[:n] {
		atRisk += change.weight
		rows += change.rows
		if rows == change.eventRows { // nobody survives, which a running sum of weights would miss by its rounding
			atRisk = change.events
		}
		c.AtRisk[k], c.Events[k], c.Rows[k] = atRisk, change.events, rows
	}
	c.Survival = ProductLimit(c.Events, c.AtRisk)
	return c
}

// ProductLimit gives S(tₖ) = Π (1 − dⱼ/nⱼ) over j ≤ k, for d events among n at risk.
func ProductLimit[T int32 | float64](events, atRisk []T) []float64 {
	survival, s := make([]float64, len(events)), 1.0
	for k, d := range events {
		if d > 0 {
			s *= max(0, 1-float64(d)/float64(atRisk[k]))
		}
		survival[k] = s
	}
	return survival
}

// After gives the survival once that many event times have passed.
func (c *Curve) After(times int) float64 {
	if times == 0 {
		return 1
	}
	return c.Survival[times-1]
}

// weightedRows lists the rows up to each person's first event that have a weight above 0, and counts them. weight may be nil.
func weightedRows(f *frame.Frame, weight func(row int) float64) ([]int32, result.Basis) {
	rows, first := make([]int32, 0, f.Len()), f.UntilFirstEvent()
	for i := range f.Len() {
		if (first == nil || first[i]) && (weight == nil || weight(i) > 0) {
			rows = append(rows, int32(i))
		}
	}
	return rows, f.BasisOf("", rows)
}

// Series draws the curve of a frame's first events, from the first entry to the last exit.
func Series(f *frame.Frame, weight func(row int) float64) result.Series {
	rows, basis := weightedRows(f, weight)
	t := newTally(f.EventTimes())
	for _, i := range rows {
		t.addRow(f.FollowUp, int(i), weight)
	}
	c := t.curve()
	from, to := f.Span()
	x := slices.Concat([]float64{from}, c.Time, []float64{to})
	y := slices.Concat([]float64{1}, c.Survival, []float64{c.After(len(c.Time))})
	kept := report.Thin(x, y, report.OfChance, report.MostSteps)
	return result.Series{
		Name: "Kaplan-Meier", Step: true, Reference: true, X: frame.Pick(x, kept), Y: report.Figures(frame.Pick(y, kept)), Basis: basis,
	}
}
