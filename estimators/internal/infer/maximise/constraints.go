package maximise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// face is a linearised constraint in the free variables: slack + normal·d ≥ 0.
type face struct {
	normal []float64
	slack  float64
}

// faces gives the problem's smooth constraints, which it counts, and then its bounds.
func (p *Problem) faces(x []float64) (faces []face, smooth int) {
	free := p.free()
	if p.Constraints != nil {
		jacobian := p.jacobian(x)
		for k, slack := range p.Constraints(x) {
			normal := make([]float64, len(free))
			for a, i := range free {
				normal[a] = jacobian[i][k]
			}
			faces = append(faces, face{normal, slack})
		}
	}
	smooth = len(faces)
	for a, i := range free {
		for side, slack := range [2]float64{x[i] - p.Lower[i], p.Upper[i] - x[i]} {
			if !math.IsInf(slack, 0) {
				normal := make([]float64, len(free))
				normal[a] = float64(1 - 2*side)
				faces = append(faces, face{normal, slack})
			}
		}
	}
	return faces, smooth
}

// jacobian gives the constraints' derivatives by each variable, from differences within the bounds.
func (p *Problem) jacobian(x []float64) [][]float64 {
	const h = 1e-6
	x = slices.Clone(x)
	derivatives := make([][]float64, len(x))
	for i, at := range x {
		lo, hi := at-h, at+h
		if p.Lower[i] < p.Upper[i] {
			lo, hi = max(lo, p.Lower[i]), min(hi, p.Upper[i])
		}
		x[i] = hi
		derivatives[i] = slices.Clone(p.Constraints(x))
		x[i] = lo
		floats.Sub(derivatives[i], p.Constraints(x))
		floats.Scale(1/(hi-lo), derivatives[i])
		x[i] = at
		for k, value := range derivatives[i] {
			if math.IsNaN(value) || math.IsInf(value, 0) {
				derivatives[i][k] = 0
			}
		}
	}
	return derivatives
}

// lagrangian gives the gradient of the function plus Σ multiplier·constraint.
func (p *Problem) lagrangian(x, gradient, multipliers []float64) []float64 {
	gradient = slices.Clone(gradient)
	if floats.Norm(multipliers, 1) > 0 {
		for i, derivatives := range p.jacobian(x) {
			gradient[i] += floats.Dot(multipliers, derivatives)
		}
	}
	return gradient
}

const (
	// slackTolerance is the most by which a point may break a constraint.
	slackTolerance = 1e-11
	// snap is the distance from a bound that is only rounding.
	snap = 1e-10
	// binding is the slack below which a constraint is said to hold the estimate.
	binding = 1e-7
)

// The rounds of a restoration. A trial step that needs many is too long, and a shorter one costs less.
const (
	startRounds = 30
	stepRounds  = 7
)

// restore moves x to about the nearest feasible point, and says whether it found one.
func (p *Problem) restore(x []float64, rounds int) bool {
	for range rounds {
		for i := range x {
			if x[i] < p.Lower[i]+snap {
				x[i] = p.Lower[i]
			} else if x[i] > p.Upper[i]-snap {
				x[i] = p.Upper[i]
			}
		}
		if p.Constraints == nil || !slices.ContainsFunc(p.Constraints(x), func(c float64) bool { return !(c >= -slackTolerance) }) {
			return true
		}
		free := p.free()
		faces, _ := p.faces(x)
		d := project(faces, len(free))
		size := floats.Norm(d, math.Inf(1))
		if !(size > 0) || math.IsInf(size, 0) {
			return false
		}
		for a, i := range free {
			x[i] += d[a] / max(1, size)
		}
	}
	return false
}

// project gives the shortest move that meets the faces, by Hildreth's method.
func project(faces []face, n int) []float64 {
	d, pushes := make([]float64, n), make([]float64, len(faces))
	for range 500 {
		largest := 0.0
		for k, f := range faces {
			length := floats.Dot(f.normal, f.normal)
			if length < 1e-20 {
				continue
			}
			push := max(-pushes[k], -(f.slack+floats.Dot(f.normal, d))/length)
			pushes[k] += push
			floats.AddScaled(d, push, f.normal)
			largest = max(largest, math.Abs(push)*length)
		}
		if !(largest > slackTolerance/100) {
			break
		}
	}
	return d
}

// Tangents gives an orthonormal basis of the directions in which x can move
// both ways: along every bound and constraint that binds there.
func (p *Problem) Tangents(x []float64) [][]float64 {
	free := p.free()
	var basis [][]float64
	add := func(v []float64) {
		before := floats.Norm(v, 2)
		for range 2 { // once more for rounding
			for _, b := range basis {
				floats.AddScaled(v, -floats.Dot(v, b), b)
			}
		}
		if after := floats.Norm(v, 2); after > 1e-6*before {
			floats.Scale(1/after, v)
			basis = append(basis, v)
		}
	}
	faces, smooth := p.faces(x)
	for k, f := range slices.Backward(faces) {
		if f.slack <= 0 || (k < smooth && f.slack < binding) {
			add(f.normal)
		}
	}
	held := len(basis)
	for a := range free {
		unit := make([]float64, len(free))
		unit[a] = 1
		add(unit)
	}
	var tangents [][]float64
	for _, b := range basis[held:] {
		tangent := make([]float64, len(x))
		for a, i := range free {
			tangent[i] = b[a]
		}
		tangents = append(tangents, tangent)
	}
	return tangents
}
