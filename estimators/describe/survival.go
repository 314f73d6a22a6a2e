package describe

import (
	"math"
	"slices"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// step is a curve's value from a time on. A figure that does not exist is NaN.
type step struct{ time, estimate, se, lower, upper float64 }

func (c *cohort) addSurvival(r *result.Result) error {
	ticks := c.roundTimes()
	times := c.job.Spec.Times
	if len(times) == 0 {
		times = ticks
	}
	table := result.Table{Name: "survival", Title: "Survival", Note: c.survivalNote(),
		Columns: []string{"group", "time", "at_risk", "estimate", "se", "lower", "upper"}}
	plot := result.Curve{Name: "survival", Title: "Kaplan-Meier survival", XLabel: c.TimeLabel(), YLabel: "Survival", RiskTimes: ticks}
	for _, g := range c.groups {
		steps := c.survivalSteps(g)
		for k, atRisk := range c.atRisk(g, times) {
			s := g.stepAt(steps, times[k])
			table.Rows = append(table.Rows, report.Row(g.label, times[k], atRisk, s.estimate, s.se, s.lower, s.upper))
		}
		line := g.series(steps)
		line.AtRisk = c.atRisk(g, ticks)
		plot.Series = append(plot.Series, line)
		r.Derived = append(r.Derived, c.median(g, steps))
	}
	plot.Note = c.plotNote()
	r.Tables = append(r.Tables, table)
	r.Curves = append(r.Curves, plot)
	if logLog, drawn := logLogPlot(plot); drawn {
		r.Curves = append(r.Curves, logLog)
	}
	c.sayMedians(r)
	return nil
}

// survivalSteps gives a group's curve at its first entry, and at each of its events.
func (c *cohort) survivalSteps(g *group) []step {
	z := inference.Z(c.level)
	steps := append(make([]step, 0, min(g.events, len(g.curve.Time))+2), step{g.from, 1, 0, 1, 1})
	for k, variance := range c.risks.LogVariance(g.curve, g.rows) {
		if g.curve.Events[k] == 0 {
			continue
		}
		s, logSE := g.curve.Survival[k], math.Sqrt(variance)
		if !c.hasErrors(g) {
			logSE = math.NaN()
		}
		next := step{time: g.curve.Time[k], estimate: s, se: s * logSE}
		if c.job.Spec.Intervals == "log-log" {
			power := math.Exp(-z * logSE / math.Log(s))
			next.lower, next.upper = math.Pow(s, power), math.Pow(s, 1/power)
		} else {
			factor := math.Exp(z * logSE)
			next.lower, next.upper = s/factor, min(1, s*factor)
		}
		steps = append(steps, next)
	}
	return steps
}

// stepAt reads a curve. It is unknown before the first entry, and after the last exit unless it has reached 0.
func (g *group) stepAt(steps []step, time float64) step {
	passed, _ := slices.BinarySearchFunc(steps, time, func(s step, time float64) int {
		if reached(s.time, time) {
			return -1
		}
		return 1
	})
	if passed == 0 || (!reached(time, g.to) && steps[passed-1].estimate > 0) {
		nan := math.NaN()
		return step{time, nan, nan, nan, nan}
	}
	return steps[passed-1]
}

// reached says that a moment is before a time, or tied with it.
func reached(moment, time float64) bool { return frame.UpTo([]float64{moment}, time) == 1 }

// atRisk sums the weights of the rows with entry < t ≤ exit, for each of some increasing times.
func (c *cohort) atRisk(g *group, times []float64) []float64 {
	counts := make([]float64, len(times))
	followed := frame.FollowUp{Entry: c.Entry, Exit: c.Exit, Event: make([]bool, c.Len())} // the events are at other times
	for _, i := range g.rows {
		from, to := followed.AtRisk(times, int(i))
		for k := from; k < to; k++ {
			counts[k] += c.WeightOf(int(i))
		}
	}
	return counts
}

// roundTimes gives a few multiples of 1, 2 or 5 times a power of ten within the follow-up. Long counts get fewer, to fit beneath a plot.
func (c *cohort) roundTimes() (times []float64) {
	from, to, gaps := c.all.from, c.all.to, 6.0
	if c.weightIn(c.all.people) >= 1e5 {
		gaps = 5
	}
	least := max(to-from, 1e-9*to) / gaps
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	gap := 10 * unit
	for _, multiple := range []float64{5, 2, 1} {
		if multiple*unit >= least {
			gap = multiple * unit
		}
	}
	for k := range int(gaps) + 1 {
		// Twelve digits drop the rounding of a product such as 3 × 0.1.
		time, _ := strconv.ParseFloat(strconv.FormatFloat((math.Ceil(from/gap)+float64(k))*gap, 'g', 12, 64), 64)
		if k == 0 || reached(time, to) {
			times = append(times, time)
		}
	}
	return times
}

// series draws a curve up to the group's last exit.
func (g *group) series(steps []step) result.Series {
	last := steps[len(steps)-1]
	last.time = g.to
	line := result.Series{Name: g.name, Step: true}
	for _, s := range slices.Concat(report.Thin(steps), []step{last}) {
		line.X = append(line.X, s.time)
		line.Y = append(line.Y, result.Of(s.estimate))
		line.Lower = append(line.Lower, result.Of(s.lower))
		line.Upper = append(line.Upper, result.Of(s.upper))
	}
	return line
}

// logLogPlot leaves out no line, so that each has its colour in both plots. It says whether any has a point.
func logLogPlot(survival result.Curve) (plot result.Curve, drawn bool) {
	plot = result.Curve{Name: "log-log", Title: "Log-log survival", XLabel: survival.XLabel, YLabel: "log(−log survival)", LogX: true,
		Note: "Where hazards are proportional the lines are parallel, and the gap between two is the log of their hazard ratio. " +
			"With no late entry, a straight line suggests a Weibull hazard."}
	for _, s := range survival.Series {
		line := nonparametric.LogLog(s)
		drawn = drawn || slices.ContainsFunc(line.Y, func(y result.Figure) bool { return y.Valid })
		plot.Series = append(plot.Series, line)
	}
	return plot, drawn
}

// median gives the times at which a curve and the ends of its band fall to a half (Brookmeyer and Crowley).
func (c *cohort) median(g *group, steps []step) result.Estimate {
	e := result.Estimate{Name: "median", Label: "Median survival"}
	if c.grouped() {
		e.Name, e.Label = "median."+g.label, "Median survival, "+g.name
	}
	e.Estimate = halfway(steps, func(s step) float64 { return s.estimate })
	e.Lower = halfway(steps, func(s step) float64 { return s.lower })
	e.Upper = halfway(steps, func(s step) float64 { return s.upper })
	return e
}

// halfway gives the first time at which a line is at most a half. Where it
// is exactly a half until a later step, it gives the middle of that stretch, as R does.
func halfway(steps []step, line func(step) float64) result.Figure {
	const tolerance = 1e-9
	at := slices.IndexFunc(steps, func(s step) bool { return line(s) < 0.5+tolerance })
	below := slices.IndexFunc(steps, func(s step) bool { return line(s) < 0.5-tolerance })
	switch {
	case at < 0:
		return result.Figure{}
	case below < 0:
		return result.Of(steps[at].time)
	}
	return result.Of((steps[at].time + steps[below].time) / 2)
}
