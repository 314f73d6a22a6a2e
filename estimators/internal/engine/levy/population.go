package levy

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/result"
)

// bands is about how many people stand for a cohort in a curve.
const bands = 48

// Population stands for a cohort in a curve: a few people, each with their share of it.
type Population struct {
	People []Person
	Shares []float64
	// Basis is whom they stand for, which in large data is a sample.
	Basis result.Basis
}

// Population groups people by stratum and role, and then into bands of their
// linear predictor at beta. Each band has the mean covariates of its people's first intervals.
func (p *People) Population(beta []float64, weight func(row int) float64) *Population {
	rows, sampled := p.drawRows(func(i int) float64 {
		if or(p.Continues, i) {
			return 0
		}
		return weight(i)
	})
	out := &Population{Basis: p.basisOf(rows, sampled)}
	covariates := func(r drawn) []float64 { return p.X[r.row*len(beta):][:len(beta)] }
	for k, r := range rows {
		rows[k].eta = floats.Dot(beta, covariates(r))
	}
	byKind := func(a, b drawn) int {
		return cmp.Or(cmp.Compare(or(p.Stratum, a.row), or(p.Stratum, b.row)), cmp.Compare(or(p.Role, a.row), or(p.Role, b.row)))
	}
	slices.SortFunc(rows, func(a, b drawn) int { return cmp.Or(byKind(a, b), cmp.Compare(a.eta, b.eta)) })
	for size := 1 + len(rows)/bands; len(rows) > 0; {
		end := 1
		for end < len(rows) && byKind(rows[0], rows[end]) == 0 && (end < size || rows[end].eta == rows[end-1].eta) {
			end++
		}
		person, share := Person{X: make([]float64, len(beta)), Stratum: int(or(p.Stratum, rows[0].row)), Role: or(p.Role, rows[0].row)}, 0.0
		for _, r := range rows[:end] {
			floats.AddScaled(person.X, r.weight, covariates(r))
			share += r.weight
		}
		floats.Scale(1/share, person.X)
		out.People, out.Shares = append(out.People, person), append(out.Shares, share)
		rows = rows[end:]
	}
	floats.Scale(1/floats.Sum(out.Shares), out.Shares)
	return out
}

// Survival gives the share alive at each time, of those alive at the first. The frailty selects them from onset.
func (p *Population) Survival(joint *Distribution, onset float64, times []float64, clock Clock) []float64 {
	alive := make([]float64, len(times))
	for i, person := range p.People {
		start := 0.0
		for k, t := range times {
			person.Since = onset
			log := joint.Log(clock.At(person, t))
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
