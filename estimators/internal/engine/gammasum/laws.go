package gammasum

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
)

// Linear is a correlation as a linear function of a likelihood's arguments.
type Linear struct {
	Constant float64
	Terms    []Term
}

// Term is a multiple of one argument.
type Term struct {
	Index int
	By    float64
}

// Argument gives the function that is one argument.
func Argument(index int) Linear { return Linear{Terms: []Term{{index, 1}}} }

// At gives the value at x.
func (l *Linear) At(x []float64) float64 {
	value := l.Constant
	for _, t := range l.Terms {
		value += t.By * x[t.Index]
	}
	return value
}

func (l *Linear) addScore(slope float64, score []float64) {
	for _, t := range l.Terms {
		score[t.Index] += t.By * slope
	}
}

// floored keeps the ratio of two standard deviations finite and smooth where
// one is 0. It changes a variance v by about 5e-11/v.
func floored(v float64) float64 { return math.Sqrt(v*v + 1e-10) }

// Deviations gives two standard deviations, scaled so that their squares sum
// to 1. Constraints on shapes that are written with them have unit size.
func Deviations(v1, v2 float64) (s1, s2 float64) {
	v1, v2 = floored(v1), floored(v2)
	return math.Sqrt(v1 / (v1 + v2)), math.Sqrt(v2 / (v1 + v2))
}

// ratio is the standard deviation of one frailty over that of another.
type ratio struct {
	value            float64
	above, below     int
	byAbove, byBelow float64 // the derivatives of its logarithm
}

func newRatio(x []float64, above, below int) ratio {
	if above == below {
		return ratio{value: 1, above: above, below: below}
	}
	s1, s2 := Deviations(x[above], x[below])
	slope := func(v float64) float64 { return 0.5 * v / (floored(v) * floored(v)) }
	return ratio{s1 / s2, above, below, slope(x[above]), -slope(x[below])}
}

func (r *ratio) addScore(byLog float64, score []float64) {
	score[r.above] += byLog * r.byAbove
	score[r.below] += byLog * r.byBelow
}

// Structure is a [Law] as plain data, for any value of the parameters.
type Structure struct {
	// First and Second are positions among some margins: those of two twins, or of illness and of death.
	First, Second int
	// Correlations has only Death unless WithIllness is set.
	Correlations Correlations
	WithIllness  bool
	// These are 0 but for a [Set].
	People, Identical int
	AmongIdentical    Linear
}

// Law gives the law at x.
func (s Structure) Law(x []float64, margins []*margin.Margin) *Law {
	first, second := margins[s.First], margins[s.Second]
	switch {
	case s.WithIllness:
		return IllnessDeath(x, first, second, s.Correlations)
	case s.People > 0:
		return Set(x, first, s.People, s.Identical, s.Correlations.Death, s.AmongIdentical)
	}
	return Pair(x, first, second, s.Correlations.Death)
}

func newLaw(x []float64, parts []part, margins ...*margin.Margin) *Law {
	l := &Law{x: x, slots: make([]slot, len(margins))}
	l.parts = parts
	for i, m := range margins {
		l.slots[i].margin, l.variance[i] = m, x[m.Variance]
	}
	l.prepare()
	return l
}

// Pair is Yashin's law of two times. Each frailty is a common part, of shape
// ρ/(σ₁σ₂), plus a part of its own.
func Pair(x []float64, first, second *margin.Margin, correlation Linear) *Law {
	rho, r := correlation.At(x), newRatio(x, first.Variance, second.Variance)
	w1, w2 := rho*r.value, rho/r.value
	parts := []part{
		{loads: 0b11, share: [slots]float64{w1, w2}},
		{loads: 0b01, share: [slots]float64{1 - w1}},
		{loads: 0b10, share: [slots]float64{1: 1 - w2}},
	}
	l := newLaw(x, parts, first, second)
	l.pair = &pair{w1, w2, r, correlation}
	l.chain = func(scale float64, score []float64) {
		l.pair.addScore(scale*(parts[0].byShare[0]-parts[1].byShare[0]), scale*(parts[0].byShare[1]-parts[2].byShare[1]), score)
	}
	return l
}

// MostInSet bounds the people of a [Set].
const MostInSet = slots

// Set is Yashin's law for triplets or quadruplets. All have one part in common, which gives any two the correlation
// all. The first few, if they are identical, have a second one, which raises theirs to amongIdentical.
func Set(x []float64, m *margin.Margin, people, identical int, all, amongIdentical Linear) *Law {
	rho, closer := all.At(x), amongIdentical.At(x)
	parts := make([]part, people+2)
	common, ofIdentical := &parts[people], &parts[people+1]
	common.loads, ofIdentical.loads = 1<<people-1, 1<<identical-1
	margins := make([]*margin.Margin, people)
	for i := range people {
		margins[i], parts[i].loads = m, 1<<i
		common.share[i], parts[i].share[i] = rho, 1-rho
		if i < identical {
			ofIdentical.share[i], parts[i].share[i] = closer-rho, 1-closer
		}
	}
	l := newLaw(x, parts, margins...)
	l.chain = func(scale float64, score []float64) {
		for i := range people {
			if i < identical {
				all.addScore(scale*(common.byShare[i]-ofIdentical.byShare[i]), score)
				amongIdentical.addScore(scale*(ofIdentical.byShare[i]-parts[i].byShare[i]), score)
			} else {
				all.addScore(scale*(common.byShare[i]-parts[i].byShare[i]), score)
			}
		}
	}
	return l
}

// Correlations are those between the four frailties of a pair.
type Correlations struct {
	// Person is ρ, between one person's illness and death. Illness and Death are
	// ρ₀ and ρ₁, between the twins. Cross is ρ*, between one's illness and the other's death.
	Person, Illness, Death, Cross Linear
}

// IllnessDeath is Giard's law of four times: each twin's illness, then each
// twin's death. A frailty has a part common to all four, one of the person,
// one of the transition, and one of its own.
func IllnessDeath(x []float64, illness, death *margin.Margin, c Correlations) *Law {
	r := newRatio(x, illness.Variance, death.Variance)
	inverse := 1 / r.value
	cross := c.Cross.At(x)
	person := c.Person.At(x) - cross
	a0, a1, b0, b1 := cross*r.value, person*r.value, cross*inverse, person*inverse
	a3, a10, b4, b11 := c.Illness.At(x)-a0, 1-c.Illness.At(x)-a1, c.Death.At(x)-b0, 1-c.Death.At(x)-b1
	p := &[...]part{
		{loads: 0b1111, share: [slots]float64{a0, a0, b0, b0}},
		{loads: 0b0101, share: [slots]float64{0: a1, 2: b1}},
		{loads: 0b1010, share: [slots]float64{1: a1, 3: b1}},
		{loads: 0b0011, share: [slots]float64{a3, a3}},
		{loads: 0b1100, share: [slots]float64{2: b4, 3: b4}},
		{loads: 0b0001, share: [slots]float64{0: a10}},
		{loads: 0b0010, share: [slots]float64{1: a10}},
		{loads: 0b0100, share: [slots]float64{2: b11}},
		{loads: 0b1000, share: [slots]float64{3: b11}},
	}
	l := newLaw(x, p[:], illness, illness, death, death)
	l.chain = func(scale float64, score []float64) {
		byA3, byA10 := p[3].byShare[0]+p[3].byShare[1], p[5].byShare[0]+p[6].byShare[1]
		byB4, byB11 := p[4].byShare[2]+p[4].byShare[3], p[7].byShare[2]+p[8].byShare[3]
		byA0, byA1 := p[0].byShare[0]+p[0].byShare[1]-byA3, p[1].byShare[0]+p[2].byShare[1]-byA10
		byB0, byB1 := p[0].byShare[2]+p[0].byShare[3]-byB4, p[1].byShare[2]+p[2].byShare[3]-byB11
		byPerson := byA1*r.value + byB1*inverse
		c.Illness.addScore(scale*(byA3-byA10), score)
		c.Death.addScore(scale*(byB4-byB11), score)
		c.Person.addScore(scale*byPerson, score)
		c.Cross.addScore(scale*(byA0*r.value+byB0*inverse-byPerson), score)
		r.addScore(scale*(byA0*a0+byA1*a1-byB0*b0-byB1*b1), score)
	}
	return l
}
