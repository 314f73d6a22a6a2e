package penalised

import (
	"context"
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/coxph"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/sparse"
)

// MaxEntries bounds the sparse factor, and so the memory, at about a gigabyte.
const MaxEntries = 120_000_000

// exactWork is the number of multiplications up to which the factor is always complete.
const exactWork = 1e9

// Budget allows an incomplete factor where a pedigree would take more than that work.
func Budget(terms []Term, work float64) sparse.Budget {
	b := sparse.Budget{Entries: MaxEntries}
	for _, term := range terms {
		b.Descending += term.Graph.Len()
		if term.Graph.Inherited() {
			b.Work = work
		}
	}
	return b
}

// hessian is a sparse form of minus the Hessian, for its determinant and as a preconditioner.
//
// The Hessian for η is diag(E) − Σ e·eᵀ/d, over event times with d events and
// expected counts e. That is dense, but it is what remains of the sparse matrix
// [diag(E), e; eᵀ, diag(d)] once the times are eliminated. So the times join the
// effects as variables. Where they are many, neighbouring ones are pooled into periods.
//
// The variables are the effects, then the periods, then the coefficients.
type hessian struct {
	s       *Solver
	periods *coxph.Periods
	// inBorder counts the periods in the factor's border: all of them, or with many strata none.
	inBorder int
	factor   *sparse.Cholesky
	ready    bool
	// worth is the number of solutions that one factorisation costs.
	worth       float64
	work, parts []float64
}

// An integral that is nearly exact needs finePeriods in each stratum, unless those have plenty of events on average.
// With 14 events a stratum, 6 periods lowered a kinship variance by a sixth.
const finePeriods, plenty = 20, 1000

func newHessian(ctx context.Context, s *Solver, fine bool) (_ *hessian, err error) {
	// Each period adds a value to every effect's row, so small problems can afford more.
	most := int(max(4, min(100, math.Sqrt(1e6/float64(s.effects())), 5e5/float64(s.Len()*len(s.terms)))))
	h := &hessian{s: s, parts: make([]float64, max(most, finePeriods))}
	runs, events := s.Runs(), 0
	for _, d := range s.Events {
		events += int(d)
	}
	switch {
	case fine && runs > 1 && most < finePeriods*runs && events < plenty*runs:
		h.periods = s.Periods(finePeriods)
	case 3*runs <= max(most, 12):
		h.periods = s.Periods(max(3, most/runs))
		h.inBorder = len(h.periods.Events)
	default:
		h.periods = s.Periods(min(most, 6))
	}
	variables := s.effects() + len(h.periods.Events)
	h.work = make([]float64, variables+s.Width)
	h.factor, err = sparse.Analyse(ctx, variables-h.inBorder, h.inBorder+s.Width, Budget(s.terms, exactWork), h.pattern)
	if err != nil {
		return nil, err
	}
	factorise, solve := h.factor.Cost()
	h.worth = factorise / solve
	return h, nil
}

func (h *hessian) pattern(add func(i, j int32)) {
	s := h.s
	for t, term := range s.terms {
		first := int32(s.first[t])
		term.Graph.Inverse(func(i, j int32, _ float64) { add(first+i, first+j) })
		for i, node := range term.Node {
			for u, other := range s.terms[:t] {
				add(first+node, int32(s.first[u])+other.Node[i])
			}
			for period := h.periods.From[i]; period < h.periods.To[i] && h.inBorder == 0; period++ {
				add(first+node, int32(s.effects())+period)
			}
		}
	}
}

// factorise works at the solver's point.
func (h *hessian) factorise(ctx context.Context) error { return h.factoriseWith(ctx, true) }

// factoriseWith can leave out all that ties the effects to the periods and the coefficients.
func (h *hessian) factoriseWith(ctx context.Context, ties bool) error {
	s, f := h.s, h.factor
	f.Clear()
	for t, term := range s.terms {
		first := int32(s.first[t])
		term.Graph.Inverse(func(i, j int32, value float64) { f.Add(first+i, first+j, value) })
	}
	for period, events := range h.periods.Events {
		if variable := int32(s.effects() + period); h.inBorder == 0 {
			f.Add(variable, variable, events)
		} else {
			f.Border(variable)[period] = events
		}
	}
	for i, expected := range s.Point.Expected {
		if expected > 0 {
			parts := s.Point.Split(h.periods, i, h.parts)
			h.addEffects(i, expected)
			if ties {
				h.addTies(i, expected, parts)
			}
			h.addCoefficients(i, expected, parts)
		}
	}
	err := f.Factorise(ctx)
	h.ready = err == nil
	return err
}

// addEffects adds a person's part to the entries of their effects with each other.
func (h *hessian) addEffects(i int, expected float64) {
	s := h.s
	for t := range s.terms {
		for u := range t + 1 {
			h.factor.Add(int32(s.first[t])+s.terms[t].Node[i], int32(s.first[u])+s.terms[u].Node[i], s.sd[t]*s.sd[u]*expected)
		}
	}
}

// addTies adds a person's part to the entries of their effects with the periods and the coefficients.
func (h *hessian) addTies(i int, expected float64, parts []float64) {
	s, f, from := h.s, h.factor, h.periods.From[i]
	for t := range s.terms {
		variable, sd := int32(s.first[t])+s.terms[t].Node[i], s.sd[t]
		border := f.Border(variable)
		addScaled(border[h.inBorder:], s.Row(i), sd*expected)
		if h.inBorder > 0 {
			addScaled(border[from:], parts, sd)
			continue
		}
		for b, part := range parts {
			f.Add(variable, int32(s.effects()+b)+from, sd*part)
		}
	}
}

// addCoefficients adds a person's part to the entries of the coefficients with the periods and with each other.
func (h *hessian) addCoefficients(i int, expected float64, parts []float64) {
	s, f, from, x := h.s, h.factor, h.periods.From[i], h.s.Row(i)
	for j := range x {
		border := f.Border(int32(s.effects() + len(h.periods.Events) + j))
		addScaled(border[h.inBorder:], x[:j+1], x[j]*expected)
		if h.inBorder > 0 {
			addScaled(border[from:], parts, x[j])
		}
	}
	for b := 0; b < len(parts) && h.inBorder == 0; b++ {
		addScaled(f.Border(int32(s.effects()+b)+from), x, parts[b])
	}
}

func addScaled(sum, v []float64, weight float64) {
	sum = sum[:len(v)]
	for j, x := range v {
		sum[j] += weight * x
	}
}

// logDet gives log|H|, for the effects alone.
func (h *hessian) logDet() float64 {
	sum := h.factor.LogDet(h.s.Width)
	for _, events := range h.periods.Events {
		sum -= math.Log(events)
	}
	return sum
}

// precondition writes the factor's solution for v into x.
func (h *hessian) precondition(x, v []float64) {
	effects, beta := h.s.effects(), h.s.effects()+len(h.periods.Events)
	copy(h.work, v[:effects])
	clear(h.work[effects:beta])
	copy(h.work[beta:], v[effects:])
	h.factor.Solve(h.work)
	copy(x, h.work[:effects])
	copy(x[effects:], h.work[beta:])
}
