package relative

import (
	"math"
)

// spread sums the squares of residuals in three ways, whose ratios say how far weights and families widen a Poisson variance.
type spread struct {
	// population is Σ w·r² over the people, people is Σ (w·r)², and families is Σ (Σ w·r)² over the families.
	population, people, families float64
}

// byWeights and byFamilies are those two ratios, and 1 where there are no residuals to tell.
func (s spread) byWeights() float64  { return ratioOrOne(s.people, s.population) }
func (s spread) byFamilies() float64 { return ratioOrOne(s.families, s.people) }

func ratioOrOne(a, b float64) float64 {
	if a > 1e-12*b && b > 0 {
		return a / b
	}
	return 1
}

func (a *analysis) spreadOf(residualOf func(row int) float64) (s spread) {
	var person, weighted, family float64
	for i := range a.Len() {
		if w := a.weight(i); w > 0 {
			residual := residualOf(i)
			person += math.Sqrt(w) * residual
			weighted += w * residual
			family += w * residual
		}
		if i+1 == a.Len() || a.First(i+1) {
			s.population += person * person
			s.people += weighted * weighted
			person, weighted = 0, 0
		}
		if a.families != nil && endsGroup(a.families, i) {
			s.families += family * family
			family = 0
		}
	}
	s.families *= a.familyFactor()
	return s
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
