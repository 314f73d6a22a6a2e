package relative

import (
	"cmp"
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
)

// mostPoints bounds the ages at which B is kept, since the adjusted variance costs a pass over the families for each.
const mostPoints = 300

// cumulative is B(t) = Σ dᵢ/Sᵢ over the ages of death up to t, where Sᵢ is the sum of the reference hazards of those at risk.
// Both dᵢ and Sᵢ are sums by the sampling weights.
type cumulative struct {
	*analysis
	// deaths holds S at the ages of death, and grid at the middles of equal spans of age.
	deaths, grid *riskSums
	ederer       *expectedHazard
	// counts holds dᵢ. squares[i] is the sum of dⱼ/Sⱼ² over j < i, which is the Poisson variance.
	counts, squares []float64
	// ends[k] counts the ages of death up to point k, and value[k] is B there. The last death of each band of age is a point.
	ends  []int
	value []float64
	// linearised is the spread of B's linearised values at each point. end and bridge are those
	// of the tests across ages. All stay 0 with no weights and no families.
	linearised, end, bridge *spread
}

func (a *analysis) cumulative(ctx context.Context) (*cumulative, error) {
	c := &cumulative{analysis: a, grid: newGrid(a.Span()), ederer: newExpectedHazard(a.Span())}
	c.countDeaths()
	err := a.walk(ctx, "Cumulative relative mortality", func(i int, spans []lifetable.Segment) {
		if w := a.weight(i); w > 0 && len(spans) > 0 {
			c.deaths.add(spans, w)
			c.grid.add(spans, w)
			c.ederer.add(spans, w)
		}
	})
	if err != nil {
		return nil, err
	}
	c.deaths.accumulate()
	c.grid.accumulate()
	c.choosePoints()
	c.squares = make([]float64, len(c.counts)+1)
	total := 0.0
	for i, d := range c.counts {
		s := c.deaths.at[i].divisor()
		total += d / s
		c.squares[i+1] = c.squares[i] + d/(s*s)
		if i+1 == c.ends[len(c.value)] {
			c.value = append(c.value, total)
		}
	}
	c.linearised, c.end, c.bridge = a.newSpread(len(c.ends)), a.newSpread(1), a.newSpread(1)
	if c.weighted() || a.familyFactor() > 0 {
		err = c.sumResiduals(ctx)
	}
	return c, err
}

func (c *cumulative) countDeaths() {
	ages := make([]float64, 0, c.basis.Events)
	for i := range c.Len() {
		if c.dies(i) {
			ages = append(ages, c.deathAge(i))
		}
	}
	c.deaths = newRiskSums(ages)
	c.counts = make([]float64, len(c.deaths.ages))
	for i := range c.Len() {
		if c.dies(i) {
			c.counts[c.deaths.upTo(c.deathAge(i))-1] += c.weight(i)
		}
	}
}

func (c *cumulative) choosePoints() {
	sums, total := make([]float64, len(c.counts)), 0.0
	for i, d := range c.counts {
		total += d / c.deaths.at[i].divisor()
		sums[i] = total
	}
	for _, i := range report.Thin(c.deaths.ages, sums, func(b float64) float64 { return b }, mostPoints) {
		c.ends = append(c.ends, int(i)+1)
	}
	for _, age := range c.bands() {
		if end := c.deaths.upTo(age); end > 0 {
			c.ends = append(c.ends, end)
		}
	}
	slices.Sort(c.ends)
	c.ends = slices.Compact(c.ends)
}

func (c *cumulative) sumResiduals(ctx context.Context) error {
	steps, middle := make([]float64, len(c.ends)), c.middle()
	return c.walk(ctx, "Variance by family", func(i int, spans []lifetable.Segment) {
		first, last := c.linearise(i, spans, steps)
		c.linearised.add(i, first, steps[first:last]...)
		clear(steps[first:last])
		end, bridge := c.residuals(i, spans, middle)
		c.end.add(i, 0, end)
		c.bridge.add(i, 0, bridge)
	})
}

// linearise adds a row's linearised value to steps[first:last], as its changes from one point to
// the next. That value is Σ (death − hazard·dᵢ/Sᵢ)/Sᵢ, whose mean is 0 (Song's equation 2).
func (c *cumulative) linearise(row int, spans []lifetable.Segment, steps []float64) (first, last int) {
	from := c.deaths.upTo(c.Entry[row])
	first, _ = slices.BinarySearch(c.ends, from)
	k := first
	for _, s := range spans {
		for to := c.deaths.upTo(s.To); from < to; {
			for c.ends[k] <= from {
				k++
			}
			end := min(to, c.ends[k])
			steps[k] -= s.Rate * (c.squares[end] - c.squares[from])
			from = end
		}
	}
	if c.dies(row) {
		i := c.deaths.upTo(c.deathAge(row))
		at, _ := slices.BinarySearch(c.ends, i)
		steps[at] += 1 / c.deaths.at[i-1].divisor()
	}
	return first, k + 1
}

func (c *cumulative) weighted() bool { return c.Weight != nil && c.People > 1 }

// naive is the variance of B at a point if people are independent. Weighted deaths are no Poisson counts.
func (c *cumulative) naive(k int) float64 {
	if c.weighted() {
		return c.linearised.people.sums[k] * float64(c.People) / float64(c.People-1)
	}
	return c.squares[c.ends[k]]
}

// variance is Song's equation 3 where there are M families: M/(M − 1) times the sum of the squares of their linearised totals.
func (c *cumulative) variance(k int) float64 {
	if c.familyFactor() == 0 {
		return c.naive(k)
	}
	return c.linearised.clustered.sums[k] * c.familyFactor()
}

// atRisk gives, for increasing ages, the length of the ages before each at which someone is at
// risk, with a rate above 0. It is B where the cohort is like the reference.
func (r *reference) atRisk(ages []float64) []float64 {
	spans := make([][2]float64, 0, r.Len())
	for i := range r.Len() {
		if r.weight(i) > 0 {
			spans = r.appendExposed(spans, i)
		}
	}
	if r.Delayed || r.Continues != nil || r.zeroRates {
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

// appendExposed adds the stretches of a row's follow-up in which its rate is above 0.
func (r *reference) appendExposed(spans [][2]float64, row int) [][2]float64 {
	if !r.zeroRates {
		return append(spans, [2]float64{r.Entry[row], r.Exit[row]})
	}
	for _, s := range r.path(row).Segments(nil, r.Entry[row], r.Exit[row]) {
		switch last := len(spans) - 1; {
		case s.Rate == 0:
		case last >= 0 && spans[last][1] == s.From:
			spans[last][1] = s.To
		default:
			spans = append(spans, [2]float64{s.From, s.To})
		}
	}
	return spans
}
