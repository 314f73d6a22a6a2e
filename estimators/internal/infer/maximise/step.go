package maximise

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// step maximises the quadratic model under the linearised constraints.
type step struct {
	direction []float64
	// gain is what the model promises.
	gain float64
	// multipliers has one value for each of the problem's Constraints.
	multipliers []float64
	// held are the normals of the constraints that stop the step, in the free variables.
	held [][]float64
}

// propose solves the quadratic programme by the primal active-set method,
// which stays accurate where the curvature is nearly singular.
func (s *search) propose() *step {
	free := s.free()
	n := len(free)
	var curvature mat.SymDense
	curvature.SubsetSym(s.Point.Curvature, free)
	faces, smooth := s.faces(s.X)
	gradient, d := make([]float64, n), make([]float64, n)
	for a, i := range free {
		gradient[a] = s.gradient[i]
	}
	var working []int
	var multipliers []float64
	for range 20 + 4*len(faces) {
		var target []float64
		if target, multipliers = solveOn(&curvature, gradient, faces, working); target == nil {
			break
		}
		move := floats.SubTo(target, target, d)
		t, blocking := firstBlock(faces, working, d, move)
		floats.AddScaled(d, t, move)
		if blocking >= 0 {
			working, multipliers = append(working, blocking), nil
			continue
		}
		if len(working) == 0 || floats.Min(multipliers) >= 0 {
			break
		}
		worst := floats.MinIdx(multipliers)
		working, multipliers = slices.Delete(working, worst, worst+1), nil
	}
	vector := mat.NewVecDense(n, d)
	st := &step{
		direction: make([]float64, len(s.X)), multipliers: make([]float64, smooth),
		gain: floats.Dot(gradient, d) - mat.Inner(vector, &curvature, vector)/2,
	}
	for a, i := range free {
		st.direction[i] = d[a]
	}
	for w, multiplier := range multipliers {
		if k := working[w]; k < smooth {
			st.multipliers[k] = multiplier
		}
		st.held = append(st.held, faces[working[w]].normal)
	}
	return st
}

// firstBlock gives the share of a move from d that stays feasible, and the face that ends it, or −1.
func firstBlock(faces []face, working []int, d, move []float64) (t float64, blocking int) {
	t, blocking = 1, -1
	size := floats.Norm(move, 2)
	for k, f := range faces {
		approach := -floats.Dot(f.normal, move)
		if slices.Contains(working, k) || approach <= 1e-9*size*floats.Norm(f.normal, 2)+1e-14 {
			continue
		}
		if reach := max(0, max(f.slack, 0)+floats.Dot(f.normal, d)) / approach; reach < t {
			t, blocking = reach, k
		}
	}
	return t, blocking
}

// solveOn maximises g·d − ½ dᵀBd on the working faces. It gives nil if the system is singular.
func solveOn(curvature *mat.SymDense, gradient []float64, faces []face, working []int) (d, multipliers []float64) {
	n := len(gradient)
	size := n + len(working)
	system, right := mat.NewDense(size, size, nil), mat.NewVecDense(size, nil)
	system.Copy(curvature)
	copy(right.RawVector().Data, gradient)
	for w, k := range working {
		for a, value := range faces[k].normal {
			system.Set(a, n+w, -value)
			system.Set(n+w, a, value)
		}
		right.SetVec(n+w, -max(faces[k].slack, 0))
	}
	var solution mat.VecDense
	var condition mat.Condition
	if err := solution.SolveVec(system, right); err != nil && (!errors.As(err, &condition) || !finite(float64(condition), nil)) {
		return nil, nil
	}
	values := solution.RawVector().Data
	if !finite(0, values) {
		return nil, nil
	}
	return values[:n], values[n:]
}
