package hierarchical

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// siblings are two siblings with the same covariates, the second of whom is followed to the horizon.
type siblings struct {
	*form
	covariates      []float64
	origin, horizon float64
	// since is where the frailty starts to select them, counted from the origin.
	since float64
}

func (d *data) siblings(f *form, covariates []float64) siblings {
	start := origin(d.job.Spec)
	return siblings{f, covariates, start, *d.job.Spec.Horizon, max(0, d.Onset()-start)}
}

// risks gives the first sibling's risk by t: alone, given that the second had
// the event by the horizon, and given that they did not (Moger's equation 4.3).
func (s siblings) risks(o *levy.Distribution, t float64) (alone, afterEvent, afterNone float64) {
	first := levy.Person{Since: s.since, Time: t - s.origin, X: s.covariates, Role: levy.Child}
	second := levy.Person{Since: s.since, Time: s.horizon - s.origin, X: s.covariates, Role: levy.Child, Level: s.siblings}
	other := o.Log(second)
	alone, afterNone = -math.Expm1(o.Log(first)), -math.Expm1(o.Log(first, second)-other)
	return alone, (alone - afterNone*math.Exp(other)) / -math.Expm1(other), afterNone
}

// relativeRisk is Moger's equation 4.2.
func (s siblings) relativeRisk(x []float64) float64 {
	_, afterEvent, afterNone := s.risks(s.Distribution(x), s.horizon)
	return afterEvent / afterNone
}

// leastRisk is where a curve starts. The conditional risks are differences of
// numbers near 1, so below it their rounding would swamp the slopes behind the band.
const leastRisk = 1e-9

func (s siblings) curve(e *inference.Estimates, axis string) result.Curve {
	times := levy.Grid(s.origin+s.since, s.horizon)
	pick := func(which int) func(x []float64) []float64 {
		return func(x []float64) []float64 {
			o, values := s.Distribution(x), make([]float64, len(times))
			for k, t := range times[1:] {
				if alone, afterEvent, afterNone := s.risks(o, t); !(alone < leastRisk) {
					values[k+1] = [...]float64{alone, afterEvent, afterNone}[which]
				}
			}
			return values
		}
	}
	by := words.Exact(s.horizon)
	return result.Curve{
		Name: "sibling_risk", Title: "Risk, given a sibling's fate", XLabel: axis, YLabel: "Cumulative risk", Shows: result.NetRisk,
		Series: []result.Series{
			e.Band("Sibling had the event by "+by, times, inference.Risk, pick(1)),
			e.Band("Sibling free of it at "+by, times, inference.Risk, pick(2)),
			{Name: "Nothing known", Reference: true, X: times, Y: report.Figures(pick(0)(e.X)), Basis: e.Basis},
		},
	}
}
