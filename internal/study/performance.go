package study

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/simulate"
)

// alpha is the size of the tests, and one less the level of the intervals.
const alpha = 0.05

// Measure is a figure from the replicates, with its Monte Carlo standard error. Either is NaN where it does not exist.
type Measure struct{ Value, Error float64 }

// Performance is how one method did.
type Performance struct {
	simulate.Method
	// Fits counts those that worked.
	Fits       int
	Failures   []Failure
	Parameters []Behaviour
	// Power is the share of the fits in which each test rejects.
	Power map[string]Measure
	// Warnings counts the fits that gave each code.
	Warnings map[string]int
}

// Failure is a fit that gave no estimates.
type Failure struct {
	Replicate int
	Cause     string
}

// Behaviour is how the estimates of one parameter fell.
type Behaviour struct {
	Name string
	// Truth is NaN where the data have no such parameter.
	Truth, Median float64
	// Spread is the estimates' standard deviation, and SE the mean of their standard errors.
	Mean, Spread, SE Measure
	// Coverage is among the Intervals fits that gave at least one end of an interval.
	Coverage          Measure
	Intervals, OnEdge int
	// Estimates are in the replicates' order.
	Estimates []float64
}

// Find gives the behaviour of the parameter with that name.
func (p Performance) Find(name string) (Behaviour, bool) {
	i := slices.IndexFunc(p.Parameters, func(b Behaviour) bool { return b.Name == name })
	if i < 0 {
		return Behaviour{}, false
	}
	return p.Parameters[i], true
}

// ordered gives each of the plan's replicates at most once, in order, so that every sum runs the same way.
func (s *Study) ordered(records []Record) []Record {
	records = slices.DeleteFunc(slices.Clone(records), func(r Record) bool {
		return r.Replicate < 1 || r.Replicate > s.Plan.Replicates || len(r.Fits) != len(s.Plan.Methods)
	})
	slices.SortStableFunc(records, func(a, b Record) int { return cmp.Compare(a.Replicate, b.Replicate) })
	return slices.CompactFunc(records, func(a, b Record) bool { return a.Replicate == b.Replicate })
}

// Performances measures each method, from any set of records in any order.
func (s *Study) Performances(records []Record) []Performance {
	records = s.ordered(records)
	var all []Performance
	for i, m := range s.Simulation.Methods {
		all = append(all, performance(m, i, records))
	}
	return all
}

func performance(m simulate.Method, i int, records []Record) Performance {
	p := Performance{Method: m, Power: map[string]Measure{}, Warnings: map[string]int{}}
	var names []string
	estimates, tested, rejected := map[string][]Estimate{}, map[string]int{}, map[string]int{}
	for _, record := range records {
		fit := record.Fits[i]
		if fit.Failure != "" {
			p.Failures = append(p.Failures, Failure{record.Replicate, fit.Failure})
			continue
		}
		p.Fits++
		for _, e := range fit.Estimates {
			if estimates[e.Name] == nil {
				names = append(names, e.Name)
			}
			estimates[e.Name] = append(estimates[e.Name], e)
		}
		for name, value := range fit.P {
			tested[name]++
			if value < alpha {
				rejected[name]++
			}
		}
		for _, code := range fit.Warnings {
			p.Warnings[code]++
		}
	}
	for _, name := range slices.Sorted(maps.Keys(m.Truth)) { // a row with no estimates shows what the fits left out
		if estimates[name] == nil && p.Fits > 0 {
			names = append(names, name)
		}
	}
	for _, name := range names {
		truth, known := m.Truth[name]
		if !known {
			truth = math.NaN()
		}
		p.Parameters = append(p.Parameters, behaviour(name, truth, estimates[name]))
	}
	for name, n := range tested {
		p.Power[name] = share(rejected[name], n)
	}
	return p
}

func behaviour(name string, truth float64, estimates []Estimate) Behaviour {
	b := Behaviour{Name: name, Truth: truth, Median: math.NaN(), Coverage: share(0, 0)}
	var errors []float64
	covered := 0
	for _, e := range estimates {
		b.Estimates, errors = appendValid(b.Estimates, e.Estimate), appendValid(errors, e.SE)
		if e.Boundary {
			b.OnEdge++
		}
		if e.Lower.Valid || e.Upper.Valid {
			b.Intervals++
			if e.Lower.Or(truth) <= truth && truth <= e.Upper.Or(truth) {
				covered++
			}
		}
	}
	b.Mean, b.Spread = moments(b.Estimates)
	b.SE, _ = moments(errors)
	if n := len(b.Estimates); n > 0 {
		sorted := slices.Sorted(slices.Values(b.Estimates))
		b.Median = (sorted[(n-1)/2] + sorted[n/2]) / 2
	}
	if !math.IsNaN(truth) {
		b.Coverage = share(covered, b.Intervals)
	}
	return b
}

func appendValid(list []float64, f result.Figure) []float64 {
	if !f.Valid {
		return list
	}
	return append(list, f.Value)
}

// moments gives the mean and the standard deviation. The error of the second
// comes from the fourth moment, since estimates need not be normal.
func moments(x []float64) (mean, sd Measure) {
	n, nan := float64(len(x)), math.NaN()
	if n == 0 {
		return Measure{nan, nan}, Measure{nan, nan}
	}
	m, s := stat.MeanStdDev(x, nil)
	spread := max(0, stat.Moment(4, x, nil)-s*s*s*s*(n-3)/(n-1)) / n
	return Measure{m, s / math.Sqrt(n)}, Measure{s, math.Sqrt(spread) / (2 * s)}
}

func share(count, of int) Measure {
	p := float64(count) / float64(of)
	return Measure{p, math.Sqrt(p * (1 - p) / float64(of))}
}
