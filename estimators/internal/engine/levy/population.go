package levy

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A population curve averages over bands of this many, made from a sample of so many people.
const (
	bands   = 48
	sampled = 20000
)

// inSample keeps about [sampled] of n rows, by Fibonacci hashing, which is in no step with the rows of a family.
func inSample(row, n int) bool {
	return (uint64(uint32(row)*2654435769)*uint64(n))>>32 < sampled
}

// Population stands for a cohort in a curve: a few people, each with their share of it.
type Population struct {
	People []Person
	Shares []float64
}

// ranked is a row with its linear predictor.
type ranked struct {
	row int
	eta float64
}

// Population groups people by stratum and role, and then into bands of their
// linear predictor at beta. Each band has the mean covariates of its people's first intervals.
func (p *People) Population(beta []float64, weight func(person int) float64) *Population {
	width, kinds, n, total := len(beta), map[[2]int][]ranked{}, 0, 0.0
	row := func(i int) []float64 { return p.X[i*width : (i+1)*width] }
	persons := People{Exit: p.Exit, Person: p.Person} // each as a cluster of their own
	for person := range persons.Clusters() {
		if !inSample(person, persons.Clusters()) {
			continue
		}
		i, _ := persons.Cluster(person)
		kind := [2]int{p.stratum(i)}
		if p.Role != nil {
			kind[1] = int(p.Role[i])
		}
		if weight(i) > 0 {
			kinds[kind] = append(kinds[kind], ranked{i, floats.Dot(beta, row(i))})
			n++
			total += weight(i)
		}
	}
	out := &Population{}
	for _, kind := range slices.SortedFunc(maps.Keys(kinds), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }) {
		list := kinds[kind]
		slices.SortFunc(list, func(a, b ranked) int { return cmp.Compare(a.eta, b.eta) })
		for size := 1 + n/bands; len(list) > 0; {
			end := min(size, len(list))
			for end < len(list) && list[end].eta == list[end-1].eta {
				end++
			}
			person, share := Person{X: make([]float64, width), Stratum: kind[0], Role: Role(kind[1])}, 0.0
			for _, r := range list[:end] {
				floats.AddScaled(person.X, weight(r.row), row(r.row))
				share += weight(r.row)
			}
			floats.Scale(1/share, person.X)
			out.People = append(out.People, person)
			out.Shares = append(out.Shares, share/total)
			list = list[end:]
		}
	}
	return out
}

// Survival gives the share alive at each time, of those alive at the first. The frailty selects them from onset.
func (p *Population) Survival(o *Distribution, onset float64, times []float64, clock Clock) []float64 {
	alive := make([]float64, len(times))
	for i, person := range p.People {
		start := 0.0
		for k, t := range times {
			person.Since = onset
			log := o.Log(clock.At(person, t))
			if k == 0 {
				start = log
			}
			alive[k] += p.Shares[i] * math.Exp(log-start)
		}
	}
	floats.Scale(1/alive[0], alive)
	alive[0] = 1
	return alive
}

// Grid gives times from one to another that lie closer at the start, where a Weibull hazard changes fast.
func Grid(from, to float64) []float64 {
	const n = 50
	times := make([]float64, n+1)
	for k := range times {
		times[k] = from + (to-from)*math.Pow(float64(k)/n, 1.5)
	}
	return times
}
