package relative

import (
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
	"github.com/kinfrail/kinfrail/internal/say"
)

// expectation holds each row's reference cumulative hazard Λ₀.
type expectation struct {
	// before is Λ₀ from birth to the entry that a frailty is conditioned on, and during from entry to exit.
	before, during []float64
	// logRate is the log of the rate in force just before a death.
	logRate []float64
}

// expect follows everyone through the table, and tallies their person-years.
// Only a frailty needs the rates before entry.
func (r *reference) expect(ctx context.Context, tally *personYears, withFrailty bool) (*expectation, error) {
	n := r.Len()
	e := &expectation{before: make([]float64, n), during: make([]float64, n), logRate: make([]float64, n)}
	var total, outside, outsideBefore float64
	var earlier []lifetable.Segment
	err := r.walk(ctx, "Expected deaths", func(i int, spans []lifetable.Segment) {
		for _, s := range spans {
			e.during[i] += s.Rate * (s.To - s.From)
			total += r.WeightOf(i) * (s.To - s.From)
			if s.Outside {
				outside += r.WeightOf(i) * (s.To - s.From)
			}
			if r.dies(i) && s.From < r.exit(i)-instant {
				e.logRate[i] = s.Rate
			}
		}
		tally.add(i, spans)
		if r.dies(i) { // a proband's rate cancels
			e.logRate[i] = math.Log(e.logRate[i])
		}
		if withFrailty {
			earlier = r.path(i).Segments(earlier[:0], 0, r.Reached(i))
			for _, s := range earlier {
				e.before[i] += s.Rate * (s.To - s.From)
				if s.Outside {
					outsideBefore += r.WeightOf(i) * (s.To - s.From)
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	if i := slices.Index(e.logRate, math.Inf(-1)); i >= 0 {
		return nil, r.ExitColumn().Refuse(int(r.Rows[i]), "zero-rate", "the life table's rate at this death, at age %s, "+
			"is 0, so no multiple of it can explain the death. "+
			"Use a table with wider age groups or smoothed rates.", say.Number(r.Exit[i]))
	}
	if outside > 1e-6 {
		r.Warn("outside-table", "%s of the %s person-years (%s) are at ages or in years that the life table does not list. "+
			"The nearest rates stand in for them.", say.Number(outside), say.Number(total), say.Percent(outside/total))
	}
	if outsideBefore > 1e-6 {
		r.Warn("outside-table-before-entry", "A frailty model needs the reference rates from birth, and %s person-years "+
			"before entry are outside the life table. The nearest rates stand in for them.", say.Number(outsideBefore))
	}
	return e, nil
}

func (r *reference) warnOfUnits(smr float64) {
	_, last := r.Span()
	switch {
	case last > frame.OldestAge && r.Birth != nil: // the cohort has said so
	case last > frame.OldestAge:
		r.Warn("units", "The exits run to %s, which is no age in years. The life table's rates are per year of age, "+
			"so follow-up in days or months gives wrong figures. "+
			"Give its unit in \"units\", or if it is a calendar year, a \"birth\".", say.Number(last))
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
	advice := "Check that the life table lists the rates of that cause alone."
	if r.table.Input.BuiltIn {
		advice = "The built-in life table is of death from all causes, " +
			"so unless that is the event, give a table of the cause's own rates."
	}
	r.Warn("one-cause", `With "competing_values" the event is one cause, and it is compared with the life table's rates. `+
		"%s Against the rates of all causes, the SMR of one cause is too low.", advice)
}

// people gives the data of the likelihood, in which a row's time is the Λ₀ that it adds, and the first covariate is the intercept.
func (r *reference) people(e *expectation, start [][]int32) *levy.People {
	p := &levy.People{Event: r.Event, Continues: r.Continues, Proband: r.Proband, LogRate: e.logRate, Start: start}
	p.Exit = levy.Times(r.Len(), func(i int) float64 { return e.before[i] + e.during[i] })
	if slices.Max(e.before) > 0 {
		p.Reached = levy.Times(r.Len(), func(i int) float64 { return e.before[i] })
	}
	if r.Continues != nil {
		p.Person = r.Persons().Start
	}
	p.X = make([]float64, 0, r.Len()*(r.Design.Width()+1))
	for i := range r.Len() {
		p.X = append(append(p.X, 1), r.Design.Row(i)...)
	}
	return p
}
