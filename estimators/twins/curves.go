package twins

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// scene is what the curves of a fit and of the explorer are drawn for.
type scene struct {
	*layout
	*inference.Estimates
	covariates []float64
	from, to   float64
	// died and lived are the ages of the two co-twins.
	died, lived float64
	axis, note  string
}

func (a *analysis) curves(f *fitted) []result.Curve {
	d := a.data
	s := scene{layout: f.layout, Estimates: &f.Estimates, axis: d.TimeLabel()}
	s.covariates, s.note = d.Design.TypicalRow()
	s.from, s.to = d.Span()
	s.died, s.lived = pairs.Round(d.Exit, d.Event, 0.15), pairs.Round(d.Exit, d.Event, 0.9)
	curves := []result.Curve{d.SurvivalCurve(func(pair int) *gammasum.Law { return f.law(f.X, d.kind(pair)) }), s.hazards()}
	if f.dependence != none {
		curves = append(curves, s.coTwins())
	}
	return curves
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
		Note: "The frail die first, so the population's hazard falls behind that of someone whose frailty stays 1." + s.note,
	}
	for g, m := range s.margins {
		for which, name := range []string{"Underlying, at frailty 1", "Observed in the population"} {
			cumulative := func(x []float64, t float64) float64 {
				underlying, observed := m.Hazards(x, s.covariates, t)
				return [...]float64{underlying, observed}[which]
			}
			series := s.Band(name+note(s.groups[g]), middles, inference.Logarithm, func(x []float64) []float64 {
				rates := make([]float64, spans)
				for k := range rates {
					if rates[k] = (cumulative(x, ends[k+1]) - cumulative(x, ends[k])) / width; rates[k] <= 0 {
						rates[k] = math.NaN()
					}
				}
				return rates
			})
			if s.margin == margin.KaplanMeier { // the band would leave out the curve's own error
				series.Lower, series.Upper = nil, nil
			}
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
		Note: "A co-twin's early death is a sign of high frailty, and a long life of low frailty." + s.note,
	}
	if len(s.groups) > 1 {
		c.Note += " Both twins are of the group " + s.groups[0] + "."
	}
	line := func(name string, zygosity int, coTwin gammasum.Fate) {
		shares := survival(s.law(s.X, kind{zygosity: zygosity}), s.covariates, coTwin, s.from, ages)
		c.Series = append(c.Series, result.Series{
			Name: name, X: ages, Y: report.Figures(shares), Reference: coTwin.Kind == gammasum.Unknown,
		})
	}
	for k, z := range s.distinct() {
		line(pairs.CoTwin(z)+" died at "+words.Exact(s.died), k, gammasum.Seen(margin.At(s.died), true, s.covariates))
		line(pairs.CoTwin(z)+" alive at "+words.Exact(s.lived), k, pairs.Alive(s.lived, s.covariates))
	}
	line("Nothing known", 0, gammasum.Fate{})
	return c
}
