// Package propagation integrates the random effects of a Cox model by
// expectation propagation (Minka 2001; Hall and others, JASA 2020).
//
// Given the baseline hazard, a site with D events contributes exp(D·f − a·e^f),
// where f is the sum of its effects. That factor is replaced by a normal one of
// precision τ, chosen so that f has the same mean m and variance under either.
//
// Write E[e^f] = exp(m + κ). The equations for the means, the coefficients and
// the baseline are then those of the penalised partial likelihood with the
// offset κ. So a sweep finds that mode, takes the variances from the sparse
// inverse of A⁻¹ + σZᵀ·diag(τ)·Zσ, and sets each κ and τ by quadrature.
//
// The likelihood has two more terms: one for the doubt in the baseline hazard,
// and one for what normal factors miss in pairs of close relatives.
package propagation

import (
	"context"
	"errors"
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/coxph"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/penalised"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/fixedpoint"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/sparse"
)

const (
	// tolerance is the root mean square change of the sites at which the sweeps end.
	tolerance = 5e-7
	// exactWork is the number of multiplications up to which the factor is always complete. Every sweep takes three times that.
	exactWork = 2e8
	// chunk is the number of sites in one task.
	chunk = 4096
)

// Solver holds the sites at the last variances that it was given.
type Solver struct {
	// mode holds the means of the effects, the coefficients and the expected events.
	mode  *penalised.Solver
	terms []penalised.Term
	*sites
	factor *sparse.Cholesky
	// state holds each site's κ, and then each one's τ/expected. earlier is the state at the variances before.
	state, earlier []float64
	mixer          fixedpoint.Solver
	lattice        lattice
	// These have one value a site, from the last sweep.
	events, expected, variance []float64
	// shapes holds the Hermite moments of each tilted density.
	shapes [][orders]float64
	// logDet is that of the effects' precision, and distance the length of the mode's last step.
	logDet, distance float64
	logLik           float64
}

// NewSolver orders the sparse factors. It starts from those coefficients, and effects of 0.
func NewSolver(ctx context.Context, r *coxph.Regression, terms []penalised.Term, beta []float64) (*Solver, error) {
	mode, err := penalised.NewShifted(ctx, r, terms, beta)
	if err != nil {
		return nil, err
	}
	s := &Solver{mode: mode, terms: terms, sites: newSites(terms), mixer: fixedpoint.Solver{Memory: 3}}
	pattern := func(add func(i, j int32)) { s.pattern(terms, add) }
	s.factor, err = sparse.Analyse(ctx, int(s.first[len(terms)]), 0, penalised.Budget(terms, exactWork), pattern)
	if err != nil {
		return nil, err
	}
	s.state, s.earlier = make([]float64, 2*s.count), make([]float64, 2*s.count)
	s.events, s.expected, s.variance = make([]float64, s.count), make([]float64, s.count), make([]float64, s.count)
	for i, site := range s.of {
		if mode.Event[i] {
			s.events[site]++
		}
	}
	s.shapes = make([][orders]float64, s.count)
	s.reset()
	return s, nil
}

// Means gives the solver that holds the means of the effects, and the coefficients.
func (s *Solver) Means() *penalised.Solver { return s.mode }

// Cost gives the multiplications that the factors take for one value of the likelihood, which needs about five sweeps.
func (s *Solver) Cost() float64 {
	factorise, _ := s.factor.Cost()
	return s.mode.Cost() + 5*3*factorise
}

// Incomplete says that the variances leave out the ties between distant relatives.
func (s *Solver) Incomplete() bool { return s.factor.Incomplete() || s.mode.Incomplete() }

// reset gives the sites the values that are right with no random effect.
func (s *Solver) reset() {
	for site := range s.count {
		s.state[site], s.state[s.count+site] = 0, 1
	}
}

// LogLik moves to the fixed point at those variances, and gives the integrated log-likelihood.
func (s *Solver) LogLik(ctx context.Context, variances []float64) (float64, error) {
	if s.mode.IsAt(variances) {
		return s.logLik, nil
	}
	along := s.mode.SetVariances(variances)
	for k, value := range s.state {
		s.state[k], s.earlier[k] = value+along*(value-s.earlier[k]), value
	}
	if err := s.evaluate(ctx); err != nil {
		s.reset()
		return math.NaN(), s.mode.Abandon(err)
	}
	if s.mode.Evaluated != nil {
		s.mode.Evaluated()
	}
	return s.logLik, nil
}

func (s *Solver) evaluate(ctx context.Context) error {
	if err := s.settle(ctx); err != nil {
		return err
	}
	baseline, err := s.mode.BaselineAdjustment(ctx)
	if err != nil {
		return err
	}
	own, err := s.siteTerms(ctx)
	if err != nil {
		return err
	}
	s.logLik = s.mode.Height() - s.logDet/2 + own + baseline + s.pairCorrection()
	if math.IsNaN(s.logLik) || math.IsInf(s.logLik, 0) {
		return penalised.ErrStuck
	}
	return nil
}

// settle sweeps until both the sites and the mode are at rest.
func (s *Solver) settle(ctx context.Context) error {
	for range 10 {
		err := s.mixer.Contract(s.state, tolerance, func(state, next []float64) error { return s.sweep(ctx, state, next) })
		if errors.Is(err, fixedpoint.ErrUnsettled) {
			break
		}
		if err != nil || s.distance < 1e-9*float64(max(s.count, 1000)) {
			return err
		}
	}
	return penalised.ErrStuck
}

// sweep updates every site at once.
func (s *Solver) sweep(ctx context.Context, state, next []float64) (err error) {
	for i, site := range s.of {
		s.mode.Shift[i] = state[site]
	}
	if s.distance, err = s.mode.Approach(ctx); err != nil {
		return err
	}
	clear(s.expected)
	for i, site := range s.of {
		s.expected[site] += s.mode.Point.Expected[i]
	}
	if err := s.invert(ctx); err != nil {
		return err
	}
	for site, expected := range s.expected {
		next[site], next[s.count+site] = s.lattice.site(s.cavity(site), expected)
	}
	return nil
}

// precision gives a site's τ. The acceleration may have overshot its bound of 0.
func (s *Solver) precision(site int) float64 { return max(s.state[s.count+site], 0) * s.expected[site] }

// invert leaves the covariance of the effects in the factor.
func (s *Solver) invert(ctx context.Context) error {
	f := s.factor
	f.Clear()
	for t, term := range s.terms {
		first := s.first[t]
		term.Graph.Inverse(func(i, j int32, value float64) { f.Add(first+i, first+j, value) })
	}
	for site := range s.count {
		effects, precision := s.effects(int32(site)), s.precision(site)
		for t, i := range effects {
			for u, j := range effects[:t+1] {
				f.Add(i, j, s.mode.SD(t)*s.mode.SD(u)*precision)
			}
		}
	}
	if err := f.Factorise(ctx); err != nil {
		return err
	}
	s.logDet = f.LogDet(0)
	if err := f.Invert(ctx); err != nil {
		return err
	}
	for site := range int32(s.count) {
		s.variance[site] = s.covariance(site, site)
	}
	return nil
}

// covariance gives that of two sites' sums of effects, given the data.
func (s *Solver) covariance(a, b int32) (sum float64) {
	for t, i := range s.effects(a) {
		for u, j := range s.effects(b) {
			sum += s.mode.SD(t) * s.mode.SD(u) * s.factor.At(i, j)
		}
	}
	return sum
}

// cavity gives the variance of a site's effects without its own data.
func (s *Solver) cavity(site int) float64 {
	return s.variance[site] / max(1-s.precision(site)*s.variance[site], 1e-12)
}

// siteTerms gives the sum over the sites of log(∫ cavity·true factor / ∫ cavity·normal factor),
// less what the offsets κ add to the partial likelihood. It also sets the shapes.
func (s *Solver) siteTerms(ctx context.Context) (sum float64, err error) {
	sums := make([]float64, s.count/chunk+1)
	err = parallel.For(ctx, len(sums), func(task int) error {
		var t tilted
		for site := task * chunk; site < min((task+1)*chunk, s.count); site++ {
			cavity, expected, shift := s.cavity(site), s.expected[site], s.state[site]
			t.set(cavity, expected, shift)
			sums[task] += math.Log(t.integral*math.Sqrt(1+cavity*s.precision(site))) - (s.events[site]-expected)*shift
			s.shapes[site] = t.hermite()
		}
		return nil
	})
	for _, part := range sums {
		sum += part
	}
	return sum, err
}

// pairCorrection is the first correction of Opper, Paquet and Winther (JMLR 2013). For a pair whose effects have the
// correlation ρ, Mehler's formula gives the ratio of the true likelihood to this one as 1 + Σ ρ^l·h_l·h′_l, from l = 3.
func (s *Solver) pairCorrection() (sum float64) {
	for _, pair := range s.pairs {
		a, b := pair[0], pair[1]
		if !(s.variance[a] > 0 && s.variance[b] > 0) {
			continue
		}
		correlation := s.covariance(a, b) / math.Sqrt(s.variance[a]*s.variance[b])
		power := correlation * correlation
		for l := range orders {
			power *= correlation
			sum += power * s.shapes[a][l] * s.shapes[b][l]
		}
	}
	return sum
}
