// Package fixedpoint speeds up an iteration, such as EM, by Anderson's method.
package fixedpoint

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	memory    = 8
	tolerance = 1e-10
	maxSteps  = 3000
)

// Solver keeps its scratch space between solutions. Its zero value is ready.
type Solver struct {
	// Memory, if set, lowers the number of past steps that are kept. Each takes the room of two vectors.
	Memory int

	// images and residuals hold the last changes in step(x) and in step(x) − x.
	images, residuals [memory][]float64
	gram              [memory][memory]float64
	// stored counts the changes since the last restart.
	stored                                   int
	image, residual, lastImage, lastResidual []float64
}

// Solve moves x to where step leaves it, and says whether it got there. step writes the
// next x, and gives the value at x of the function that it climbs. Its last call is at the solution.
func (s *Solver) Solve(x []float64, step func(x, next []float64) float64) bool {
	s.prepare(len(x))
	last, mixed := math.Inf(-1), false
	for n := range maxSteps {
		value := step(x, s.image)
		floats.SubTo(s.residual, s.image, x)
		size := floats.Dot(s.residual, s.residual)
		sound := !math.IsNaN(value+size) && !math.IsInf(value+size, 0)
		switch {
		case mixed && (!sound || value < last-1e-11*(1+math.Abs(last))):
			copy(x, s.lastImage) // the plain step instead
			s.stored, mixed = 0, false
			continue
		case !sound:
			return false
		case size < tolerance*tolerance*float64(len(x)):
			return true
		}
		if n > 0 {
			s.remember()
		}
		last = value
		mixed = s.advance(x)
	}
	return false
}

func (s *Solver) depth() int { return min(cmp.Or(s.Memory, memory), memory) }

func (s *Solver) prepare(n int) {
	s.stored = 0
	if len(s.image) == n {
		return
	}
	for _, v := range []*[]float64{&s.image, &s.residual, &s.lastImage, &s.lastResidual} {
		*v = make([]float64, n)
	}
	for k := range s.depth() {
		s.images[k], s.residuals[k] = make([]float64, n), make([]float64, n)
	}
}

func (s *Solver) remember() {
	at := s.stored % s.depth()
	s.stored++
	floats.SubTo(s.images[at], s.image, s.lastImage)
	floats.SubTo(s.residuals[at], s.residual, s.lastResidual)
	for k := range min(s.stored, s.depth()) {
		s.gram[at][k] = floats.Dot(s.residuals[at], s.residuals[k])
		s.gram[k][at] = s.gram[at][k]
	}
}

// advance keeps the step just taken, and moves x to its image. It says whether past steps were mixed in.
func (s *Solver) advance(x []float64) (mixed bool) {
	copy(s.lastImage, s.image)
	copy(s.lastResidual, s.residual)
	copy(x, s.image)
	return s.mix(x)
}

// mix takes from x the blend of past changes that best cancels the residual.
func (s *Solver) mix(x []float64) bool {
	m := min(s.stored, s.depth())
	if m == 0 {
		return false
	}
	gram, blend, scale := mat.NewSymDense(m, nil), mat.NewVecDense(m, nil), make([]float64, m)
	for a := range m {
		scale[a] = 1 / math.Sqrt(s.gram[a][a])
		blend.SetVec(a, scale[a]*floats.Dot(s.residuals[a], s.residual))
		for b := range a {
			gram.SetSym(a, b, scale[a]*scale[b]*s.gram[a][b])
		}
		gram.SetSym(a, a, 1+1e-10)
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(gram) || cholesky.SolveVecTo(blend, blend) != nil {
		s.stored = 0
		return false
	}
	for a := range m {
		floats.AddScaled(x, -scale[a]*blend.AtVec(a), s.images[a])
	}
	return true
}
