package relative

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
)

// mostPoints bounds the ages at which B is kept, since the adjusted variance costs a pass over the families for each.
const mostPoints = 300

// cumulative is B(t) = Σ dᵢ/Sᵢ over the ages of death up to t, where Sᵢ is the sum of the reference hazards of those at risk.
// Both dᵢ and Sᵢ are sums by the sampling weights.
type cumulative struct {
	*reference
	deaths *ages
	hazard *expectedHazard
	grid   *riskGrid
	// counts holds dᵢ, rates Sᵢ, and expected the deaths that the reference gives up to each age of death.
	counts, rates, expected []float64
	// squares[i] is the sum of dⱼ/Sⱼ² over j < i, which is the naive variance.
	squares []float64
	// ends[k] counts the ages of death up to point k. The last death of each band of age is a point.
	ends []int
	// value, naive and adjusted hold B and its variances at each point. adjusted is nil without families.
	value, naive, adjusted []float64
	// spreads are those of the linearised values at each point. They are all 0 with no weights and no families.
	spreads []spread
	// early holds each row's Λ₀ up to the middle age of death. It is nil with no weights and no families.
	early []float64
}

func (r *reference) cumulative(ctx context.Context) (*cumulative, error) {
	var times []float64
	for i := range r.Len() {
		if r.dies(i) {
			times = append(times, r.exit(i)-instant)
		}
	}
	c := &cumulative{reference: r, deaths: newAges(times), hazard: newExpectedHazard(r.Span()), grid: newRiskGrid(r.Span())}
	n := len(c.deaths.list)
	c.counts = make([]float64, n)
	for i := range r.Len() {
		if r.dies(i) {
			c.counts[c.deaths.upTo(r.exit(i)-instant)-1] += r.weight(i)
		}
	}
	if err := c.sumHazards(ctx); err != nil {
		return nil, err
	}
	c.choosePoints()
	c.squares = make([]float64, n+1)
	total := 0.0
	for i, d := range c.counts {
		total += d / c.rates[i]
		c.squares[i+1] = c.squares[i] + d/(c.rates[i]*c.rates[i])
		if i+1 == c.ends[len(c.value)] {
			c.value, c.naive = append(c.value, total), append(c.naive, c.squares[i+1])
		}
	}
	c.spreads = make([]spread, len(c.ends))
	weighted := r.Weight != nil && r.People > 1
	if !weighted && r.familyFactor() == 0 {
		return c, nil
	}
	if err := c.linearise(ctx); err != nil {
		return nil, err
	}
	for k, s := range c.spreads {
		if weighted { // weighted deaths are no Poisson counts
			c.naive[k] = s.people * float64(r.People) / float64(r.People-1)
		}
		if r.familyFactor() > 0 {
			c.adjusted = append(c.adjusted, s.families)
		}
	}
	return c, nil
}

// sumHazards sets S and E at the ages of death.
// A span with the rate h adds h·(t − from) to E(t), and after its end h·(to − from).
func (c *cumulative) sumHazards(ctx context.Context) error {
	n := len(c.deaths.list)
	c.rates, c.expected = make([]float64, n+1), make([]float64, n+1)
	err := c.walk(ctx, "Cumulative relative mortality", func(i int, spans []lifetable.Segment) {
		w := c.weight(i)
		if w == 0 || len(spans) == 0 {
			return
		}
		c.hazard.add(spans, w)
		c.grid.add(spans, w)
		from := c.deaths.upTo(spans[0].From)
		for _, s := range spans {
			to := c.deaths.upTo(s.To)
			if to > from {
				c.rates[from] += w * s.Rate
				c.rates[to] -= w * s.Rate
			}
			c.expected[from] -= w * s.Rate * s.From
			c.expected[to] += w * s.Rate * s.To
			from = to
		}
	})
	rate, rest := 0.0, 0.0
	for i, age := range c.deaths.list {
		rate += c.rates[i]
		rest += c.expected[i]
		c.rates[i], c.expected[i] = rate, rate*age+rest
	}
	return err
}

func (c *cumulative) choosePoints() {
	n := len(c.deaths.list)
	points := min(n, mostPoints)
	for k := 1; k <= points; k++ {
		c.ends = append(c.ends, k*n/points)
	}
	for _, age := range c.bands() {
		if end := c.deaths.upTo(age); end > 0 {
			c.ends = append(c.ends, end)
		}
	}
	slices.Sort(c.ends)
	c.ends = slices.Compact(c.ends)
}

// linearise is Song's equations 2 and 3. A person's linearised value is Σ (death − hazard·dᵢ/Sᵢ)/Sᵢ, whose mean
// is 0, and the variance of B is M/(M − 1) times the sum of the squares of the M families' totals.
func (c *cumulative) linearise(ctx context.Context) error {
	// These hold steps from one point to the next: a row's, and the sums of a person's by √w and by w, and of a family's by w.
	n := len(c.ends)
	row, person, weighted, family := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	population, people, families := make([]float64, n), make([]float64, n), make([]float64, n)
	c.early = make([]float64, c.Len())
	middle := c.middle()
	err := c.walk(ctx, "Variance by family", func(i int, spans []lifetable.Segment) {
		for _, s := range spans {
			if s.From < middle {
				c.early[i] += s.Rate * (min(s.To, middle) - s.From)
			}
		}
		if w := c.weight(i); w > 0 {
			first, last := c.steps(i, spans, row)
			root := math.Sqrt(w)
			for k := first; k < last; k++ {
				person[k] += root * row[k]
				weighted[k] += w * row[k]
				family[k] += w * row[k]
				row[k] = 0
			}
		}
		if i+1 == c.Len() || c.First(i+1) {
			addSquares(people, weighted)
			if c.Weight != nil {
				addSquares(population, person)
			}
		}
		if c.families != nil && endsGroup(c.families, i) {
			addSquares(families, family)
		}
	})
	if c.Weight == nil {
		population = people
	}
	for k := range c.spreads {
		c.spreads[k] = spread{population[k], people[k], families[k] * c.familyFactor()}
	}
	return err
}

// middle is the age by which half the deaths have come.
func (c *cumulative) middle() float64 {
	left := floats.Sum(c.counts) / 2
	for i, deaths := range c.counts {
		if left -= deaths; left <= 0 {
			return c.deaths.list[i]
		}
	}
	return 0
}

// steps adds a row's linearised value to steps[first:last], as its changes from one point to the next.
func (c *cumulative) steps(row int, spans []lifetable.Segment, steps []float64) (first, last int) {
	first, _ = slices.BinarySearch(c.ends, c.deaths.upTo(c.Entry[row]))
	k := first
	c.deaths.cover(spans, func(from, to int, rate float64) {
		for from < to {
			for c.ends[k] <= from {
				k++
			}
			end := min(to, c.ends[k])
			steps[k] -= rate * (c.squares[end] - c.squares[from])
			from = end
		}
	})
	if c.Event[row] {
		i := c.deaths.upTo(c.exit(row) - instant)
		at, _ := slices.BinarySearch(c.ends, i)
		steps[at] += 1 / c.rates[i-1]
	}
	return first, min(k+1, len(steps))
}

// addSquares adds the squares of the running totals of some steps, and clears the steps.
func addSquares(squares, steps []float64) {
	total := 0.0
	for k, step := range steps {
		total += step
		squares[k] += total * total
	}
	clear(steps)
}

// endsGroup says that a row is the last of its group.
func endsGroup(groups *frame.Groups, row int) bool {
	return row+1 == int(groups.Start[groups.Of[row]+1])
}

// atRisk gives, for increasing ages, the length of the ages before each at which someone is at
// risk. It is B where the cohort is like the reference.
func (r *reference) atRisk(ages []float64) []float64 {
	spans := make([][2]float64, 0, r.Len())
	for i := range r.Len() {
		if r.weight(i) > 0 {
			spans = append(spans, [2]float64{r.Entry[i], r.Exit[i]})
		}
	}
	if r.Delayed || r.Continues != nil {
		slices.SortFunc(spans, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	}
	lengths := make([]float64, len(ages))
	gaps, reached := 0.0, 0.0
	for k, age := range ages {
		for ; len(spans) > 0 && spans[0][0] < age; spans = spans[1:] {
			gaps += max(0, spans[0][0]-reached)
			reached = max(reached, spans[0][1])
		}
		lengths[k] = min(age, reached) - gaps
	}
	return lengths
}
