package describe

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// twinKind is the pairs of one zygosity. Its group holds their rows, and those of twins without a partner.
type twinKind struct {
	*group
	// whole counts only the twins of whole pairs.
	whole       result.Basis
	pairs       *nonparametric.Pairs
	concordance *nonparametric.Concordance
}

// readPairs finds the pairs of each zygosity.
// Without that role, clusters that are plainly pairs are one kind, and others are no fault.
func (c *cohort) readPairs() error {
	named := c.job.Role("zygosity") != nil
	if !named && (c.job.Role("cluster") == nil || c.grouped() || c.People > 2*c.all.clusters) {
		return nil
	}
	twins, err := pairs.Of(c.job, c.Frame)
	if err == nil {
		err = twins.CheckComplete(c.job)
	}
	if err == nil {
		err = c.checkPairWeights()
	}
	switch {
	case err == nil:
		c.divideByZygosity(twins)
	case named:
		return err
	}
	return nil
}

func (c *cohort) checkPairWeights() error {
	for i := 1; i < len(c.Weight); i++ {
		if c.cluster[i] == c.cluster[i-1] && c.Weight[i] != c.Weight[i-1] {
			return c.job.Role("weight").Refuse(int(c.Rows[i]), "varies-in-group", `the pair %q has the weights %s and %s. `+
				`Concordance weights whole pairs, so give both twins the pair's weight, or remove the role "zygosity".`,
				say.ID(c.job.Role("cluster").Text(int(c.Rows[i]))), say.Value(c.Weight[i-1], 0), say.Value(c.Weight[i], 0))
		}
	}
	return nil
}

func (c *cohort) divideByZygosity(twins *pairs.Cohort) {
	persons := c.Persons()
	for z, zygosity := range twins.Zygosities {
		var rows []int32
		for _, pair := range twins.Pairs {
			if pair.Zygosity != z {
				continue
			}
			for _, person := range pair.People {
				rows = append(rows, persons.Rows(int(person))...)
			}
		}
		label := zygosity.String()
		if zygosity == table.UnknownZygosity {
			label = ""
		}
		kind := &twinKind{group: c.newGroup(label, label, rows), pairs: nonparametric.NewPairs(c.Frame, twins.Twos(z))}
		kind.whole.Group = result.Group{Name: label, People: 2 * kind.pairs.Complete, Events: kind.pairs.Events}
		c.kinds = append(c.kinds, kind)
		c.staggered, c.censoredApart = c.staggered || kind.pairs.Staggered, c.censoredApart || kind.pairs.CensoredApart()
	}
	for _, kind := range c.kinds { // one estimator for both, so that they compare
		if c.byState() {
			kind.concordance = kind.pairs.ByState()
		} else {
			kind.concordance = kind.pairs.Pooled()
		}
	}
}

// byState says that pairs with one affected twin need a risk set of their own.
func (c *cohort) byState() bool { return c.staggered || c.censoredApart }

// likeness holds the figures of one zygosity at one time.
type likeness struct{ incidence, concordance, casewise, ratio step }

func (c *cohort) likenessAt(kind *twinKind, time float64) likeness {
	if !kind.concordance.Covers(time) {
		return likeness{unknownAt(time), unknownAt(time), unknownAt(time), unknownAt(time)}
	}
	a := kind.concordance.At(time)
	if kind.pairs.Complete < 2 {
		a.Concordance.SE, a.Casewise.SE, a.RecurrenceRatio.SE = math.NaN(), math.NaN(), math.NaN()
	}
	a.Incidence.SE = math.NaN() // it is shown with no interval
	return likeness{
		incidence: c.chance(time, a.Incidence), concordance: c.chance(time, a.Concordance),
		casewise: c.chance(time, a.Casewise), ratio: c.ratio(time, a.RecurrenceRatio),
	}
}

// ratio has its interval on the log scale. At 0 it has none.
func (c *cohort) ratio(time float64, v nonparametric.Value) step {
	s := unknownAt(time)
	s.estimate = v.Estimate
	if v.Estimate > 0 {
		factor := math.Exp(inference.Z(c.level) * v.SE / v.Estimate)
		s.se, s.lower, s.upper = v.SE, v.Estimate/factor, v.Estimate*factor
	}
	return s
}

// chance has its interval on the scale of the log odds. At 0 and 1 it has none.
func (c *cohort) chance(time float64, v nonparametric.Value) step {
	p := v.Estimate
	if p == 0 || p > 1-1e-12 {
		s := unknownAt(time)
		s.estimate = min(p, 1)
		return s
	}
	odds := c.ratio(time, nonparametric.Value{Estimate: p / (1 - p), SE: v.SE / ((1 - p) * (1 - p))})
	return step{time, p, v.SE, 1 / (1 + 1/odds.lower), 1 / (1 + 1/odds.upper)}
}

func (c *cohort) addConcordance(r *report.Findings) error {
	if c.kinds == nil {
		return nil
	}
	r.Tables = append(r.Tables, c.concordanceTable())
	r.Curves = append(r.Curves, c.concordancePlot())
	time, said := c.chosenTime(), len(r.Summary)
	for _, kind := range c.kinds {
		l, by := c.likenessAt(kind, time), " by "+words.Exact(time)
		casewise := kind.figure("casewise", "Casewise concordance"+by, l.casewise.on(kind.whole))
		r.Derived = append(r.Derived, kind.figure("concordance", "Chance that both have the event"+by, l.concordance.on(kind.whole)),
			casewise, kind.figure("recurrence_ratio", "Recurrence ratio"+by, l.ratio.on(kind.whole)))
		if !casewise.Estimate.Valid {
			continue
		}
		one, other := say.Text("a member of a pair"), say.Text("the other")
		if !kind.everyone() {
			one, other = say.Text("a%s %s twin", when(kind.label == "MZ", "n"), say.Group(kind.label)), say.Text("the co-twin")
		}
		r.Say("By %s, %s has had the event with a chance of %s if %s has, and of %s overall.",
			c.moment(time), one, c.percent(casewise), other, c.percent(l.incidence.on(kind.basis)))
	}
	if last := len(r.Summary) - 1; last >= said {
		r.Summary[last] = c.withCaveats(r.Summary[last])
	}
	return nil
}

func (c *cohort) concordanceTable() result.Table {
	t := result.Table{
		Name: "concordance", Title: "Concordance of pairs",
		Columns: []string{"zygosity", "time", "incidence", "concordance", "concordance_lower", "concordance_upper",
			"casewise", "casewise_lower", "casewise_upper", "recurrence_ratio", "recurrence_ratio_lower", "recurrence_ratio_upper"},
		NoteParts: c.withCaveats(say.Text("By each time, the incidence F is the chance that a given twin has had the event, and the "+
			"concordance C that both have. Casewise is C/F, the chance given that the co-twin has. The recurrence ratio is C/F², "+
			"which is 1 for independent twins. Intervals are %s ones.", say.Level(c.level))),
	}
	for _, kind := range c.kinds {
		for _, time := range c.times() {
			l := c.likenessAt(kind, time)
			incidence := l.incidence.on(kind.basis)
			cells := []any{say.Group(kind.label), report.Setting(time), report.On{Basis: incidence.Basis, Cell: incidence.Estimate}}
			for _, s := range []step{l.concordance, l.casewise, l.ratio} {
				cells = append(cells, s.estimate, s.lower, s.upper)
			}
			report.AddRow(&t, l.concordance.on(kind.whole).Basis, cells...)
		}
	}
	return t
}

func (c *cohort) concordancePlot() result.Curve {
	plot := result.Curve{
		Name: "concordance", Title: "Casewise concordance", XLabel: c.TimeLabel(), YLabel: "Chance of having had the event",
		NoteParts: c.withCaveats(say.Text("The chance that a twin has had the event by each time, given that the co-twin has by then, "+
			"with pointwise %s intervals. For independent twins it would follow the line of any twin.", say.Level(c.level))),
	}
	for _, kind := range c.kinds {
		var steps []step
		covered := slices.DeleteFunc(kind.concordance.One.Steps(), func(t float64) bool { return !kind.concordance.Covers(t) })
		casewise := func(t float64) float64 { return kind.concordance.Both.Estimate(t) / kind.concordance.One.Estimate(t) }
		for _, time := range c.thin(covered, casewise) {
			steps = append(steps, c.likenessAt(kind, time).casewise)
		}
		if steps != nil {
			plot.Series = append(plot.Series, series(kind.name, kind.whole, steps, max(kind.pairs.To, steps[len(steps)-1].time)))
		}
	}
	incidence := c.incidenceOf(c.all)
	times := slices.Concat([]float64{c.all.from}, c.thin(incidence.Steps(), incidence.Estimate), []float64{c.all.to})
	anyone := report.Line("Any twin", times, incidence.Estimate)
	anyone.Step, anyone.Reference, anyone.Basis = true, true, c.all.basis
	plot.Series = append(plot.Series, anyone)
	return plot
}

// withCaveats adds whom the figures of concordance are for.
func (c *cohort) withCaveats(text say.Message) say.Message {
	return say.Sentences(text, when(c.Competing == nil, "These chances hold only if no other cause acts."),
		when(c.Delayed, "They are for a pair who are both at risk at the first entry."),
		when(c.grouped(), "The groups are taken together."))
}

func (c *cohort) warnOfPairs(r *report.Findings) {
	for _, kind := range c.kinds {
		pairsOf := say.Text("%spairs", when(!kind.everyone(), "%s ", say.Group(kind.label)))
		switch {
		case kind.pairs.Complete == 0:
			r.Warn("no-pairs", "There are no whole %s, so they have no concordance.", pairsOf)
		case kind.pairs.Concordant < fewEvents:
			r.Warn("few-concordant", "Both twins have the event in only %s of the %s. Their concordance is rough, "+
				"its intervals may be too narrow, and an estimate of 0 has none.", say.Count(kind.pairs.Concordant), pairsOf)
		}
	}
	const assumption = "So the concordance is approximate: it takes a twin's hazards to depend on whether " +
		`the co-twin has had the event, and not on when. The model "twins" assumes more: a gamma frailty, and a form for the hazard.`
	switch {
	case c.staggered:
		r.Warn("pairs-enter-late", "Some pairs enter, or come back from a gap, after others have had an event. "+assumption)
	case c.censoredApart:
		r.Warn("censored-apart", "The twins of a pair are often censored at different times. "+assumption)
	}
}
