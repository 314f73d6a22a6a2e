package maximise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// flattest is the least curvature that a step relies on.
const flattest = 1e-9

// renew takes the Hessian from forward differences of the exact gradient.
func (s *search) renew(st *step) {
	n, free := len(s.X), s.free()
	information := mat.NewSymDense(n, nil)
	x, gradient := slices.Clone(s.X), make([]float64, n)
	for _, j := range free {
		// The step is a small part of a standard error, and goes away from a bound.
		h := 1e-6
		if s.Point.Curvature != nil {
			h = min(max(2e-6/math.Sqrt(s.Point.Curvature.At(j, j)), 2e-8), 1e-5)
		}
		if s.Noisy {
			h *= 100
		}
		if x[j]+h > s.Upper[j] {
			h = -h
		}
		x[j] += h
		if finite(s.Problem.Value(x, gradient), gradient) {
			for _, i := range free {
				change := (s.gradient[i] - gradient[i]) / (x[j] - s.X[j])
				if i != j {
					change /= 2 // the mean of the two estimates
				}
				information.SetSym(i, j, information.At(i, j)+change)
			}
		}
		x[j] = s.X[j]
	}
	s.addConstraintCurvature(information, st.multipliers)
	s.Information, s.moved = information, 0
	s.Point.Curvature = positive(information, free, st.held)
}

// addConstraintCurvature subtracts the Hessian of Σ multiplier·constraint.
func (s *search) addConstraintCurvature(information *mat.SymDense, multipliers []float64) {
	if floats.Norm(multipliers, 1) == 0 {
		return
	}
	const h = 1e-4
	at := func(i, j int, di, dj float64) float64 {
		x := slices.Clone(s.X)
		x[i] += di
		x[j] += dj
		return floats.Dot(multipliers, s.Constraints(x))
	}
	free := s.free()
	for a, i := range free {
		for _, j := range free[:a+1] {
			second := (at(i, j, h, h) - at(i, j, h, -h) - at(i, j, -h, h) + at(i, j, -h, -h)) / (4 * h * h)
			if !math.IsNaN(second) {
				information.SetSym(i, j, information.At(i, j)-second)
			}
		}
	}
}

// positive gives a positive definite matrix that is near m in the free
// variables. Curvature across the held constraints does not change a step
// along them, so it is raised first. Then each eigenvalue loses its sign.
func positive(m *mat.SymDense, free []int, held [][]float64) *mat.SymDense {
	n := m.SymmetricDim()
	out := mat.NewSymDense(n, nil)
	for i := range n {
		out.SetSym(i, i, 1)
	}
	var part mat.SymDense
	part.SubsetSym(m, free)
	if size := mat.Norm(&part, 1); math.IsNaN(size) || math.IsInf(size, 0) {
		return out
	}
	if !definite(&part) {
		weight := 10 * mat.Norm(&part, 1)
		for _, normal := range held {
			part.SymRankOne(&part, weight/floats.Dot(normal, normal), mat.NewVecDense(len(free), normal))
		}
		var eigen mat.EigenSym
		if !eigen.Factorize(&part, true) {
			return out
		}
		var vectors mat.Dense
		eigen.VectorsTo(&vectors)
		part.Zero()
		for k, value := range eigen.Values(nil) {
			part.SymRankOne(&part, max(math.Abs(value), flattest, 1e-15*weight), vectors.ColView(k))
		}
	}
	for a, i := range free {
		for b, j := range free[:a+1] {
			out.SetSym(i, j, part.At(a, b))
		}
	}
	return out
}

func definite(m *mat.SymDense) bool {
	shifted := mat.NewSymDense(m.SymmetricDim(), nil)
	shifted.CopySym(m)
	for i := range m.SymmetricDim() {
		shifted.SetSym(i, i, m.At(i, i)-flattest)
	}
	var cholesky mat.Cholesky
	return cholesky.Factorize(shifted)
}
