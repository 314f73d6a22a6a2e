package penalised

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
)

// Limit gives one end of the profile interval for term t: where the root of the deviance is z,
// on the side of that sign. The other free variances are searched again at each step.
// without is the greatest log-likelihood with that variance at 0.
func (s *Search) Limit(ctx context.Context, best *Maximum, free []int, t int, sign, z, without float64) (inference.End, error) {
	if sign < 0 && (best.Variances[t] == 0 || 2*(best.LogLik-without) <= z*z) {
		return inference.End{}, nil
	}
	centre := s.scale(t, best.Variances[t])
	profile := inference.Profile{Room: s.scale(t, MaxVariance) - centre, First: 0.3}
	if sign < 0 {
		profile.Room = centre
	}
	drift := make([]float64, len(best.Variances)) // of the other variances, for each unit of t's
	if a := slices.Index(best.Interior, t); a >= 0 && best.Covariance != nil {
		profile.First = min(2, z*math.Sqrt(best.Covariance.At(a, a))/(best.Variances[t]+s.noise[t]))
		for b, u := range best.Interior {
			drift[u] = best.Covariance.At(a, b) / best.Covariance.At(a, a)
		}
	}
	others := slices.DeleteFunc(slices.Clone(free), func(u int) bool { return u == t })
	at := slices.Clone(best.Variances)
	profile.At = func(distance float64) (inference.ProfilePoint, error) {
		variance := s.variance(t, centre+sign*distance)
		for _, u := range others {
			at[u] = min(max(0, at[u]+drift[u]*(variance-at[t])), MaxVariance)
		}
		at[t] = variance
		m, err := s.maximise(ctx, at, others, 1e-4)
		if err != nil {
			return inference.ProfilePoint{}, err
		}
		at = m.Variances
		return inference.ProfilePoint{Fall: best.LogLik - m.LogLik, Slope: math.NaN()}, nil
	}
	distance, err := profile.Limit(z)
	switch {
	case errors.Is(err, ErrStuck):
		return inference.End{X: math.NaN(), Failed: true}, nil
	case sign > 0 && distance == profile.Room:
		return inference.End{X: math.NaN()}, nil
	}
	return inference.End{X: s.variance(t, centre+sign*distance), Failed: math.IsNaN(distance)}, err
}
