package likelihood

import (
	"context"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/maximise"
)

// Start is a point to search from. Its zero value is each parameter's own Start.
type Start struct {
	// From is a related fit, which gives the parameters that it has.
	From *Fit
	// Set, if not nil, overrides parameters other than coefficients, on the scale that the likelihood is given.
	Set Setting
	// Spare marks a start that is tried only if those before it end in doubt, or below a From that the model contains.
	Spare bool
}

// Setting gives a parameter's starting value, if it changes it.
type Setting func(name string) (float64, bool)

// Values sets parameters by name. A key that ends in * sets all whose names start so.
func Values(values map[string]float64) Setting {
	return func(name string) (float64, bool) {
		for key, value := range values {
			if prefix, isPrefix := strings.CutSuffix(key, "*"); key == name || (isPrefix && strings.HasPrefix(name, prefix)) {
				return value, true
			}
		}
		return 0, false
	}
}

func (s Start) values(p *Problem) []float64 {
	x := make([]float64, len(p.Parameters))
	for i, q := range p.Parameters {
		x[i] = q.Start
		if s.From != nil && slices.Contains(s.From.Names, q.Name) {
			x[i] = s.From.X[slices.Index(s.From.Names, q.Name)]
		}
		if s.Set != nil && q.Kind != inference.Coefficient {
			if value, ok := s.Set(q.Name); ok {
				x[i] = value
			}
		}
	}
	return x
}

// Maximise searches from each start, and gives the best end. With a pilot sample it does so on
// that, and only the last steps see everyone. A search that fails is no error: the fit has not
// converged, and its LogLik is −∞ if the start had no likelihood.
func Maximise(ctx context.Context, p *Problem, o Options, starts ...Start) (*Fit, error) {
	if len(starts) == 0 {
		starts = []Start{{}}
	}
	weights, first := p.Weights, o
	if p.Pilot != nil {
		weights, first.rough = p.Pilot, true
	}
	var ends []*Fit
	for _, start := range starts {
		if start.Spare && !start.needed(ends, o) {
			continue
		}
		end, err := climb(ctx, p, first, start, weights)
		if err != nil {
			return nil, err
		}
		ends = append(ends, end)
	}
	best := Best(ends...)
	if p.Pilot != nil && best.Converged && !o.rough {
		// The pilot's own Hessian is near the whole's, so the dear steps that follow are nearly Newton's.
		settings := maximise.Settings{Tolerance: roughTolerance, Curvature: best.point.Curvature, Verify: true}
		if err := best.search(best.counted(ctx, p.Pilot, o.Stage), best.point.X, settings); err != nil {
			return nil, err
		}
	}
	switch {
	case p.Pilot == nil:
		return best, nil
	case best.Converged:
		return climb(ctx, p, o, Start{From: best}, p.Weights)
	}
	return climb(ctx, p, o, Start{From: starts[0].From}, p.Weights)
}

func (s Start) needed(ends []*Fit, o Options) bool {
	best := Best(ends...)
	belowSimpler := s.From != nil && s.From.Free() <= best.Free() && s.From.LogLik > best.LogLik
	return !best.Converged || belowSimpler || (o.InDoubt != nil && o.InDoubt(ends))
}

// Best gives the fit of highest likelihood. Of fits that nearly tie it takes a converged one, and then the first.
func Best(fits ...*Fit) *Fit {
	unit := fits[0].Problem.unit()
	score := func(f *Fit) float64 {
		if f.Converged {
			return f.LogLik + 1e-4*unit
		}
		return f.LogLik
	}
	best := fits[0]
	for _, f := range fits[1:] {
		if score(f) > score(best)+1e-7*unit {
			best = f
		}
	}
	return best
}

// AtLeast guards against a local maximum: where a fit is below a simpler one that it
// contains, it searches again from that one. absent sets the values that make it the simpler one.
func (f *Fit) AtLeast(ctx context.Context, simpler *Fit, absent Setting) (*Fit, error) {
	if f.Converged && f.LogLik >= simpler.LogLik-1e-6*f.space.unit {
		return f, nil
	}
	o := Options{Fixed: f.Fixed, Progress: f.progress, Stage: "Fitting"}
	again, err := climb(ctx, f.Problem, o, Start{From: simpler, Set: absent}, f.Problem.Weights)
	if err != nil {
		return nil, err
	}
	return Best(f, again), nil
}

// Holding fits the same problem with further parameters fixed.
func (f *Fit) Holding(ctx context.Context, more map[string]float64, stage string, starts ...Start) (*Fit, error) {
	o := Options{Fixed: Known(f.Problem, f.Fixed, more), Progress: f.progress, Stage: stage, rough: f.Problem.Pilot != nil}
	return Maximise(ctx, f.Problem, o, starts...)
}
