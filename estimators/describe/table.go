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
	// values is room for one number of each person, which every numeric covariate uses in turn.
	values []weighted
}

// add appends a row, from the cell of each column. A cell rests on its column's group, unless it is a [report.On].
func (t *firstTable) add(variable say.Message, statistic string, cell func(column int, g *group) any) {
	cells := []any{variable, say.Name(statistic)}
	for column, g := range t.groups {
		own := cell(column, g)
		if _, has := own.(report.On); !has {
			own = report.On{Basis: g.basis, Cell: own}
		}
		cells = append(cells, own)
	}
	report.AddRow(&t.Table, t.groups[len(t.groups)-1].basis, cells...)
}

func (c *cohort) addCohortTable(r *report.Findings) error {
	t := &firstTable{groups: c.groups}
	t.Table = result.Table{Name: "cohort", Title: "The cohort", NoteParts: c.cohortNote(), Columns: []string{"variable", "statistic"}}
	if c.grouped() {
		t.groups = append(slices.Clone(c.groups), c.all)
	}
	var rates []rate
	for _, g := range t.groups {
		t.Columns = append(t.Columns, g.name)
		rates = append(rates, c.rateOf(g))
	}
	weightWhere := func(rows []int32, keep func(i int32) bool) report.Count {
		return report.Count(c.weightIn(slices.DeleteFunc(slices.Clone(rows), func(i int32) bool { return !keep(i) })))
	}
	people, events, ofRate := say.Text("people"), say.Text("events"), say.Text("rate")
	t.add(people, "count", func(_ int, g *group) any { return report.Count(c.weightIn(g.people)) })
	if c.changesGroup() {
		first := func(i int32) bool { return c.First(int(i)) }
		t.add(people, "starting here", func(_ int, g *group) any { return weightWhere(g.people, first) })
	}
	if c.Weight != nil {
		t.add(people, "unweighted", func(_ int, g *group) any { return g.basis.People })
	}
	if c.job.Role("cluster") != nil {
		t.add(say.Text("clusters"), "count", func(_ int, g *group) any { return g.clusters })
	}
	t.add(events, "count", func(j int, _ *group) any { return report.Count(rates[j].events) })
	if c.Weight != nil {
		t.add(events, "unweighted", func(_ int, g *group) any { return g.basis.Events })
	}
	if c.Competing != nil {
		competing := func(i int32) bool { return c.Competing[i] }
		t.add(say.Text("other causes"), "count", func(_ int, g *group) any { return weightWhere(g.rows, competing) })
	}
	t.add(say.Text("time at risk"), "total", func(j int, _ *group) any { return rates[j].time })
	t.add(ofRate, "per 1000", func(j int, _ *group) any { return report.On{Basis: rates[j].Basis, Cell: rates[j].Estimate.Estimate} })
	t.add(ofRate, "lower", func(j int, _ *group) any { return report.On{Basis: rates[j].Basis, Cell: rates[j].Lower} })
	t.add(ofRate, "upper", func(j int, _ *group) any { return report.On{Basis: rates[j].Basis, Cell: rates[j].Upper} })
	for _, covariate := range c.covariates {
		if err := c.addCovariate(t, covariate); err != nil {
			return err
		}
	}
	r.Tables = append(r.Tables, t.Table)
	r.Say("The %srate of events per 1,000 %s is %s.",
		when(c.Weight != nil, "weighted "), c.timeUnit(), say.Interval(rates[len(rates)-1].Estimate, c.level))
	return nil
}

// rate is the weighted events and time at risk, with their ratio times ratePer.
type rate struct {
	events, time float64
	result.Estimate
}

// outcome gives a row's weighted event and time at risk.
func (c *cohort) outcome(i int32) (events, time float64) {
	w := c.WeightOf(int(i))
	if c.Event[i] {
		events = w
	}
	return events, w * (c.Exit[i] - c.Entry[i])
}

func (c *cohort) rateOf(g *group) rate {
	var r rate
	for _, i := range g.rows {
		events, time := c.outcome(i)
		r.events += events
		r.time += time
	}
	estimate := ratePer * r.events / r.time
	r.Estimate = result.Estimate{Estimate: result.Of(estimate), Basis: g.basis}
	switch {
	case r.time == 0:
	case !c.robust():
		lower, upper := inference.Poisson(r.events, c.level)
		r.SetInterval(result.Exact, result.Of(ratePer*lower/r.time), result.Of(ratePer*upper/r.time))
	case g.basis.Events > 0 && c.hasErrors(g):
		factor := math.Exp(inference.Z(c.level) * math.Sqrt(c.squaredResiduals(g, r.events/r.time)) / r.events)
		r.SetInterval(result.Wald, result.Of(estimate/factor), result.Of(estimate*factor))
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
