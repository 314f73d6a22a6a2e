package likelihood

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/maximise"
)

// space maps a likelihood's arguments x to the centred and scaled variables u of the search.
type space struct {
	parameters   []inference.Parameter
	fixed        []bool
	given        []float64 // x, where fixed
	lower, upper []float64
	shifts       []shift
	// unit divides the log-likelihood.
	unit float64
}

// shift adds by·x[from] to x[to] before scaling.
type shift struct {
	to, from int
	by       float64
}

func newSpace(p *Problem, fixed map[string]float64) (*space, error) {
	if err := inference.CheckFixed(p.Parameters, fixed); err != nil {
		return nil, err
	}
	n := len(p.Parameters)
	s := &space{
		parameters: p.Parameters, fixed: make([]bool, n), given: make([]float64, n), lower: make([]float64, n), upper: make([]float64, n),
		unit: p.unit(),
	}
	for i := range p.Parameters {
		q := &p.Parameters[i]
		lo, hi := q.Bounds()
		s.given[i], s.fixed[i] = q.Held(fixed)
		if s.fixed[i] {
			lo, hi = s.given[i], s.given[i]
		}
		s.lower[i], s.upper[i] = scaled(q, lo), scaled(q, hi)
		for _, c := range q.Centre {
			if from := inference.Index(p.Parameters, c.Name); from >= 0 && !s.fixed[i] {
				s.shifts = append(s.shifts, shift{i, from, c.By})
			}
		}
	}
	return s, nil
}

// scaled and unscaled convert to and from the maximiser's variable, before centring.
func scaled(p *inference.Parameter, x float64) float64 {
	switch r := p.Range; {
	case r != nil && r.Pole != 0 && r.Pole < r.Min:
		return math.Log(x - r.Pole)
	case r != nil && r.Pole != 0:
		return -math.Log(r.Pole - x)
	}
	return x / cmp.Or(p.Scale, 1)
}

func unscaled(p *inference.Parameter, u float64) (x, slope float64) {
	switch r := p.Range; {
	case r != nil && r.Pole != 0 && r.Pole < r.Min:
		slope = math.Exp(u)
		return r.Pole + slope, slope
	case r != nil && r.Pole != 0:
		slope = math.Exp(-u)
		return r.Pole - slope, slope
	}
	slope = cmp.Or(p.Scale, 1)
	return u * slope, slope
}

func (s *space) toSearch(x []float64) []float64 {
	u := slices.Clone(x)
	for _, c := range s.shifts {
		u[c.to] += c.by * x[c.from]
	}
	for i := range u {
		lo, hi := s.parameters[i].Bounds()
		u[i] = min(max(scaled(&s.parameters[i], min(max(u[i], lo), hi)), s.lower[i]), s.upper[i])
	}
	return u
}

// fromSearch gives x, and the slope of each value by its own variable. An edge or a fixed value comes back exactly.
func (s *space) fromSearch(u []float64) (x, slopes []float64) {
	x, slopes = make([]float64, len(u)), make([]float64, len(u))
	for i := range u {
		x[i], slopes[i] = unscaled(&s.parameters[i], u[i])
		switch lo, hi := s.parameters[i].Bounds(); {
		case s.fixed[i] && u[i] == s.lower[i]:
			x[i] = s.given[i]
		case u[i] == s.lower[i]:
			x[i] = lo
		case u[i] == s.upper[i]:
			x[i] = hi
		}
	}
	for _, c := range s.shifts {
		x[c.to] -= c.by * x[c.from]
	}
	return x, slopes
}

// jacobian gives ∂x/∂u.
func (s *space) jacobian(u []float64) *mat.Dense {
	_, slopes := s.fromSearch(u)
	j := mat.NewDense(len(u), len(u), nil)
	for i, slope := range slopes {
		j.Set(i, i, slope)
	}
	for _, c := range s.shifts {
		j.Set(c.to, c.from, j.At(c.to, c.from)-c.by*slopes[c.from])
	}
	return j
}

// farShifts gives those of many large changes. The others do no harm, and would fill in the sparse scores of a category.
func (s *space) farShifts() []shift {
	near := func(c shift) bool { return math.Abs(c.by*s.parameters[c.from].Scale) < 20 || s.fixed[c.from] }
	return slices.DeleteFunc(slices.Clone(s.shifts), near)
}

// shifting gives the matrix that makes some shifts, or with the sign −1 undoes them.
func shifting(n int, shifts []shift, sign float64) *mat.Dense {
	m := mat.NewDense(n, n, nil)
	for i := range n {
		m.Set(i, i, 1)
	}
	for _, c := range shifts {
		m.Set(c.to, c.from, m.At(c.to, c.from)+sign*c.by)
	}
	return m
}

// problem poses a sum for the maximiser.
func (s *space) problem(sum *summer) *maximise.Problem {
	p := &maximise.Problem{Lower: slices.Clone(s.lower), Upper: slices.Clone(s.upper), Noisy: sum.Profiled}
	p.Value = func(u, gradient []float64) float64 {
		x, slopes := s.fromSearch(u)
		value := sum.value(x, gradient)
		for _, c := range s.shifts {
			gradient[c.from] -= c.by * gradient[c.to]
		}
		for i, slope := range slopes {
			gradient[i] *= slope / s.unit
			if s.fixed[i] {
				gradient[i] = 0 // it may not exist on an edge
			}
		}
		return value / s.unit
	}
	// The scores' outer product estimates the information, given many more clusters than parameters.
	if !sum.Profiled && sum.Clusters >= 4*len(s.fixed) {
		p.Curvature = func(u []float64) *mat.SymDense {
			x, _ := s.fromSearch(u)
			return congruent(s.jacobian(u).T(), sum.thinned().outer(x, func(weight float64) float64 { return weight / s.unit }))
		}
	}
	if sum.Constraints != nil {
		p.Constraints = func(u []float64) []float64 {
			x, _ := s.fromSearch(u)
			return sum.Constraints(x)
		}
	}
	return p
}

// congruent gives A·M·Aᵀ.
func congruent(a mat.Matrix, m mat.Symmetric) *mat.SymDense {
	var half, whole mat.Dense
	half.Mul(a, m)
	whole.Mul(&half, a.T())
	n, _ := whole.Dims()
	out := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			out.SetSym(i, j, (whole.At(i, j)+whole.At(j, i))/2)
		}
	}
	return out
}
