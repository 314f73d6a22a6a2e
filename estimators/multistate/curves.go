package multistate

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// person is someone whose co-twin has those fates of illness and of death.
type person struct {
	law        *gammasum.Law
	covariates []float64
	coTwin     [2]gammasum.Fate
}

// log gives the log-probability of a fate of illness together with life to an age, and of the co-twin's fates.
func (p *person) log(ill gammasum.Fate, alive float64) float64 {
	return p.law.Log(ill, p.coTwin[illness], pairs.Alive(alive, p.covariates), p.coTwin[death])
}

func (p *person) healthy(age float64) gammasum.Fate { return pairs.Alive(age, p.covariates) }

// illnessRisk gives the chance of falling ill, while alive, by each age, for someone who is alive and well at from.
// It sums the chance of an onset within each short span, and of life to its middle.
func (p *person) illnessRisk(from float64, ages []float64) []float64 {
	known, risks := p.log(p.healthy(from), from), make([]float64, len(ages))
	width, total := (ages[len(ages)-1]-from)/200, 0.0
	for k, age := range ages {
		if age > from {
			ends := report.Grid(from, age, 1+int(math.Ceil((age-from)/width)))
			for i, end := range ends[1:] {
				onset := gammasum.Fate{Kind: gammasum.Between, From: margin.At(ends[i]), To: margin.At(end), Covariates: p.covariates}
				total += math.Exp(p.log(onset, (ends[i]+end)/2) - known)
			}
		}
		risks[k], from = total, age
	}
	return risks
}

// deathRisk gives the chance of death by each age, for someone who is alive and well at from.
func (p *person) deathRisk(from float64, ages []float64) []float64 {
	known, risks := p.log(p.healthy(from), from), make([]float64, len(ages))
	for k, age := range ages {
		risks[k] = -math.Expm1(p.log(p.healthy(from), age) - known)
	}
	return risks
}

// scene is what the curves of a fit and of the explorer are drawn for.
type scene struct {
	*layout
	*inference.Estimates
	// data is nil for the explorer.
	data       *data
	covariates []float64
	from, to   float64
	// age is that at which the co-twin's state is known.
	age  float64
	axis string
	note say.Message
}

func (a *analysis) curves(f *fitted) []result.Curve {
	d := a.data
	s := scene{layout: f.layout, Estimates: &f.Estimates, data: d, axis: d.TimeLabel()}
	s.covariates, s.note = d.Design.TypicalRow()
	s.from, s.to = d.Span()
	s.age = d.EventAge(d.onsets, 0.5)
	return []result.Curve{
		s.states(), s.coTwins(), d.SurvivalCurve(func(pair int) *gammasum.Law { return f.deaths(f.X, d.Pairs[pair].Zygosity) }),
		s.concordance(d), s.crossRatios(),
	}
}

func (s *scene) states() result.Curve {
	ages := report.Grid(s.from, s.to, 61)
	c := result.Curve{
		Name: "states", Title: "The chance of each state", XLabel: s.axis, YLabel: "Probability",
		NoteParts: say.Text("Among those alive at %s.%s", say.Value(s.from, 3), s.note),
	}
	e, both := s.Estimates, s.data.jointBasis(-1)
	if s.variant[death].Margin == margin.KaplanMeier { // a band would leave out the curve's own error
		e = &inference.Estimates{X: s.X}
	}
	bases := []result.Basis{both, both, s.data.basis(death, -1)}
	for state, name := range []string{"Alive and healthy", "Alive and ill", "Dead"} {
		series := e.For(bases[state]).Band(name, ages, inference.Logit, func(x []float64) []float64 {
			p, shares := person{law: s.law(x, 0), covariates: s.covariates}, make([]float64, len(ages))
			start := p.log(gammasum.Fate{}, s.from)
			for k, age := range ages {
				alive, healthy := math.Exp(p.log(gammasum.Fate{}, age)-start), math.Exp(p.log(p.healthy(age), age)-start)
				shares[k] = [...]float64{healthy, max(0, alive-healthy), 1 - alive}[state]
			}
			return shares
		})
		c.Series = append(c.Series, series)
	}
	return c
}

func (s *scene) coTwins() result.Curve {
	ages := report.Grid(s.from, s.to, 61)
	c := result.Curve{
		Name: "co-twin", Title: "The risk of illness, given the co-twin's state", XLabel: s.axis, YLabel: "Cumulative risk of illness",
		NoteParts: say.Text("The chance of falling ill before death, for someone alive and well at %s.%s", say.Value(s.from, 3), s.note),
	}
	line := func(name string, zygosity int, coTwin [2]gammasum.Fate) {
		p := person{s.law(s.X, max(0, zygosity)), s.covariates, coTwin}
		c.Series = append(c.Series, result.Series{
			Name: name, X: ages, Y: report.Figures(p.illnessRisk(s.from, ages)), Reference: zygosity < 0, Basis: s.data.basis(illness, zygosity),
		})
	}
	alive, at := pairs.Alive(s.age, s.covariates), " at "+words.Exact(s.age)
	ill := gammasum.Fate{Kind: gammasum.Between, To: alive.To, Covariates: s.covariates}
	for k, z := range s.zygosities {
		line(pairs.CoTwin(z)+" alive and ill"+at, k, [2]gammasum.Fate{ill, alive})
		line(pairs.CoTwin(z)+" alive and healthy"+at, k, [2]gammasum.Fate{alive, alive})
	}
	line("Nothing known", -1, [2]gammasum.Fate{})
	return c
}
