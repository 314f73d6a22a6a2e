package relative

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
)

// riskSums sums the reference hazards of those at risk, at each of some ages. A person's hazard changes with
// every span of the life table, so it places spans and not rows, and has an index that does so in constant time.
type riskSums struct {
	// ages are distinct and in order, and at has a sum for each.
	ages []float64
	at   []riskSum
	// below[b] counts the ages in the buckets before b, of which there are perYear to a year.
	below   []int32
	perYear float64
}

// riskSum holds S(t) = Σ w·h₀(t) over those at risk, and its integral E(t), the deaths expected up to t.
// Until [riskSums.accumulate] it holds the changes since the age before.
type riskSum struct {
	hazard, expected float64
	// rows counts the terms of S that are above 0, so that an empty sum can be told from its rounding.
	rows int32
}

// divisor is S, or ∞ where S is 0: no relative mortality exists there, so a death adds nothing to B.
func (s riskSum) divisor() float64 {
	if s.rows == 0 {
		return math.Inf(1)
	}
	return s.hazard
}

// newRiskSums sorts the ages in place.
func newRiskSums(ages []float64) *riskSums {
	slices.Sort(ages)
	r := &riskSums{ages: slices.Compact(ages)}
	n := len(r.ages)
	r.at, r.below, r.perYear = make([]riskSum, n+1), make([]int32, 2*n+2), float64(2*n)/(r.ages[n-1]+1)
	for _, t := range r.ages {
		r.below[int(t*r.perYear)+1]++
	}
	for b := 1; b < len(r.below); b++ {
		r.below[b] += r.below[b-1]
	}
	return r
}

// upTo counts the ages that are at most t.
func (r *riskSums) upTo(t float64) int {
	if t >= r.ages[len(r.ages)-1] {
		return len(r.ages)
	}
	b := int(t * r.perYear)
	from, to := int(r.below[b]), int(r.below[b+1])
	for from < to { // this is the hottest loop of a fit, and quicker than slices.BinarySearch
		if middle := (from + to) / 2; r.ages[middle] <= t {
			from = middle + 1
		} else {
			to = middle
		}
	}
	return from
}

// add takes a row's spans. One with the rate h adds h·(t − from) to E(t), and after its end h·(to − from).
func (r *riskSums) add(spans []lifetable.Segment, weight float64) {
	from := &r.at[r.upTo(spans[0].From)]
	for _, s := range spans {
		to, hazard := &r.at[r.upTo(s.To)], weight*s.Rate
		if to != from && hazard > 0 {
			from.hazard += hazard
			to.hazard -= hazard
			from.rows++
			to.rows--
		}
		from.expected -= hazard * s.From
		to.expected += hazard * s.To
		from = to
	}
}

// accumulate turns the changes into sums, once every row is in.
func (r *riskSums) accumulate() {
	var sum riskSum
	for i, age := range r.ages {
		sum = riskSum{sum.hazard + r.at[i].hazard, sum.expected + r.at[i].expected, sum.rows + r.at[i].rows}
		r.at[i] = riskSum{sum.hazard, sum.hazard*age + sum.expected, sum.rows}
	}
}
