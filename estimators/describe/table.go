package describe

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// ratePer is the time at risk that a rate is given for.
const ratePer = 1000

// firstTable is the table "cohort": a row for each figure, and a column for each group and for all.
type firstTable struct {
	result.Table
	groups []*group
}

// add appends a row, from the figure of each column.
func (t *firstTable) add(variable, statistic string, figure func(column int) float64) {
	cells := []any{variable, statistic}
	for column := range t.groups {
		cells = append(cells, figure(column))
	}
	t.Rows = append(t.Rows, report.Row(cells...))
}

func (c *cohort) addCohortTable(r *report.Findings) error {
	t := &firstTable{groups: c.groups}
	t.Table = result.Table{Name: "cohort", Title: "The cohort", NoteParts: say.Text("%s", c.cohortNote()), Columns: []string{"variable", "statistic"}}
	if c.grouped() {
		t.groups = append(slices.Clone(c.groups), c.all)
	}
	var rates []rate
	for _, g := range t.groups {
		t.Columns = append(t.Columns, g.name)
		rates = append(rates, c.rateOf(g))
	}
	t.add("people", "count", func(j int) float64 { return c.weightIn(t.groups[j].people) })
	if c.changesGroup() {
		t.add("people", "starting here", func(j int) float64 {
			return c.weightIn(slices.DeleteFunc(slices.Clone(t.groups[j].people), func(i int32) bool { return !c.First(int(i)) }))
		})
	}
	if c.Weight != nil {
		t.add("people", "unweighted", func(j int) float64 { return float64(len(t.groups[j].people)) })
	}
	if c.job.Role("cluster") != nil {
		t.add("clusters", "count", func(j int) float64 { return float64(t.groups[j].clusters) })
	}
	t.add("events", "count", func(j int) float64 { return rates[j].events })
	if c.Weight != nil {
		t.add("events", "unweighted", func(j int) float64 { return float64(t.groups[j].events) })
	}
	if c.Competing != nil {
		t.add("other causes", "count", func(j int) float64 {
			return c.weightIn(slices.DeleteFunc(slices.Clone(t.groups[j].rows), func(i int32) bool { return !c.Competing[i] }))
		})
	}
	t.add("time at risk", "total", func(j int) float64 { return rates[j].time })
	t.add("rate", "per 1000", func(j int) float64 { return ratePer * rates[j].events / rates[j].time })
	t.add("rate", "lower", func(j int) float64 { return ratePer * rates[j].lower })
	t.add("rate", "upper", func(j int) float64 { return ratePer * rates[j].upper })
	for _, covariate := range c.covariates {
		if err := c.addCovariate(t, covariate); err != nil {
			return err
		}
	}
	r.Tables = append(r.Tables, t.Table)
	c.sayRate(r, rates[len(rates)-1])
	return nil
}

// rate is events over time at risk, with the ends of its interval, which may be NaN.
type rate struct{ events, time, lower, upper float64 }

// outcome gives a row's weighted event and time at risk.
func (c *cohort) outcome(i int32) (events, time float64) {
	w := c.WeightOf(int(i))
	if c.Event[i] {
		events = w
	}
	return events, w * (c.Exit[i] - c.Entry[i])
}

func (c *cohort) rateOf(g *group) rate {
	r := rate{lower: math.NaN(), upper: math.NaN()}
	for _, i := range g.rows {
		events, time := c.outcome(i)
		r.events += events
		r.time += time
	}
	switch estimate := r.events / r.time; {
	case r.time == 0:
	case !c.robust():
		lower, upper := inference.Poisson(r.events, c.level)
		r.lower, r.upper = lower/r.time, upper/r.time
	case g.events > 0 && c.hasErrors(g):
		factor := math.Exp(inference.Z(c.level) * math.Sqrt(c.squaredResiduals(g, estimate)) / r.events)
		r.lower, r.upper = estimate/factor, estimate*factor
	}
	return r
}

// squaredResiduals sums (events − rate·time)² over the clusters. Over events², it is the sandwich variance of the log rate.
func (c *cohort) squaredResiduals(g *group, rate float64) (sum float64) {
	residual := 0.0
	for k, i := range g.rows {
		events, time := c.outcome(i)
		residual += events - rate*time
		if k+1 == len(g.rows) || c.cluster[g.rows[k+1]] != c.cluster[i] {
			sum += residual * residual
			residual = 0
		}
	}
	return sum
}
