package relative

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// mostPoints bounds the ages at which B is kept, since the adjusted variance costs a pass over the families for each.
const mostPoints = 300

// cumulative is B(t) = Σ dᵢ/Sᵢ over the ages of death up to t, where Sᵢ is the sum of the reference hazards of those at risk.
// Both dᵢ and Sᵢ are sums by the sampling weights.
type cumulative struct {
	*reference
	deaths *ages
	hazard *expectedHazard
	// rates holds Sᵢ, and squares[i] the sum of dⱼ/Sⱼ² over j < i, which is the naive variance.
	rates, squares []float64
	// ends[k] counts the ages of death up to point k.
	ends []int
	// value, naive and adjusted hold B and its variances at each point. adjusted is nil without families.
	value, naive, adjusted []float64
}

func (r *reference) cumulative(ctx context.Context, families *frame.Groups) (*cumulative, error) {
	var times []float64
	for i, dead := range r.Event {
		if dead {
			times = append(times, r.exit(i)-instant)
		}
	}
	c := &cumulative{reference: r, deaths: newAges(times), hazard: newExpectedHazard(r.Span())}
	n := len(c.deaths.list)
	counts := make([]float64, n)
	for i, dead := range r.Event {
		if dead {
			counts[c.deaths.upTo(r.exit(i)-instant)-1] += r.WeightOf(i)
		}
	}
	c.rates, c.squares = make([]float64, n+1), make([]float64, n+1)
	err := r.walk(ctx, "Cumulative relative mortality", func(i int, spans []lifetable.Segment) {
		c.hazard.add(spans, r.WeightOf(i))
		c.deaths.cover(spans, func(from, to int, rate float64) {
			c.rates[from] += r.WeightOf(i) * rate
			c.rates[to] -= r.WeightOf(i) * rate
		})
	})
	if err != nil {
		return nil, err
	}
	total, points := 0.0, min(n, mostPoints)
	for i, d := range counts {
		if i > 0 {
			c.rates[i] += c.rates[i-1]
		}
		total += d / c.rates[i]
		c.squares[i+1] = c.squares[i] + d/(c.rates[i]*c.rates[i])
		if i+1 == (len(c.ends)+1)*n/points {
			c.ends, c.value, c.naive = append(c.ends, i+1), append(c.value, total), append(c.naive, c.squares[i+1])
		}
	}
	if r.Weight != nil && r.People > 1 { // weighted deaths are no Poisson counts
		if c.naive, err = c.linearised(ctx, r.Persons()); err != nil {
			return nil, err
		}
	}
	if families != nil && families.Len() > 1 {
		c.adjusted, err = c.linearised(ctx, families)
	}
	return c, err
}

// linearised is Song's equation 3: M/(M − 1) times the sum of the squares of the
// families' linearised values, Σ (death − hazard·dᵢ/Sᵢ)/Sᵢ, whose mean is 0.
func (c *cumulative) linearised(ctx context.Context, families *frame.Groups) ([]float64, error) {
	variance := make([]float64, len(c.ends))
	steps := make([]float64, len(c.ends))
	m := float64(families.Len())
	err := c.walk(ctx, "Variance by family", func(person int, spans []lifetable.Segment) {
		k, w := 0, c.WeightOf(person)
		c.deaths.cover(spans, func(from, to int, rate float64) {
			for from < to {
				for c.ends[k] <= from {
					k++
				}
				end := min(to, c.ends[k])
				steps[k] -= w * rate * (c.squares[end] - c.squares[from])
				from = end
			}
		})
		if c.Event[person] {
			i := c.deaths.upTo(c.exit(person) - instant)
			k, _ := slices.BinarySearch(c.ends, i)
			steps[k] += w / c.rates[i-1]
		}
		if person+1 == int(families.Start[families.Of[person]+1]) {
			z := 0.0
			for k, step := range steps {
				z += step
				variance[k] += z * z * m / (m - 1)
			}
			clear(steps)
		}
	})
	return variance, err
}

// atRisk gives, for increasing ages, the length of the ages before each at which someone is at
// risk. It is B where the cohort is like the reference.
func (r *reference) atRisk(ages []float64) []float64 {
	spans := make([][2]float64, r.Len())
	for i := range spans {
		spans[i] = [2]float64{r.Entry[i], r.Exit[i]}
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

func (c *cumulative) report(level float64) *result.Result {
	first, _ := c.Span()
	x := []float64{first}
	for _, end := range c.ends {
		x = append(x, math.Round((c.deaths.list[end-1]+instant)*1e8)/1e8)
	}
	series := func(name string, variance []float64) result.Series {
		zero := []result.Figure{result.Of(0)}
		s := result.Series{Name: name, Step: true, X: x, Y: zero, Lower: zero, Upper: zero}
		for k, b := range c.value {
			half := inference.Z(level) * math.Sqrt(variance[k])
			s.Y, s.Lower, s.Upper = append(s.Y, result.Of(b)),
				append(s.Lower, result.Of(max(0, b-half))), append(s.Upper, result.Of(b+half))
		}
		return s
	}
	last := len(c.value) - 1
	final := func(name, label string, s result.Series, variance []float64) result.Estimate {
		return result.Estimate{
			Name: name, Label: label, Estimate: s.Y[last+1], SE: result.Of(math.Sqrt(variance[last])),
			Lower: s.Lower[last+1], Upper: s.Upper[last+1],
		}
	}
	const name, label = "cumulative_relative_mortality", "Cumulative relative mortality at the last death"
	lines := []result.Series{series("Cohort", c.naive)}
	estimates := []result.Estimate{final(name, label, lines[0], c.naive)}
	if c.adjusted != nil {
		lines[0].Name, estimates[0].Name, estimates[0].Label = "Band if people were independent",
			name+"_naive", "The same, if people were independent"
		lines = slices.Insert(lines, 0, series("Cohort, allowing for families", c.adjusted))
		estimates = slices.Insert(estimates, 0, final(name, label, lines[0], c.adjusted))
	}
	expected := c.atRisk(x)
	z := (c.value[last] - expected[last+1]) / estimates[0].SE.Value
	r := &result.Result{Derived: estimates}
	r.Tests = append(r.Tests, result.Test{
		Name: "cumulative-relative-mortality", Label: "Cumulative relative mortality is that of the reference (z; " +
			"it rejects somewhat too often)", Statistic: result.Of(z), P: result.Of(inference.TwoSided(z)),
	})
	r.Curves = append(r.Curves, result.Curve{
		Name: name, Title: "Cumulative relative mortality", XLabel: "Age", YLabel: "Relative mortality, summed over age",
		Note: "The slope is the relative mortality at that age: steeper than the reference means more deaths. " +
			"The band is a pointwise " + words.Level(level) + " interval.",
		Series: append(lines, result.Series{Name: "Reference population", Reference: true, X: x, Y: report.Figures(expected)}),
	})
	return r
}
