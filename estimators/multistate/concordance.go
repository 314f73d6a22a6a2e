package multistate

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report/twinreport"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// concordance draws the casewise concordance of illness. It has no band, which would take a double sum for each parameter.
func (s *scene) concordance(d *data) result.Curve {
	chances := func(x []float64, pair int, ages []float64) (both, one []float64) {
		first, second := d.Covariates(pair)
		return chancesOfIllness(s.law(x, d.Pairs[pair].Zygosity), [2][]float64{first, second}, ages)
	}
	c := d.ConcordanceCurve(d.untilIllness(), &inference.Estimates{X: s.X}, chances)
	c.Title = "A twin's chance of illness, given that the co-twin has fallen ill"
	say.Add(&c.NoteParts, " The event is illness, and death may come first.")
	switch {
	case d.currentStatus:
		say.Add(&c.NoteParts, " A current status gives no curve without a model.")
	case d.missed:
		say.Add(&c.NoteParts, " The steps take everyone with no diagnosis as well at entry, so they are only a guide.")
	}
	return c
}

// chancesOfIllness is [pairs.Chances] for illness before death. It sums the chance of an onset within each span
// of the ages and of life to its middle, for one twin or for both.
func chancesOfIllness(law *gammasum.Law, covariates [2][]float64, ages []float64) (both, one []float64) {
	// fates[twin][k] is illness and life for an onset in the k-th span, and at 0 for being alive and well at the start.
	var fates [2][][2]gammasum.Fate
	for twin, own := range covariates {
		fates[twin] = append(fates[twin], [2]gammasum.Fate{pairs.Alive(ages[0], own), pairs.Alive(ages[0], own)})
		for k, end := range ages[1:] {
			onset := gammasum.Fate{Kind: gammasum.Between, From: margin.At(ages[k]), To: margin.At(end), Covariates: own}
			fates[twin] = append(fates[twin], [2]gammasum.Fate{onset, pairs.Alive((ages[k]+end)/2, own)})
		}
	}
	log := func(i, j int) float64 {
		return law.Log(fates[0][i][illness], fates[1][j][illness], fates[0][i][death], fates[1][j][death])
	}
	start := log(0, 0)
	chance := func(i, j int) float64 { return math.Exp(log(i, j) - start) }
	both, one = make([]float64, len(ages)), make([]float64, len(ages))
	for k := 1; k < len(ages); k++ {
		one[k] = one[k-1] + (chance(k, 0)+chance(0, k))/2
		both[k] = both[k-1] + chance(k, k)
		for earlier := 1; earlier < k; earlier++ {
			both[k] += chance(k, earlier) + chance(earlier, k)
		}
	}
	return both, one
}

// untilIllness gives the follow-up in which illness is the event, and death before it another cause.
// A pair with an onset before entry, and everyone under a current status, has no time at risk.
func (d *data) untilIllness() *frame.Frame {
	f := &frame.Frame{Selection: d.Intervals.Selection, People: d.Len()}
	persons := d.Intervals.Persons()
	for person := range d.Len() {
		unseen := d.currentStatus
		for _, twin := range d.Pairs[d.PairOf[person]].People {
			unseen = unseen || (d.onsets.Event[twin] && d.onsets.Exit[twin] <= d.Entry[twin])
		}
		for k, i := range persons.Rows(person) {
			entry, exit, ill, dead := d.Intervals.Entry[i], d.Intervals.Exit[i], false, d.Intervals.Event[i]
			switch onset := d.onsets.Exit[person]; {
			case unseen:
				exit, dead = entry, false
			case d.onsets.Event[person] && onset <= exit+1e-9:
				exit, ill, dead = onset, true, false
			}
			f.Entry, f.Exit, f.Event = append(f.Entry, entry), append(f.Exit, exit), append(f.Event, ill)
			f.Competing, f.Continues = append(f.Competing, dead), append(f.Continues, k > 0)
			f.Weight = append(f.Weight, d.WeightOf(person))
			if unseen || ill {
				break
			}
		}
	}
	return f
}

// crossRatios draws each transition's cross-ratio. That of illness is among pairs who are both alive.
func (s *scene) crossRatios() result.Curve {
	c := pairs.CrossRatioCurve(s.axis)
	c.LogY = true
	say.Add(&c.NoteParts, " For illness, both twins are alive at that age.%s", s.note)
	for t, name := range [...]string{"Illness", "Death"} {
		for k, z := range s.zygosities {
			c.Series = append(c.Series, twinreport.ByAge(s.For(s.data.basis(t, k)), name+", "+pairs.Kind(z), s.from, s.to, inference.AtLeastOne,
				func(x []float64) func(age float64) float64 { return s.crossRatio(s.law(x, k), t) }))
		}
	}
	return c
}

func (s *scene) crossRatio(law *gammasum.Law, t int) func(age float64) float64 {
	return func(age float64) float64 {
		alive := pairs.Alive(age, s.covariates)
		return pairs.CrossRatio(func(fates ...gammasum.Fate) float64 {
			if t == illness {
				return law.Log(fates[0], fates[1], alive, alive)
			}
			return law.Log(gammasum.Fate{}, gammasum.Fate{}, fates[0], fates[1])
		}, s.covariates, age)
	}
}
