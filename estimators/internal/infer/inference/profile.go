package inference

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/result"
)

// End is one end of a profile interval.
type End struct {
	// X is NaN where the profile does not fall far enough within the search's limits.
	X float64
	// Failed says that the profile could not be followed.
	Failed bool
	// At, if set, holds all the parameters at the last point of the profile, which is at the end or next to it.
	At []float64
}

// profileInterval gives an estimate that has only its interval, for [Follow].
func profileInterval(ends [2]End) (e result.Estimate) {
	e.SetInterval(result.Profile, result.Of(ends[0].X), result.Of(ends[1].X))
	return e
}

// Profile is a likelihood with one parameter held at some distance from the maximum, and the others searched again.
type Profile struct {
	// Room is the distance to the end of the parameter's range, and First the distance to try first.
	Room, First float64
	At          func(distance float64) (ProfilePoint, error)
}

// ProfilePoint is the profile at one distance.
type ProfilePoint struct {
	// Fall is how far the log-likelihood lies below the maximum. Slope is its derivative by the distance, or NaN if unknown.
	Fall, Slope float64
	// Unfinished says that the search did not converge, so that the true fall may be less.
	// Impossible says that the model's constraints allow no point there.
	Unfinished, Impossible bool
}

// Limit finds the distance at which the root of the deviance, √(2·fall), reaches z. It is Room if that never
// happens, and NaN if the profile cannot be followed. The steps are Newton's, or the secant's, within a bracket.
func (p Profile) Limit(z float64) (float64, error) {
	inside, outside, lost := 0.0, math.Inf(1), false
	distance, previous, previousRoot := p.First, 0.0, 0.0
	for range 40 {
		distance = min(distance, p.Room)
		point, err := p.At(distance)
		if err != nil {
			return math.NaN(), err
		}
		root, next := math.Sqrt(max(0, 2*point.Fall)), math.NaN()
		if !point.Unfinished {
			slope, near := point.Slope/root, 0.02
			if math.IsNaN(point.Slope) {
				slope, near = (root-previousRoot)/(distance-previous), 0.003
			}
			next = distance + (z-root)/slope
			if math.Abs(root-z) < near && math.Abs(next-distance) < 0.05*distance {
				return min(next, p.Room), nil
			}
			previous, previousRoot = distance, root
		}
		if root < z { // even an unfinished search shows that the profile is this high
			inside = distance
		} else {
			outside, lost = distance, point.Unfinished && !point.Impossible
		}
		if inside == p.Room {
			return p.Room, nil
		}
		if outside-inside < 1e-4*outside || outside < 1e-6 {
			if lost {
				break
			}
			return inside, nil
		}
		if !(next > inside && next < outside) {
			next = (inside + outside) / 2
		}
		distance = min(next, 3*distance)
	}
	return math.NaN(), nil
}
