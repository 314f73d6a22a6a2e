package twins

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/twinreport"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// scene is what the curves of a fit and of the explorer are drawn for.
type scene struct {
	*layout
	*inference.Estimates
	// data is nil for the explorer.
	data       *data
	covariates []float64
	from, to   float64
	// died and lived are the ages of the two co-twins.
	died, lived float64
	// median is the age by which half of the events have come.
	median float64
	axis   string
	note   say.Message
	// competing is nil where no other cause acts.
	competing *pairs.CompetingSurvival
}

// scene is that of the typical twin.
func (a *analysis) scene(f *fitted) *scene {
	d := a.data
	s := &scene{layout: f.layout, Estimates: &f.Estimates, data: d, axis: d.TimeLabel()}
	s.covariates, s.note = d.Design.TypicalRow()
	s.from, s.to = d.Span()
	ages := d.EventAges(d.FollowUp, 0.15, 0.5, 0.9)
	s.died, s.median, s.lived = ages[0], ages[1], ages[2]
	if f.margin == margin.KaplanMeier { // a band would leave out the curve's own error
		s.Estimates = &inference.Estimates{X: f.X}
	}
	return s
}

// basis is the twins of one of the distinct zygosities and of one group. −1 stands for all.
func (s *scene) basis(zygosity, group int) result.Basis {
	if s.data == nil {
		return result.Basis{}
	}
	if s.dependence != correlated {
		zygosity = -1
	}
	return s.data.basis(zygosity, group)
}

func (s *scene) curves(d *data) []result.Curve {
	curves := []result.Curve{d.SurvivalCurve(s.laws(s.X, d)), s.hazards()}
	if s.dependence == none {
		return curves
	}
	s.competing = d.CompetingSurvival()
	coTwins := s.coTwins()
	say.Add(&coTwins.NoteParts, "%s", s.causes())
	curves = append(curves, coTwins, s.concordance(d), s.crossRatios())
	if s.dependence == correlated {
		curves = append(curves, s.amongSurvivors())
	}
	return slices.DeleteFunc(curves, func(c result.Curve) bool { return len(c.Series) == 0 })
}

// causes says how a fitted risk treats the other causes.
func (s *scene) causes() say.Message {
	if s.competing == nil {
		return say.Text(" It holds only if no other cause acts.")
	}
	return say.Text(" The other causes strike at the rates of the whole cohort, independently of the frailty and of the co-twin. " +
		`Where they do not, use the model "multistate".`)
}

// whose ends the note of a curve that is drawn for one kind of pair.
func (s *scene) whose() say.Message {
	if len(s.groups) > 1 {
		return say.Text("%s Both twins are of the group %s.", s.note, say.Group(s.groups[0]))
	}
	return s.note
}

// hazards draws the mean hazard over short spans, which a Kaplan-Meier margin has too.
func (s *scene) hazards() result.Curve {
	spans := 60
	if s.margin == margin.KaplanMeier {
		spans = 20
	}
	ends, width := report.Grid(s.from, s.to, spans+1), (s.to-s.from)/float64(spans)
	middles := report.Grid(s.from+width/2, s.to-width/2, spans)
	c := result.Curve{
		Name: "hazard", Title: "A person's hazard, and the population's", XLabel: s.axis, YLabel: "Hazard", LogY: true,
		NoteParts: say.Text("The frail have the event first, "+
			"so the population's hazard falls behind that of someone whose frailty stays 1.%s", s.note),
	}
	for g, m := range s.margins {
		e := s.For(s.basis(-1, g))
		for which, name := range []string{"Underlying, at frailty 1", "Observed in the population"} {
			cumulative := func(x []float64, t float64) float64 {
				underlying, observed := m.Hazards(x, s.covariates, t)
				return [...]float64{underlying, observed}[which]
			}
			series := e.Band(name+note(s.groups[g]), middles, inference.Logarithm, func(x []float64) []float64 {
				rates := make([]float64, spans)
				for k := range rates {
					if rates[k] = (cumulative(x, ends[k+1]) - cumulative(x, ends[k])) / width; rates[k] <= 0 {
						rates[k] = math.NaN()
					}
				}
				return rates
			})
			c.Series = append(c.Series, series)
		}
	}
	return c
}

// survival gives the chance of living from one age to each of the others, given the co-twin's fate.
func survival(law *gammasum.Law, covariates []float64, coTwin gammasum.Fate, from float64, ages []float64) []float64 {
	known, shares := law.Log(pairs.Alive(from, covariates), coTwin), make([]float64, len(ages))
	for k, age := range ages {
		shares[k] = math.Exp(law.Log(pairs.Alive(age, covariates), coTwin) - known)
	}
	return shares
}

func (s *scene) coTwins() result.Curve {
	ages := report.Grid(s.from, s.to, 61)
	c := result.Curve{
		Name: "co-twin", Title: "A twin's survival, given the co-twin's fate", XLabel: s.axis, YLabel: "Share surviving",
		NoteParts: say.Text("A co-twin's early death is a sign of high frailty, and a long life of low frailty.%s", s.whose()),
	}
	struck, free := " died at ", " alive at "
	if s.competing != nil {
		c.Title, c.YLabel = "A twin's risk, given the co-twin's fate", "Cumulative incidence"
		c.NoteParts = say.Text("A co-twin's early event is a sign of high frailty, and many years without it of low frailty.%s", s.whose())
		struck, free = " had the event at ", " free of it at "
	}
	line := func(name string, zygosity int, coTwin gammasum.Fate) {
		shares := survival(s.law(s.X, kind{zygosity: max(0, zygosity)}), s.covariates, coTwin, s.from, ages)
		if s.competing != nil {
			shares = s.competing.Incidence(ages, shares)
		}
		c.Series = append(c.Series, result.Series{
			Name: name, X: ages, Y: report.Figures(shares), Reference: zygosity < 0, Basis: s.basis(zygosity, 0),
		})
	}
	for k, z := range s.distinct() {
		line(pairs.CoTwin(z)+struck+words.Exact(s.died), k, gammasum.Seen(margin.At(s.died), true, s.covariates))
		line(pairs.CoTwin(z)+free+words.Exact(s.lived), k, pairs.Alive(s.lived, s.covariates))
	}
	line("Nothing known", -1, gammasum.Fate{})
	return c
}

func (s *scene) concordance(d *data) result.Curve {
	var law *gammasum.Law // the last one, which most calls share
	var at []float64
	var of kind
	c := d.ConcordanceCurve(d.Intervals, s.Estimates, func(x []float64, pair int, ages []float64) (both, one []float64) {
		k := d.kind(pair)
		k.people = 0 // two of a set
		if k != of || !slices.Equal(x, at) {
			at, of = slices.Clone(x), k
			law = s.law(at, k)
		}
		first, second := d.Covariates(pair)
		return s.competing.Chances(law, first, second, ages)
	})
	say.Add(&c.NoteParts, "%s", s.causes())
	return c
}

// byZygosity draws a figure of each zygosity's pairs in the first group.
func (s *scene) byZygosity(link inference.Link, figure func(x []float64, zygosity int) func(age float64) float64) (series []result.Series) {
	for k, z := range s.distinct() {
		series = append(series, twinreport.ByAge(s.For(s.basis(k, 0)), pairs.Kind(z), s.from, s.to, link,
			func(x []float64) func(age float64) float64 { return figure(x, k) }))
	}
	return series
}

func (s *scene) crossRatio(x []float64, zygosity int) func(age float64) float64 {
	law := s.law(x, kind{zygosity: zygosity})
	return func(age float64) float64 { return pairs.CrossRatio(law.Log, s.covariates, age) }
}

func (s *scene) crossRatios() result.Curve {
	c := pairs.CrossRatioCurve(s.axis)
	say.Add(&c.NoteParts, "%s", s.whose())
	c.Series = s.byZygosity(inference.AtLeastOne, s.crossRatio)
	return c
}

// amongSurvivors draws Yashin's ρ(x). Where both twins reach x, the variance of the common part
// has shrunk by (1 + 2σ²H)², and that of each twin's own by (1 + σ²H)².
func (s *scene) amongSurvivors() result.Curve {
	m := s.margins[0]
	c := result.Curve{
		Name: "survivor-correlation", Title: "The correlation of frailty among survivors",
		XLabel: s.axis, YLabel: "Correlation of frailty",
		NoteParts: say.Text("It is for pairs in which both twins are still free of the event. Their common frailty is selected twice over, "+
			"so it falls with age.%s", s.whose()),
		Series: s.byZygosity(inference.Logit, func(x []float64, zygosity int) func(age float64) float64 {
			rho := s.correlations[zygosity].At(x)
			var p margin.Point
			return func(age float64) float64 {
				m.Evaluate(x, s.covariates, margin.At(age), false, &p)
				ratio := 2 - 1/(1+x[m.Variance]*p.Cumulative)
				return rho / (rho + (1-rho)*ratio*ratio)
			}
		}),
	}
	for k, series := range c.Series {
		for i := range series.Upper {
			series.Upper[i].Value = min(series.Upper[i].Value, genetic.Ceiling(s.correlations[k]))
		}
	}
	return c
}
