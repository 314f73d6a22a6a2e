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
	"github.com/kinfrail/kinfrail/internal/say"
)

// step is a curve's value from a time on. A figure that does not exist is NaN.
type step struct{ time, estimate, se, lower, upper float64 }

// stepColumns are those of a table of a curve.
var stepColumns = []string{"group", "time", "at_risk", "estimate", "se", "lower", "upper"}

func unknownAt(time float64) step {
	nan := math.NaN()
	return step{time, nan, nan, nan, nan}
}

// newStep gives a probability its interval, from the error of its logarithm.
func (c *cohort) newStep(time, p, logSE float64) step {
	s, z := step{time: time, estimate: p, se: p * logSE}, inference.Z(c.level)
	switch {
	case math.IsNaN(logSE):
		s.lower, s.upper = logSE, logSE
	case c.job.Spec.Intervals == "log-log":
		power := math.Exp(-z * logSE / math.Log(p))
		s.lower, s.upper = math.Pow(p, power), math.Pow(p, 1/power)
	default:
		factor := math.Exp(z * logSE)
		s.lower, s.upper = p/factor, min(1, p*factor)
	}
	return s
}

// on gives a step as an estimate about some people.
func (s step) on(basis result.Basis) result.Estimate {
	e := result.Estimate{Estimate: result.Of(s.estimate), SE: result.Of(s.se), Basis: basis}
	e.Basis.Age = result.Of(s.time)
	e.SetInterval(result.Wald, result.Of(s.lower), result.Of(s.upper))
	return e
}

// times are those of the tables.
func (c *cohort) times() []float64 {
	if len(c.job.Spec.Times) == 0 {
		return c.roundTimes()
	}
	return c.job.Spec.Times
}

// addLine puts a group's curve into a table, at the table's times, and into a plot, through some steps.
func (c *cohort) addLine(table *result.Table, plot *result.Curve, g *group, at func(time float64) step, steps []step) {
	times := c.times()
	for k, atRisk := range c.atRisk(g, times, c.WeightOf) {
		s := at(times[k])
		report.AddRow(table, s.on(g.basis).Basis,
			say.Group(g.label), report.Setting(times[k]), report.Count(atRisk), s.estimate, s.se, s.lower, s.upper)
	}
	line := series(g.name, g.basis, steps, g.to)
	line.AtRisk = c.atRisk(g, plot.RiskTimes, c.WeightOf)
	plot.Series = append(plot.Series, line)
}

func (c *cohort) addSurvival(r *report.Findings) error {
	table := result.Table{Name: "survival", Title: "Survival" + c.ifSoleCause(), Columns: stepColumns}
	table.NoteParts = say.Text("Kaplan-Meier estimates %s %s", c.tableNote(), c.soleCauseNote())
	plot := result.Curve{
		Name: "survival", Title: "Kaplan-Meier survival" + c.ifSoleCause(), XLabel: c.TimeLabel(), YLabel: "Survival", Shows: result.NetRisk,
		RiskTimes: c.roundTimes(), NoteParts: say.Sentences(c.plotNote(report.MostSteps), c.soleCauseNote()),
	}
	var medians []result.Estimate
	for _, g := range c.groups {
		steps := c.survivalSteps(g)
		c.addLine(&table, &plot, g, func(time float64) step { return g.stepAt(steps, time) }, thin(steps, report.MostSteps))
		medians = append(medians, c.median(g, steps))
	}
	r.Derived = append(r.Derived, medians...)
	r.Tables = append(r.Tables, table)
	r.Curves = append(r.Curves, plot)
	if logLog, drawn := logLogPlot(plot); drawn {
		r.Curves = append(r.Curves, logLog)
	}
	c.sayMedians(r, medians)
	return nil
}

// thin keeps the steps of a line that can be seen.
func thin(steps []step, most int) []step {
	times, heights := make([]float64, len(steps)), make([]float64, len(steps))
	for k, s := range steps {
		times[k], heights[k] = s.time, s.estimate
	}
	return frame.Pick(steps, report.Thin(times, heights, report.OfChance, most))
}

// survivalSteps gives a group's curve at its first entry, and at each of its events.
func (c *cohort) survivalSteps(g *group) []step {
	steps := append(make([]step, 0, min(g.basis.Events, len(g.curve.Time))+2), step{g.from, 1, 0, 1, 1})
	for k, variance := range c.risks.LogVariance(g.curve, g.rows) {
		if g.curve.Events[k] == 0 {
			continue
		}
		s, logSE := g.curve.Survival[k], math.Sqrt(variance)
		if !c.hasErrors(g) {
			logSE = math.NaN()
		}
		steps = append(steps, c.newStep(g.curve.Time[k], s, logSE))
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
		return unknownAt(time)
	}
	s := steps[passed-1]
	s.time = time
	return s
}

// reached says that a moment is before a time, or tied with it.
func reached(moment, time float64) bool { return frame.UpTo([]float64{moment}, time) == 1 }

// atRisk sums the weights of the rows with entry < t ≤ exit, for each of some increasing times.
func (c *cohort) atRisk(g *group, times []float64, weight func(row int) float64) []float64 {
	counts := make([]float64, len(times))
	followed := frame.FollowUp{Entry: c.Entry, Exit: c.Exit, Event: make([]bool, c.Len())} // the events are at other times
	for _, i := range g.rows {
		from, to := followed.AtRisk(times, int(i))
		for k := from; k < to; k++ {
			counts[k] += weight(int(i))
		}
	}
	return counts
}

// roundTimes gives a few multiples of 1, 2 or 5 times a power of ten within the follow-up. Long counts get fewer, to fit beneath a plot.
func (c *cohort) roundTimes() (times []float64) {
	from, to, parts := c.all.from, c.all.to, 6.0
	if c.weightIn(c.all.people) >= 1e5 {
		parts = 5
	}
	least := max(to-from, 1e-9*to) / parts
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	spacing := 10 * unit
	for _, multiple := range []float64{5, 2, 1} {
		if multiple*unit >= least {
			spacing = multiple * unit
		}
	}
	for k := range int(parts) + 1 {
		// Twelve digits drop the rounding of a product such as 3 × 0.1.
		time, _ := strconv.ParseFloat(strconv.FormatFloat((math.Ceil(from/spacing)+float64(k))*spacing, 'g', 12, 64), 64)
		if k == 0 || reached(time, to) {
			times = append(times, time)
		}
	}
	return times
}

// series draws a curve up to the last exit.
func series(name string, basis result.Basis, steps []step, to float64) result.Series {
	last := steps[len(steps)-1]
	last.time = to
	line := result.Series{Name: name, Step: true, Basis: basis}
	line.Basis.Interval = result.Wald
	for _, s := range slices.Concat(steps, []step{last}) {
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
		NoteParts: say.Text("Where hazards are proportional the lines are parallel, and the gap between two is the log of their " +
			"hazard ratio. With no late entry, a straight line suggests a Weibull hazard.")}
	for _, s := range survival.Series {
		line := nonparametric.LogLog(s)
		drawn = drawn || slices.ContainsFunc(line.Y, func(y result.Figure) bool { return y.Valid })
		plot.Series = append(plot.Series, line)
	}
	return plot, drawn
}

// median gives the times at which a curve and the ends of its band fall to a half (Brookmeyer and Crowley).
func (c *cohort) median(g *group, steps []step) result.Estimate {
	e := g.figure("median", "Median survival", result.Estimate{Basis: g.basis})
	e.Label += c.ifSoleCause()
	e.Estimate = halfway(steps, func(s step) float64 { return s.estimate })
	e.SetInterval(result.Inverted, halfway(steps, func(s step) float64 { return s.lower }),
		halfway(steps, func(s step) float64 { return s.upper }))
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
