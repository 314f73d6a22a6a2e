package penalised

import (
	"context"
	"errors"
	"math"
	"slices"
)

// Limit gives one end of the profile interval for term t: where the root of
// the deviance is z, on the side of that sign. The other free variances are
// searched again at each step. It is NaN if the data set no such limit.
// without is the greatest log-likelihood with that variance at 0.
func (s *Search) Limit(ctx context.Context, best *Maximum, free []int, t int, sign, z, without float64) (float64, error) {
	root := func(loglik float64) float64 { return math.Sqrt(2 * max(best.LogLik-loglik, 0)) }
	if sign < 0 && (best.Variances[t] == 0 || root(without) <= z) {
		return 0, nil
	}
	// The limit lies between inner and outer, which are distances from the estimate on the search's scale.
	centre, edge := s.scale(t, best.Variances[t]), s.scale(t, MaxVariance)
	if edge -= centre; sign < 0 {
		edge = centre
	}
	inner, outer, distance := 0.0, edge, 0.3
	drift := make([]float64, len(best.Variances)) // of the other variances, for each unit of t's
	if a := slices.Index(best.Interior, t); a >= 0 && best.Covariance != nil {
		distance = min(2, z*math.Sqrt(best.Covariance.At(a, a))/(best.Variances[t]+s.noise[t]))
		for b, u := range best.Interior {
			drift[u] = best.Covariance.At(a, b) / best.Covariance.At(a, a)
		}
	}
	others := slices.DeleteFunc(slices.Clone(free), func(u int) bool { return u == t })
	at, previous, previousRoot := slices.Clone(best.Variances), 0.0, 0.0
	for range 40 {
		distance = min(distance, edge)
		variance := s.variance(t, centre+sign*distance)
		for _, u := range others {
			at[u] = min(max(0, at[u]+drift[u]*(variance-at[t])), MaxVariance)
		}
		at[t] = variance
		m, err := s.maximise(ctx, at, others, 1e-4)
		if errors.Is(err, ErrStuck) {
			break
		} else if err != nil {
			return math.NaN(), err
		}
		reached := root(m.LogLik)
		if at = m.Variances; reached > z {
			outer = distance
		} else if inner = distance; distance == edge {
			break
		}
		next := distance + (z-reached)*(distance-previous)/(reached-previousRoot)
		if math.Abs(reached-z) < 3e-3 && next >= inner && next <= outer {
			return s.variance(t, centre+sign*next), nil
		}
		if !(next > inner && next < outer) {
			if next = (inner + outer) / 2; outer == edge && sign > 0 {
				next = edge
			}
		}
		previous, previousRoot, distance = distance, reached, min(next, inner+1+inner)
	}
	return math.NaN(), nil
}
