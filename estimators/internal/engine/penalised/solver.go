// Package penalised fits the Cox model with normal random effects, by the
// penalised partial likelihood and Laplace's approximation (Ripatti and Palmgren).
//
// An effect is σ·u, where u has the covariance A of its term's graph, so that
// a variance of 0 is no special case. With η = Xβ + Σ σ·Zu, the log-likelihood is
//
//	l(η) − ½ uᵀA⁻¹u − ½ log|A| − ½ log|H|
//
// at the maximum over β and u, where H is minus the Hessian for u.
package penalised

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/coxph"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/sparse"
)

// ErrStuck says that Newton's method found no maximum for the effects.
var ErrStuck = errors.New("the search for the random effects did not converge")

// Term is one kind of random effect.
type Term struct {
	// Node gives each person's effect among those of Graph.
	Node  []int32
	Graph Graph
}

// Graph is the covariance A of one term's effects, known by its inverse.
type Graph interface {
	Len() int
	// LogDet gives log|A|.
	LogDet() float64
	// Inverse lists terms that add up to one triangle of A⁻¹.
	Inverse(add func(i, j int32, value float64))
	// AddInverse adds A⁻¹v to sum, and gives vᵀA⁻¹v.
	AddInverse(sum, v []float64) float64
	// Inherited says that the effects come down a pedigree, in which parents precede their children.
	Inherited() bool
	// Close visits the pairs of effects that are as alike as those of first-degree relatives.
	Close(visit func(i, j int32))
}

// Solver holds the mode of the effects and coefficients at the last variances that it was given.
type Solver struct {
	*coxph.Regression
	// Point is the partial likelihood at the mode.
	Point *coxph.Point
	// Evaluated, if set, is called after each value of the likelihood.
	Evaluated func()
	// Shift, if set, is added to each row's η. Pull, if set, adds Pullᵀβ to the likelihood.
	Shift, Pull []float64

	terms []Term
	// Term t has the places first[t] to first[t+1] − 1 of mode. β follows them.
	first    []int
	mode, sd []float64
	// earlier and earlierSD are the mode and the standard deviations before these.
	earlier, earlierSD []float64
	hessian            *hessian
	// stale says that the factor is too far from the Hessian to serve as its preconditioner.
	stale   bool
	logDetA float64
	// slope is the gradient of the penalised likelihood at mode, whose value is height.
	slope  []float64
	height float64
	// The rest is room to work in.
	person, step, trial, residual, direction, product []float64
}

// NewSolver orders the sparse factor. It starts from those coefficients, and effects of 0.
func NewSolver(ctx context.Context, r *coxph.Regression, terms []Term, beta []float64) (*Solver, error) {
	return newSolver(ctx, r, terms, beta, false)
}

func newSolver(ctx context.Context, r *coxph.Regression, terms []Term, beta []float64, fine bool) (_ *Solver, err error) {
	s := &Solver{Regression: r, terms: terms, first: []int{0}, sd: make([]float64, len(terms))}
	for t, term := range terms {
		s.first = append(s.first, s.first[t]+term.Graph.Len())
		s.logDetA += term.Graph.LogDet()
	}
	if s.hessian, err = newHessian(ctx, s, fine); err != nil {
		return nil, err
	}
	s.Point, s.person = r.NewPoint(), make([]float64, r.Len())
	for _, v := range []*[]float64{&s.mode, &s.earlier, &s.slope, &s.step, &s.trial, &s.residual, &s.direction, &s.product} {
		*v = make([]float64, s.effects()+r.Width)
	}
	copy(s.mode[s.effects():], beta)
	return s, nil
}

func (s *Solver) effects() int { return s.first[len(s.terms)] }

func (s *Solver) part(v []float64, t int) []float64 { return v[s.first[t]:s.first[t+1]] }

// Cost gives the multiplications of one factorisation, which each value of the likelihood needs.
func (s *Solver) Cost() float64 {
	factorise, _ := s.hessian.factor.Cost()
	return factorise
}

// Incomplete says that the determinant leaves out the ties between distant relatives.
func (s *Solver) Incomplete() bool { return s.hessian.factor.Incomplete() }

// Watch has the share of each factorisation that is done reported as it goes.
func (s *Solver) Watch(progress func(share float64)) { s.hessian.factor.Progress = progress }

// Beta gives the coefficients.
func (s *Solver) Beta() []float64 { return slices.Clone(s.mode[s.effects():]) }

// LogLik moves to the mode at those variances, and gives the integrated log-likelihood.
func (s *Solver) LogLik(ctx context.Context, variances []float64) (float64, error) {
	if s.IsAt(variances) {
		return s.logLik(), nil
	}
	s.SetVariances(variances)
	// The determinant changes to first order with the mode, so the mode must be very near.
	tolerance := 1e-16 * float64(max(s.Len(), 1000))
	goal := func(size float64) float64 { return max(size*min(1e-2, size/1e3), tolerance/10) }
	// Newton's method squares the distance, so a check of so short a step would find nothing.
	_, err := s.findMode(ctx, math.Sqrt(10*tolerance), tolerance, goal)
	if err == nil {
		err = s.hessian.factorise(ctx)
	}
	if err != nil {
		return math.NaN(), s.Abandon(err)
	}
	if s.Evaluated != nil {
		s.Evaluated()
	}
	return s.logLik(), nil
}

func (s *Solver) logLik() float64 { return s.height - (s.logDetA+s.hessian.logDet())/2 }

// IsAt says whether those are the variances of the last mode that was found.
func (s *Solver) IsAt(variances []float64) bool {
	return s.hessian.ready && slices.EqualFunc(variances, s.sd, func(variance, sd float64) bool { return math.Sqrt(variance) == sd })
}

// Abandon forgets the effects after an error, so that the next search starts afresh. It gives the error to report.
func (s *Solver) Abandon(err error) error {
	clear(s.mode[:s.effects()])
	s.hessian.ready = false
	if errors.Is(err, sparse.ErrNotPositive) {
		return ErrStuck
	}
	return err
}

// SetVariances readies the search for a new mode. If the standard deviations lie near the line through the last two,
// it starts on the line through those modes, beyond the last by that multiple of their difference.
func (s *Solver) SetVariances(variances []float64) (along float64) {
	// A costly factor serves as the preconditioner even when it is stale.
	sd := make([]float64, len(variances))
	s.stale = !s.hessian.ready
	for t, variance := range variances {
		sd[t] = math.Sqrt(variance)
		s.stale = s.stale || (s.hessian.worth < 100 && math.Abs(sd[t]-s.sd[t]) > 0.2*max(sd[t], 0.1))
	}
	if s.earlierSD != nil && s.hessian.ready {
		move, last := floats.SubTo(slices.Clone(sd), sd, s.sd), floats.SubTo(slices.Clone(sd), s.sd, s.earlierSD)
		product, length := floats.Dot(move, last), floats.Norm(move, 2)
		if math.Abs(product) > 0.8*length*floats.Norm(last, 2) && length < 0.5 && floats.Norm(last, 2) > 1e-4 {
			along = product / floats.Dot(last, last)
		}
	}
	for i, value := range s.mode {
		s.mode[i], s.earlier[i] = value+along*(value-s.earlier[i]), value
	}
	s.earlierSD, s.sd = s.sd, sd
	if !s.hessian.ready {
		s.earlierSD = nil
	}
	return along
}

// findMode takes Newton steps until one is shorter than short, or the next would be shorter than tolerance.
// It gives that step's squared length in standard errors. goal is for [Solver.solve].
func (s *Solver) findMode(ctx context.Context, short, tolerance float64, goal func(float64) float64) (float64, error) {
	s.move(s.mode)
	if math.IsInf(s.height, 0) {
		return 0, ErrStuck
	}
	for range 100 {
		if s.stale {
			if err := s.hessian.factorise(ctx); err != nil {
				return 0, err
			}
		}
		distance, products, err := s.solve(ctx, s.step, s.slope, goal)
		s.stale = float64(products) > min(max(12, s.hessian.worth/4), 100)
		if err != nil || products == 0 || distance < tolerance {
			return distance, err
		}
		if !s.climb(distance) {
			break
		}
		if distance < short {
			return distance, nil
		}
	}
	return 0, ErrStuck
}

func (s *Solver) climb(distance float64) bool {
	from := s.height
	for length := 1.0; length > 1e-6; length /= 2 {
		floats.AddScaledTo(s.trial, s.mode, length, s.step)
		// A gain this small is lost in the rounding of the likelihood.
		s.move(s.trial)
		if s.height >= from || (distance < 1e-4 && s.height > from-1e-4) {
			s.mode, s.trial = s.trial, s.mode
			return true
		}
	}
	return false
}

// move sets the height and the slope at v.
func (s *Solver) move(v []float64) {
	s.spread(s.person, v)
	if s.Offset != nil {
		floats.Add(s.person, s.Offset)
	}
	if s.Shift != nil {
		floats.Add(s.person, s.Shift)
	}
	s.Point.Move(s.person)
	for i := range s.person {
		s.person[i] = -s.Point.Residual(i)
	}
	s.height = s.Point.LogLik - s.collect(s.slope, v)/2
	floats.Scale(-1, s.slope)
	for j, pull := range s.Pull {
		s.height += pull * v[s.effects()+j]
		s.slope[s.effects()+j] += pull
	}
}

// spread writes each person's Xβ + Σ σ·Zu.
func (s *Solver) spread(person, v []float64) {
	s.Multiply(person, v[s.effects():])
	for t, term := range s.terms {
		u, sd := s.part(v, t), s.sd[t]
		for i, node := range term.Node {
			person[i] += sd * u[node]
		}
	}
}

// collect is the transpose of spread, applied to s.person, plus A⁻¹v. It gives vᵀA⁻¹v.
func (s *Solver) collect(sum, v []float64) (penalty float64) {
	clear(sum)
	beta := sum[s.effects():]
	for i, value := range s.person {
		for j, x := range s.X[i*s.Width:][:len(beta)] {
			beta[j] += x * value
		}
	}
	for t, term := range s.terms {
		u, sd := s.part(sum, t), s.sd[t]
		for i, node := range term.Node {
			u[node] += sd * s.person[i]
		}
		penalty += term.Graph.AddInverse(u, s.part(v, t))
	}
	return penalty
}

// solve finds x with Hessian·x = b by preconditioned conjugate gradients, and
// gives bᵀx and the number of products. goal gives the squared error to reach, from the first.
func (s *Solver) solve(ctx context.Context, x, b []float64, goal func(size float64) float64) (form float64, products int, err error) {
	clear(x)
	copy(s.residual, b)
	s.hessian.precondition(s.direction, s.residual)
	size := floats.Dot(s.residual, s.direction)
	for target := goal(size); !(size <= target); products++ {
		if err := ctx.Err(); err != nil {
			return 0, 0, err
		}
		s.spread(s.person, s.direction)
		s.Point.Curvature(s.person)
		s.collect(s.product, s.direction)
		length := size / floats.Dot(s.direction, s.product)
		if !(length > 0) || products == 500 {
			return 0, 0, ErrStuck
		}
		floats.AddScaled(x, length, s.direction)
		floats.AddScaled(s.residual, -length, s.product)
		s.hessian.precondition(s.product, s.residual)
		next := floats.Dot(s.residual, s.product)
		floats.AddScaledTo(s.direction, s.product, next/size, s.direction)
		size = next
	}
	return floats.Dot(b, x), products, nil
}
