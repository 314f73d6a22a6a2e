package likelihood

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/maximise"
)

// end is one end of a profile interval.
type end struct {
	// x is NaN where the profile does not fall far enough within the search's limits.
	x float64
	// failed says that the profile could not be followed.
	failed bool
	// higher is a point of higher likelihood than the fit's, if the profile met one.
	higher *maximise.Point
}

// profile finds where the signed root of the deviance of parameter j reaches z,
// on one side (−1 or 1), by Newton's method within a bracket.
func (f *Fit) profile(ctx context.Context, j int, side, z float64) (end, error) {
	sum := f.Problem.summer(ctx, f.Problem.Weights)
	problem, top := f.space.problem(sum), f.point
	edge := f.space.upper[j]
	if side < 0 {
		edge = f.space.lower[j]
	}
	at := func(distance float64) end {
		u := slices.Clone(top.X)
		if u[j] += side * distance; distance >= math.Abs(edge-top.X[j]) {
			u[j] = edge
		}
		x, _ := f.space.fromSearch(u)
		if f.Problem.Parameters[j].atLimit(x[j]) {
			return end{x: math.NaN()}
		}
		return end{x: x[j]}
	}
	room := math.Abs(edge - top.X[j])
	if room == 0 {
		return at(0), nil
	}
	tangent, distance := f.firstProfileStep(j, side, z)
	last, curvature := top, top.Curvature
	inside, outside, lost := 0.0, math.Inf(1), false
	for range 40 {
		distance = min(distance, room)
		target := top.X[j] + side*distance
		if distance == room {
			target = edge
		}
		problem.Lower[j], problem.Upper[j] = target, target
		settings := maximise.Settings{Tolerance: 2e-6, Curvature: curvature}
		point, err := maximise.Run(ctx, problem, floats.AddScaledTo(make([]float64, len(tangent)), last.X, target-last.X[j], tangent), settings)
		if err == nil && point.Status != maximise.Converged {
			point, err = maximise.Run(ctx, problem, last.X, settings)
		}
		if err != nil || sum.err != nil {
			return end{}, cmp.Or(err, sum.err)
		}
		if point.Value > top.Value+1e-4 {
			return end{x: math.NaN(), failed: true, higher: point}, nil
		}
		next := math.NaN()
		root := math.Sqrt(max(0, 2*(top.Value-point.Value)))
		if point.Status == maximise.Converged {
			next = distance + (z-root)*root/(-side*point.Gradient[j])
			if math.Abs(root-z) < 0.02 && math.Abs(next-distance) < 0.05*distance {
				return at(next), nil
			}
			if move := point.X[j] - last.X[j]; math.Abs(move) > 1e-3*distance {
				floats.ScaleTo(tangent, 1/move, floats.SubTo(tangent, point.X, last.X))
			}
			last = point
			if point.Curvature != nil {
				curvature = point.Curvature
			}
		}
		if root < z { // even an unfinished search shows that the profile is this high
			if inside = distance; distance == room {
				return at(room), nil
			}
		} else {
			outside, lost = distance, point.Status != maximise.Converged && point.Status != maximise.Infeasible
		}
		if outside-inside < 1e-4*outside || outside < 1e-6 {
			if lost {
				break
			}
			return at(inside), nil
		}
		if !(next > inside && next < outside) {
			next = (inside + outside) / 2
		}
		distance = min(next, 3*distance)
	}
	return end{x: math.NaN(), failed: true}, nil
}

// firstProfileStep gives the direction in which the other variables follow
// variable j, and the distance at which the quadratic model falls by z²/2.
func (f *Fit) firstProfileStep(j int, side, z float64) (tangent []float64, distance float64) {
	n := len(f.X)
	tangent = make([]float64, n)
	if variance := f.Covariance.At(j, j); variance > 0 && !f.undetermined[j] {
		x := slices.Clone(f.X)
		const h = 1e-4
		for i := range n {
			x[i] += h * f.Covariance.At(i, j) / math.Sqrt(variance)
		}
		floats.SubTo(tangent, f.space.toSearch(x), f.space.toSearch(f.X))
		if se := tangent[j] / h; se > 0 {
			floats.Scale(1/tangent[j], tangent)
			return tangent, min(z*se, 2)
		}
	}
	clear(tangent)
	tangent[j] = 1
	slope := max(0, -side*f.point.Gradient[j])
	curvature := flat
	if f.point.Information != nil {
		curvature = max(flat, f.point.Information.At(j, j))
	}
	return tangent, min(z*z/(slope+math.Sqrt(slope*slope+curvature*z*z)), 1)
}
