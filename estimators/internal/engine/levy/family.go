package levy

import (
	"cmp"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
)

// Person is someone that a fitted model is asked about.
type Person struct {
	// The frailty has selected them from Since to Time. Both count from the baseline's origin.
	Since, Time float64
	Event       bool
	// By says that the event came at some time up to Time.
	By      bool
	X       []float64
	Stratum int
	Role    Role
	// Level is the lowest level of clusters that they share with the first person.
	Level int
}

// Distribution is the joint distribution of a family's fates under a model at one x.
type Distribution struct {
	e     *evaluator
	score []float64
}

// Distribution gives the model's at x.
func (m *Model) Distribution(x []float64) *Distribution {
	family := &shard{Model: *m, Start: make(levels, max(1, len(m.Levels)))}
	return &Distribution{family.evaluator(x), make([]float64, len(x))}
}

// Log gives the log probability, or density, of the fates of one family.
func (joint *Distribution) Log(family ...Person) float64 {
	if k := slices.IndexFunc(family, func(p Person) bool { return p.By }); k >= 0 {
		family = slices.Clone(family)
		family[k].By, family[k].Event = false, false
		free := joint.Log(family...)
		family[k].Time = 0
		unknown := joint.Log(family...)
		return unknown + math.Log(-math.Expm1(free-unknown))
	}
	p, seen := joint.e.shard, &joint.e.Observed
	seen.Since, seen.Until, seen.Event = seen.Since[:0], seen.Until[:0], seen.Event[:0]
	p.X, p.Stratum, p.Role = p.X[:0], p.Stratum[:0], p.Role[:0]
	if len(family) > 1 {
		family = slices.Clone(family)
		slices.SortStableFunc(family, func(a, b Person) int { return cmp.Compare(a.Level, b.Level) })
	}
	for l := range p.Start {
		p.Start[l] = append(p.Start[l][:0], 0)
	}
	for i, person := range family {
		seen.Since = append(seen.Since, baseline.At(max(0, min(person.Since, person.Time))))
		seen.Until = append(seen.Until, baseline.At(max(0, person.Time)))
		seen.Event = append(seen.Event, person.Event)
		p.X = append(p.X, person.X...)
		p.Stratum = append(p.Stratum, int32(person.Stratum))
		p.Role = append(p.Role, person.Role)
		for l := range p.Start {
			if i+1 == len(family) || family[i+1].Level > l {
				p.Start[l] = append(p.Start[l], int32(i+1))
			}
		}
	}
	return joint.e.batch(0, 1, joint.score)
}

// Clock turns someone's age into the model's time, by their Stratum.
type Clock func(stratum int, age float64) float64

// FromOrigin is the clock of a baseline that starts at an origin.
func FromOrigin(origin float64) Clock {
	return func(_ int, age float64) float64 { return age - origin }
}

// At puts a person, whose Since is an age, at an age.
func (clock Clock) At(person Person, age float64) Person {
	if person.Since > 0 {
		person.Since = clock(person.Stratum, person.Since)
	}
	person.Time = clock(person.Stratum, age)
	return person
}

// Risks gives the probability of the event by each age for the first of a family, who has
// reached their own Time without it, given the others' fates. Since and Time are ages here.
func (joint *Distribution) Risks(family []Person, ages []float64, clock Clock) []float64 {
	family = slices.Clone(family)
	for i, person := range family {
		family[i] = clock.At(person, person.Time)
	}
	start := joint.Log(family...)
	risks := make([]float64, len(ages))
	for k, age := range ages {
		family[0].Time = clock(family[0].Stratum, age)
		risks[k] = -math.Expm1(joint.Log(family...) - start)
	}
	return risks
}

// Hazard gives the hazard at a person's Time among those like them who have come that far, given their relatives' fates.
func (joint *Distribution) Hazard(person Person, relatives ...Person) float64 {
	family := append([]Person{person}, relatives...)
	alive := joint.Log(family...)
	family[0].Event = true
	return math.Exp(joint.Log(family...) - alive)
}
