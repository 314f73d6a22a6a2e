package likelihood

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/maximise"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
)

// Profile implements [inference.Likelihood]. If a profile climbs above the fit, the fit moves there and all start again.
func (f *Fit) Profile(ctx context.Context, z float64) (map[int][2]inference.End, error) {
	var which []int
	for j, p := range f.Parameters {
		if p.Kind == inference.Frailty && !f.IsFixed(j) {
			which = append(which, j)
		}
	}
	for attempt := 0; attempt < 5 && f.Converged; attempt++ {
		ends, higher := make([]inference.End, 2*len(which)), make([]*maximise.Point, 2*len(which))
		var done atomic.Int64
		f.progress("Profile intervals", 0, len(ends))
		if len(which) > 0 {
			f.prepareSurrogate(ctx)
		}
		err := parallel.For(ctx, len(ends), func(k int) (err error) {
			ends[k], err = f.follow(ctx, z, func(problem *maximise.Problem, sum *summer, z float64) (end inference.End, err error) {
				end, higher[k], err = f.profileEnd(problem, sum, which[k/2], float64(k%2*2-1), z)
				end.Failed = end.Failed || higher[k] != nil
				return end, err
			})
			f.progress("Profile intervals", int(done.Add(1)), len(ends))
			return err
		})
		if err != nil {
			return nil, err
		}
		higher = slices.DeleteFunc(higher, func(p *maximise.Point) bool { return p == nil })
		if len(higher) == 0 {
			intervals := map[int][2]inference.End{}
			for k, j := range which {
				intervals[j] = [2]inference.End(ends[2*k:])
			}
			return intervals, nil
		}
		highest := slices.MaxFunc(higher, func(a, b *maximise.Point) int { return cmp.Compare(a.Value, b.Value) })
		if err := f.verifyFrom(ctx, highest.X); err != nil {
			return nil, err
		}
	}
	f.Converged = false
	return nil, nil
}

var errHigher = errors.New("the profile is above the fit")

// profileEnd follows parameter j to one side, −1 or 1. It stops at a point that is higher than the fit, and gives it.
func (f *Fit) profileEnd(
	problem *maximise.Problem, sum *summer, j int, side, z float64,
) (_ inference.End, higher *maximise.Point, err error) {
	ctx, top, edge := sum.ctx, f.point, f.space.upper[j]
	if side < 0 {
		edge = f.space.lower[j]
	}
	profile := inference.Profile{Room: math.Abs(edge - top.X[j])}
	moved := func(distance float64) float64 {
		if distance == profile.Room {
			return edge
		}
		return top.X[j] + side*distance
	}
	// Each search starts from the last, moved along the tangent on which the other variables follow.
	var tangent []float64
	tangent, profile.First = f.firstProfileStep(j, side, z)
	last, curvature := top, top.Curvature
	profile.At = func(distance float64) (inference.ProfilePoint, error) {
		target := moved(distance)
		problem.Lower[j], problem.Upper[j] = target, target
		settings := maximise.Settings{Tolerance: 2e-6, Curvature: curvature}
		guess := floats.AddScaledTo(make([]float64, len(tangent)), last.X, target-last.X[j], tangent)
		point, err := maximise.Run(ctx, problem, guess, settings)
		if err == nil && point.Status != maximise.Converged {
			point, err = maximise.Run(ctx, problem, last.X, settings)
		}
		if err != nil || sum.err != nil {
			return inference.ProfilePoint{}, cmp.Or(err, sum.err)
		}
		if point.Value > top.Value+1e-4 {
			higher = point
			return inference.ProfilePoint{}, errHigher
		}
		if point.Status != maximise.Converged {
			return inference.ProfilePoint{
				Fall: top.Value - point.Value, Unfinished: true, Impossible: point.Status == maximise.Infeasible,
			}, nil
		}
		if move := point.X[j] - last.X[j]; math.Abs(move) > 1e-3*distance {
			floats.ScaleTo(tangent, 1/move, floats.SubTo(tangent, point.X, last.X))
		}
		last, curvature = point, cmp.Or(point.Curvature, curvature)
		return inference.ProfilePoint{Fall: top.Value - point.Value, Slope: -side * point.Gradient[j]}, nil
	}
	distance := 0.0
	if profile.Room > 0 {
		distance, err = profile.Limit(z)
	}
	if higher != nil {
		return inference.End{}, higher, nil
	}
	u := slices.Clone(top.X)
	u[j] = moved(distance)
	x, _ := f.space.fromSearch(u)
	if f.Parameters[j].AtLimit(x[j]) || (distance < profile.Room && f.meetsLimit(last.X)) {
		x[j] = math.NaN()
	}
	end := inference.End{X: x[j], Failed: math.IsNaN(distance)}
	if top.Value-last.Value < 0.55*z*z {
		end.At, _ = f.space.fromSearch(last.X)
	}
	return end, nil, err
}

// meetsLimit says that at a point of a profile some parameter has run into a limit of the search. The profile
// then falls only because that one can go no further, so the end is the search's and not the data's.
func (f *Fit) meetsLimit(u []float64) bool {
	x, _ := f.space.fromSearch(u)
	for i, p := range f.Parameters {
		if p.AtLimit(x[i]) && !p.Range.HasLimitingModel && !f.space.fixed[i] {
			return true
		}
	}
	return false
}

// firstProfileStep gives the direction in which the other variables follow
// variable j, and the distance at which the quadratic model falls by z²/2.
func (f *Fit) firstProfileStep(j int, side, z float64) (tangent []float64, distance float64) {
	n := len(f.X)
	tangent = make([]float64, n)
	if variance := f.Covariance.At(j, j); variance > 0 && !f.Undetermined[j] {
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
