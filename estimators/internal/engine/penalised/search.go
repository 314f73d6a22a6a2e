package penalised

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// MaxVariance bounds the search. One standard deviation then multiplies the hazard by over a thousand.
	MaxVariance = 50
	// stencil is the step of the finite differences, on the search's scale.
	stencil = 0.01
)

// Search maximises the likelihood over variances. Its gradient is not at
// hand, so it takes Newton steps by finite differences. It works on
// y = log(1 + variance/noise), where noise is about the sampling variance of
// one effect: the likelihood is nearly quadratic in y, and y = 0 is the edge.
type Search struct {
	solver Integrator
	noise  []float64
}

// Integrator gives the likelihood with the effects integrated out, and stays at the variances that it was last given.
type Integrator interface {
	LogLik(ctx context.Context, variances []float64) (float64, error)
}

// Maximum is the end of a search.
type Maximum struct {
	Variances []float64
	LogLik    float64
	Converged bool
	// Covariance has a row for each of Interior, the free terms that are off
	// the edge. It is nil if there is none, or if the likelihood is flat there.
	Interior   []int
	Covariance *mat.SymDense
}

// NewSearch sets the scales from the numbers of people who share an effect, and their share of the events.
func NewSearch(s *Solver, integrator Integrator) *Search {
	search := &Search{solver: integrator}
	for _, term := range s.terms {
		var events, squares float64
		size := make([]float64, term.Graph.Len())
		for i, node := range term.Node {
			squares += 2*size[node] + 1
			size[node]++
			if s.Event[i] {
				events++
			}
		}
		n := float64(s.Len())
		search.noise = append(search.noise, min(2, n*n/(2*events*squares)))
	}
	return search
}

// Start gives a variance from which to search for a term's.
func (s *Search) Start(t int) float64 { return 0.1 + min(s.noise[t]/2, 0.4) }

func (s *Search) scale(t int, variance float64) float64 { return math.Log1p(variance / s.noise[t]) }

func (s *Search) variance(t int, y float64) float64 {
	return min(s.noise[t]*math.Expm1(max(y, 0)), MaxVariance)
}

// Maximise searches over the free terms from start, and holds the others there.
// The solver is left at the maximum.
func (s *Search) Maximise(ctx context.Context, start []float64, free []int) (*Maximum, error) {
	return s.maximise(ctx, start, free, 1e-6)
}

// maximise ends within about tolerance of the greatest log-likelihood.
func (s *Search) maximise(ctx context.Context, start []float64, free []int, tolerance float64) (_ *Maximum, err error) {
	m := &Maximum{Variances: slices.Clone(start), Converged: len(free) == 0}
	if m.LogLik, err = s.solver.LogLik(ctx, start); err != nil || m.Converged {
		return m, err
	}
	var curvature *mat.SymDense
	for iteration := 0; iteration < 40 && !m.Converged; iteration++ {
		var slope []float64
		if slope, curvature, err = s.differences(ctx, m, free); err != nil {
			return nil, err
		}
		step := s.newton(m.Variances, free, slope, curvature)
		// After a short step, about gain·length² is left to gain.
		gain, length := floats.Dot(slope, step)/2, floats.Norm(step, math.Inf(1))
		m.Converged = gain < tolerance/10 || (length*length < 400*tolerance && gain*length*length < tolerance)
		if rose, err := s.climb(ctx, m, free, step); err != nil {
			return nil, err
		} else if !rose {
			m.Converged = gain < 1e-3 // what the differences' error may promise
			break
		}
	}
	s.setCovariance(m, free, curvature)
	return m, nil
}

// moved gives the variances after a step on the search's scale.
func (s *Search) moved(variances []float64, free []int, step []float64) []float64 {
	moved := slices.Clone(variances)
	for a, t := range free {
		if step[a] != 0 {
			moved[t] = s.variance(t, s.scale(t, variances[t])+step[a])
		}
	}
	return moved
}

// differences gives the slope and minus the Hessian, from one side at the edge.
func (s *Search) differences(ctx context.Context, m *Maximum, free []int) (slope []float64, curvature *mat.SymDense, err error) {
	n := len(free)
	rise := func(a, b int, h float64) (change float64) {
		step := make([]float64, n)
		step[a], step[b] = h, h
		if err == nil {
			change, err = s.solver.LogLik(ctx, s.moved(m.Variances, free, step))
		}
		return change - m.LogLik
	}
	slope, curvature = make([]float64, n), mat.NewSymDense(n, nil)
	ups, downs, central := make([]float64, n), make([]float64, n), make([]bool, n)
	for a, t := range free {
		ups[a], central[a] = rise(a, a, stencil), s.scale(t, m.Variances[t]) > stencil
		second := 0.0
		if central[a] {
			downs[a] = rise(a, a, -stencil)
			second = ups[a] + downs[a]
		} else {
			second = rise(a, a, 2*stencil) - 2*ups[a]
		}
		slope[a] = (ups[a] - second/2) / stencil
		curvature.SetSym(a, a, -second/(stencil*stencil))
		for b := range a {
			cross := rise(a, b, stencil) - ups[a] - ups[b]
			if central[a] && central[b] {
				cross = (cross + rise(a, b, -stencil) - downs[a] - downs[b]) / 2
			}
			curvature.SetSym(a, b, -cross/(stencil*stencil))
		}
	}
	return slope, curvature, err
}

// newton gives an uphill step that stays in range. A variance that would cross the edge stops on it.
func (s *Search) newton(variances []float64, free []int, slope []float64, curvature *mat.SymDense) []float64 {
	const longest = 1.5
	step := make([]float64, len(free))
	var moving []int
	for a, t := range free {
		if (variances[t] > 0 || slope[a] > 0) && (variances[t] < MaxVariance || slope[a] < 0) {
			moving = append(moving, a)
		}
	}
	for len(moving) > 0 {
		direction := uphill(slope, curvature, moving)
		floats.Scale(min(1, longest/floats.Norm(direction, math.Inf(1))), direction)
		length, blocked := 1.0, -1
		for k, a := range moving {
			if room := s.scale(free[a], variances[free[a]]); room+length*direction[k] < 0 {
				length, blocked = -room/direction[k], k
			}
		}
		if length == 0 {
			moving = slices.Delete(moving, blocked, blocked+1)
			continue
		}
		for k, a := range moving {
			step[a] = length * direction[k]
			if k == blocked {
				step[a] -= 1e-12 // so that rounding cannot leave it short of the edge
			}
		}
		break
	}
	return step
}

// uphill gives Newton's step for some of the variables, with the curvature's eigenvalues made positive.
func uphill(slope []float64, curvature *mat.SymDense, moving []int) []float64 {
	var part mat.SymDense
	var eigen mat.EigenSym
	var vectors mat.Dense
	direction := make([]float64, len(moving))
	part.SubsetSym(curvature, moving)
	if !eigen.Factorize(&part, true) {
		return direction
	}
	eigen.VectorsTo(&vectors)
	for e, value := range eigen.Values(nil) {
		along := 0.0
		for k, a := range moving {
			along += vectors.At(k, e) * slope[a]
		}
		floats.AddScaled(direction, along/max(math.Abs(value), 1e-3), mat.Col(nil, e, &vectors))
	}
	return direction
}

// climb takes as much of the step as raises the likelihood, and says whether any does.
func (s *Search) climb(ctx context.Context, m *Maximum, free []int, step []float64) (bool, error) {
	for range 8 {
		trial := s.moved(m.Variances, free, step)
		loglik, err := s.solver.LogLik(ctx, trial)
		if err != nil && !errors.Is(err, ErrStuck) {
			return false, err
		}
		if loglik >= m.LogLik || (m.Converged && loglik > m.LogLik-1e-5) {
			for a, t := range free { // a step cut short by the edge says nothing of the other variances
				m.Converged = m.Converged && (len(free) == 1 || trial[t] > 0 || step[a] == 0)
			}
			m.Variances, m.LogLik = trial, loglik
			return true, nil
		}
		floats.Scale(0.4, step)
	}
	_, err := s.solver.LogLik(ctx, m.Variances)
	return false, err
}

func (s *Search) setCovariance(m *Maximum, free []int, curvature *mat.SymDense) {
	var places []int
	for a, t := range free {
		if m.Variances[t] >= MaxVariance {
			m.Converged = false
		} else if m.Variances[t] > 0 {
			places, m.Interior = append(places, a), append(m.Interior, t)
		}
	}
	if places == nil {
		return
	}
	var part, inverse mat.SymDense
	var factor mat.Cholesky
	part.SubsetSym(curvature, places)
	if !factor.Factorize(&part) || factor.InverseTo(&inverse) != nil || inverse.Trace() > 1e3 {
		return
	}
	for a, t := range m.Interior {
		for b, u := range m.Interior[:a+1] {
			inverse.SetSym(a, b, inverse.At(a, b)*(m.Variances[t]+s.noise[t])*(m.Variances[u]+s.noise[u]))
		}
	}
	m.Covariance = &inverse
}
