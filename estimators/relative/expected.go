package relative

import (
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// cumulativeHazard gives the reference's Λ₀ over the part of some spans that is before an age.
func cumulativeHazard(spans []lifetable.Segment, before float64) (total float64) {
	for _, s := range spans {
		if s.To > before {
			return total + s.Rate*max(0, before-s.From)
		}
		total += s.Rate * (s.To - s.From)
	}
	return total
}

// rateBefore gives the rate in force just before an age.
func rateBefore(spans []lifetable.Segment, age float64) (rate float64) {
	for _, s := range spans {
		if s.From < age {
			rate = s.Rate
		}
	}
	return rate
}

// yearsOutside gives the time in some spans that the life table does not list.
func yearsOutside(spans []lifetable.Segment) (years float64) {
	for _, s := range spans {
		if s.Outside {
			years += s.To - s.From
		}
	}
	return years
}

// expect follows everyone through the table, tallies their person-years, and sets the data of the
// likelihood. Only a frailty needs Λ₀ from birth to the entry that it is conditioned on.
func (a *analysis) expect(ctx context.Context, withFrailty bool) error {
	a.during = make([]float64, a.Len())
	before, logRate := make([]float64, a.Len()), make([]float64, a.Len())
	var total, outside, outsideBefore float64
	var earlier []lifetable.Segment
	err := a.walk(ctx, "Expected deaths", func(i int, spans []lifetable.Segment) {
		a.tally.add(i, spans)
		a.during[i] = cumulativeHazard(spans, math.Inf(1))
		total += a.WeightOf(i) * (a.exit(i) - a.Entry[i])
		outside += a.WeightOf(i) * yearsOutside(spans)
		a.zeroRates = a.zeroRates || slices.ContainsFunc(spans, func(s lifetable.Segment) bool { return s.Rate == 0 })
		if a.dies(i) { // a proband's rate cancels
			logRate[i] = math.Log(rateBefore(spans, a.deathAge(i)))
		}
		if withFrailty {
			earlier = a.path(i).Segments(earlier[:0], 0, a.Reached(i))
			before[i] = cumulativeHazard(earlier, math.Inf(1))
			outsideBefore += a.WeightOf(i) * yearsOutside(earlier)
		}
	})
	if err != nil {
		return err
	}
	if outside > 1e-6 {
		a.Warn("outside-table", "%s of the %s person-years (%s) are at ages or in years that the life table does not list. "+
			"The nearest rates stand in for them.", say.Number(outside), say.Number(total), say.Percent(outside/total))
	}
	if outsideBefore > 1e-6 {
		a.Warn("outside-table-before-entry", "A frailty model needs the reference rates from birth, and %s person-years "+
			"before entry are outside the life table. The nearest rates stand in for them.", say.Number(outsideBefore))
	}
	all := a.tally.total()
	a.observed, a.expected, a.basis.Group = all.observed, all.expected, all.Group
	if a.expected == 0 {
		return refuse.Field("zero-rate", "life_table", "the life table's rates are 0 at all the ages in the data. Check the table.")
	}
	if err := a.allowZeroRates(before, logRate); err != nil {
		return err
	}
	a.setPeople(before, logRate)
	if withFrailty {
		a.people.Weights, err = a.ClusterWeights(a.families)
	}
	return err
}

// allowZeroRates drops the term log h₀ of each death at which h₀ is 0. No parameter is in it, so the estimates are their limits
// as that rate falls to 0. A positive stable frailty has no such limit where Λ₀ is 0 too, since its index is a power of Λ₀.
func (a *analysis) allowZeroRates(before, logRate []float64) error {
	deaths := 0
	for i := range logRate {
		if !math.IsInf(logRate[i], -1) {
			continue
		}
		if a.job.Spec.Frailty == "stable" && a.cumulativeAtExit(before, i) == 0 {
			return a.ExitColumn().Refuse(int(a.Rows[i]), "zero-rate", `the life table's rates are 0 up to this death, at age %s, which `+
				`a positive stable frailty cannot fit. Set "frailty" to "gamma", or use a table with wider age groups.`, say.Value(a.Exit[i], 3))
		}
		logRate[i] = 0
		deaths++
	}
	if deaths > 0 {
		a.Warn("zero-rate", "The life table's rate is 0 at %s. The SMR and the regression count every death, and the log-likelihood "+
			"leaves out the logarithm of such a rate. The cumulative relative mortality skips the ages at which all rates are 0. "+
			"If there are many such deaths, check the table, or use one with wider age groups.", say.Plural(deaths, "death", "deaths"))
	}
	return nil
}

// cumulativeAtExit gives the Λ₀ that a person's frailty has met by the end of a row.
func (a *analysis) cumulativeAtExit(before []float64, row int) float64 {
	total := a.during[row]
	for !a.First(row) {
		row--
		total += a.during[row]
	}
	return total + before[row]
}

// setPeople sets the data of the likelihood, in which a row's time is the Λ₀ that it adds, and the first covariate is the intercept.
func (a *analysis) setPeople(before, logRate []float64) {
	p := &levy.People{Event: a.Event, Continues: a.Continues, Proband: a.Proband, LogRate: logRate, Keys: a.keys}
	p.Exit = levy.Times(a.Len(), func(i int) float64 { return before[i] + a.during[i] })
	if slices.Max(before) > 0 {
		p.Reached = levy.Times(a.Len(), func(i int) float64 { return before[i] })
	}
	if a.Continues != nil {
		p.Person = a.Persons().Start
	}
	if a.families != nil {
		p.Start = [][]int32{a.families.Start}
	}
	p.X = make([]float64, 0, a.Len()*(a.Design.Width()+1))
	for i := range a.Len() {
		p.X = append(append(p.X, 1), a.Design.Row(i)...)
	}
	a.people = p
}

func (r *reference) warnOfUnits(smr float64) {
	_, last := r.Span()
	switch {
	case last > frame.OldestAge && r.Birth != nil: // the cohort has said so
	case last > frame.OldestAge:
		r.Warn("units", "The exits run to %s, which is no age in years. The life table's rates are per year of age, "+
			"so follow-up in days or months gives wrong figures. "+
			"Give its unit in \"units\", or if it is a calendar year, a \"birth\".", say.Value(last, 3))
	case smr > 30 || (smr > 0 && smr < 1./30):
		r.Warn("units", "An SMR of %s is so far from 1 that a unit may be wrong. The times must be ages in years, "+
			"not time since entry, and the life table's rates per person and year.", say.Number(smr))
	case r.job.Role("entry") == nil && r.job.Role("duration") != nil:
		r.Warn("units", `With a "duration" and no "entry", everyone is followed from birth. `+
			`If they entered later, give the column of their age at entry.`)
	}
}

// warnOfCauses says that the rates must be those of the event, since the fit cannot tell.
func (r *reference) warnOfCauses() {
	if r.Competing == nil {
		return
	}
	advice := say.Text("Check that the life table lists the rates of that cause alone.")
	if r.table.Input.BuiltIn {
		advice = say.Text("The built-in life table is of death from all causes, " +
			"so unless that is the event, give a table of the cause's own rates.")
	}
	r.Warn("one-cause", `With "competing_values" the event is one cause, and it is compared with the life table's rates. `+
		"%s Against the rates of all causes, the SMR of one cause is too low.", advice)
}
