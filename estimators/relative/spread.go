package relative

import (
	"math"
)

// spread sums the squares of a residual r in three ways, at each of some points.
// Their ratios are design effects: they say how far weights and families widen a Poisson variance.
type spread struct {
	*reference
	// population is Σ w·r² over the people, people is Σ (w·r)², and clustered is Σ (Σ w·r)² over the families.
	population, people, clustered sumOfSquares
}

// sumOfSquares has one sum a point. steps holds the unit that is being read, as its changes from one point to the next.
type sumOfSquares struct{ sums, steps []float64 }

func (r *reference) newSpread(points int) *spread {
	empty := func() sumOfSquares { return sumOfSquares{make([]float64, points), make([]float64, points)} }
	return &spread{r, empty(), empty(), empty()}
}

// add takes each row in turn, with the changes of its residual from the point first on.
func (s *spread) add(row, first int, steps ...float64) {
	w, endsPerson := s.weight(row), row+1 == s.Len() || s.First(row+1)
	s.people.add(w, first, steps, endsPerson)
	if s.Weight != nil {
		s.population.add(math.Sqrt(w), first, steps, endsPerson)
	}
	if s.families != nil {
		s.clustered.add(w, first, steps, row+1 == int(s.families.Start[s.families.Of[row]+1]))
	}
}

func (s *sumOfSquares) add(weight float64, first int, steps []float64, endsUnit bool) {
	for k, step := range steps {
		s.steps[first+k] += weight * step
	}
	if !endsUnit {
		return
	}
	residual, sums := 0.0, s.sums[:len(s.steps)]
	for k, step := range s.steps {
		residual += step
		sums[k] += residual * residual
	}
	clear(s.steps)
}

// byFamilies is the design effect of the families at a point, and designEffect that of the weights too.
func (s *spread) byFamilies(k int) float64 {
	return ratioOrOne(s.clustered.sums[k]*s.familyFactor(), s.people.sums[k])
}

func (s *spread) designEffect(k int) float64 {
	return ratioOrOne(s.people.sums[k], s.population.sums[k]) * s.byFamilies(k)
}

// ratioOrOne is 1 where there are no residuals to tell.
func ratioOrOne(a, b float64) float64 {
	if a > 1e-12*b && b > 0 {
		return a / b
	}
	return 1
}

// familyFactor is M/(M − 1) for M families, and 0 where there are not two to compare.
func (r *reference) familyFactor() float64 {
	if r.families == nil || r.families.Len() < 2 {
		return 0
	}
	m := float64(r.families.Len())
	return m / (m - 1)
}

// asNormal gives the normal deviate as rare as a Student's one, since the variance comes from only so many families.
// It is Wallace's approximation (Annals of Mathematical Statistics 1959).
func (r *reference) asNormal(t float64) float64 {
	if r.familyFactor() == 0 {
		return t
	}
	df := float64(r.families.Len() - 1)
	return (8*df + 1) / (8*df + 3) * math.Sqrt(df*math.Log1p(t*t/df))
}
