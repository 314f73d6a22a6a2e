package levy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Drawing is a fit with its data, for its curves.
type Drawing struct {
	*inference.Estimates
	Model  *Model
	Frame  *frame.Frame
	People *People
	// Weight gives the number of people that a row stands for.
	Weight func(row int) float64
	// Origin is where the baseline starts. Clock gives the model's clock at x.
	Origin float64
	Clock  func(x []float64) Clock
	// Centre, if set, holds the covariates that the baseline is for.
	Centre []float64
}

func (d *Drawing) centred(x []float64) []float64 {
	if d.Centre == nil {
		return x
	}
	return floats.SubTo(make([]float64, len(x)), x, d.Centre)
}

func (d *Drawing) times() []float64 {
	from, to := d.Frame.Span()
	return Grid(max(from, d.Origin), to)
}

// RelativesWeight is Weight for each copy of a family in which the row is not the proband's.
func (d *Drawing) RelativesWeight(row int) float64 {
	copies := max(1, or(d.People.Copies, row))
	if or(d.Frame.Proband, row) {
		copies--
	}
	return float64(copies) * d.Weight(row)
}

// SurvivalCurve draws the fit, by that name, over Kaplan-Meier. frailtyOne, if
// set, holds the parameters at which there is no frailty, and adds their curve.
func (d *Drawing) SurvivalCurve(name string, frailtyOne []float64) result.Curve {
	f, times, onset := d.Frame, d.times(), d.Frame.Onset()
	population := d.People.Population(d.X[:f.Design.Width()], d.RelativesWeight)
	for i := range population.People {
		population.People[i].X = d.centred(population.People[i].X)
	}
	unselected := func(x []float64) []float64 {
		return population.Survival(d.Model.Distribution(x), onset, times, d.Clock(x))
	}
	var free result.Series
	if f.BetweenVisits() > 0 {
		free = nonparametric.Turnbull(f, times, d.untilFirstEvent())
	} else {
		free = nonparametric.Series(f, d.RelativesWeight)
	}
	c := result.Curve{
		Name: "survival", Title: "Survival", XLabel: f.TimeLabel(), YLabel: "Share without the event", Shows: result.NetRisk,
		NoteParts: say.Text("The fitted curve averages over the cohort's covariates, and should follow %s.", say.Name(free.Name)),
	}
	fitted, basis := unselected, population.Basis
	if f.Delayed || f.Proband != nil || f.Continues != nil {
		atRisk := d.atRisk(times, d.untilFirstEvent())
		fitted, basis, name = atRisk.survival, atRisk.basis, "Fitted, for those at risk"
		c.NoteParts = say.Text("The fitted curve is for the people at risk at each time, with their covariates and "+
			"given how their clusters came to be seen. It should follow %s.", say.Name(free.Name))
	}
	if basis.Sampled {
		say.Add(&c.NoteParts, " The fitted curve is the mean over a sample of %s.", say.Plural(basis.People, "person", "people"))
	}
	c.Series = append(c.Series, d.For(basis).Band(name, times, inference.Survival, fitted))
	if frailtyOne != nil {
		conditional := report.Figures(fitted(frailtyOne))
		c.Series = append(c.Series, result.Series{Name: "Conditional (frailty 1)", X: times, Y: conditional, Basis: basis})
		say.Add(&c.NoteParts, " The conditional one is for the same people with a frailty of 1.")
	}
	c.Series = append(c.Series, free)
	if f.Proband != nil {
		band := d.For(population.Basis).Band("Population, not found through a proband", times, inference.Survival, unselected)
		c.Series = append(c.Series, band)
		if d.People.Copies != nil {
			say.Add(&c.NoteParts, " A person counts once for each proband among their relatives. "+
				"That risk is not the population's, which has a curve of its own.")
		} else {
			say.Add(&c.NoteParts, " The probands are left out. Their relatives' risk is not the population's, which has a curve of its own.")
		}
		if population.Basis.Sampled {
			say.Add(&c.NoteParts, " That is the mean over a sample of %s.", say.Plural(population.Basis.People, "person", "people"))
		}
	}
	if f.Repeated {
		say.Add(&c.NoteParts, " The curves are for a person's first event.")
	}
	return c
}

func (d *Drawing) untilFirstEvent() func(row int) float64 {
	counts := d.Frame.UntilFirstEvent()
	return func(row int) float64 {
		if counts != nil && !counts[row] {
			return 0
		}
		return d.RelativesWeight(row)
	}
}

// RelativeHazardCurve draws a person's hazard if a relative had the event at some time, over their hazard if
// the relative was free of it then (Moger and Aalen, section 7). The two differ only in the relative's Level.
func (d *Drawing) RelativeHazardCurve(relative Person, whom say.Message) result.Curve {
	relative.Since, relative.X = d.Frame.Onset(), d.centred(relative.X)
	person, times := relative, d.times()[1:]
	person.Level = 0
	c := result.Curve{
		Name: "relative_hazard", Title: "What a relative's event does to one's hazard", XLabel: d.Frame.TimeLabel(),
		YLabel: "Relative hazard",
		NoteParts: say.Text("The hazard if a relative had the event at some time, over the hazard if they were free of it then. "+
			"A gamma frailty makes it 1 + the variance at all times.%s", whom),
	}
	for _, when := range quartiles(RelativesEvents(d.Frame).EventTimes(), times[0]) {
		ratios := func(x []float64) []float64 {
			joint, clock := d.Model.Distribution(x), d.Clock(x)
			free, affected := clock.At(relative, when), clock.At(relative, when)
			affected.Event = true
			values := make([]float64, len(times))
			for k, t := range times {
				values[k] = joint.Hazard(clock.At(person, t), affected) / joint.Hazard(clock.At(person, t), free)
			}
			return values
		}
		c.Series = append(c.Series, d.Band("Relative's event at "+words.Exact(when), times, inference.AtLeastOne, ratios))
	}
	return c
}

// quartiles gives the first and third of sorted times, in three digits, and no lower than least.
func quartiles(times []float64, least float64) (rounded []float64) {
	for _, t := range []float64{times[len(times)/4], times[3*len(times)/4]} {
		t = max(t, least)
		scale := math.Pow(10, 2-math.Floor(math.Log10(t)))
		if scale < 1 {
			scale = 1
		}
		rounded = append(rounded, math.Ceil(t*scale)/scale)
	}
	return slices.Compact(rounded)
}

// SayCauseSpecific says what a fit's figures mean where there are other causes.
func SayCauseSpecific(r *report.Findings, f *frame.Frame) {
	if f.Competing != nil {
		r.Say("The frailty and the ratios are those of the event's cause-specific hazard. " +
			"Kendall's τ describes the times that would be seen if no other cause acted.")
	}
}
