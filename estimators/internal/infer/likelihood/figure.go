package likelihood

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/maximise"
)

// stiffness is κ·scale² in the penalty ½κ·(figure − target)², which holds a figure to a hundredth of its scale.
const stiffness = 100

var (
	errEdge = errors.New("the figure is at the edge of its range")
	errWall = errors.New("the figure cannot be computed further on")
)

// ProfileFigure implements [inference.FigureProfiler].
func (f *Fit) ProfileFigure(ctx context.Context, figure func(x []float64) float64, scale, z float64) (ends [2]inference.End, err error) {
	for k, side := range []float64{-1, 1} { // in turn, since a model's figure may keep scratch space
		ends[k], err = f.follow(ctx, z, func(problem *maximise.Problem, sum *summer, z float64) (inference.End, error) {
			return f.figureEnd(problem, sum, figure, side, scale, z)
		})
		if err != nil {
			break
		}
	}
	return ends, err
}

// figureEnd follows a figure to one side, −1 or 1, by an augmented Lagrangian. Wherever the penalised
// search ends is a point of the figure's profile, and the penalty's pull there is the profile's slope.
func (f *Fit) figureEnd(
	problem *maximise.Problem, sum *summer, figure func(x []float64) float64, side, scale, z float64,
) (inference.End, error) {
	fitted := figure(f.X)
	hold := &penalty{space: f.space, distance: func(x []float64) float64 { return side * (figure(x) - fitted) }}
	problem = hold.on(problem)
	// Each search starts from the furthest point inside the interval, since one outside may lie on a lesser ridge.
	last, reached, slope, kappa := f.point, 0.0, 0.5*z/scale, 0.0
	stalled := math.NaN() // where the last search that fell short of its distance gave up

	profile := inference.Profile{Room: 1000 * scale, First: 0.5 * z * scale}
	profile.At = func(distance float64) (inference.ProfilePoint, error) {
		hold.kappa = stiffness / math.Pow(max(scale, reached/z), 2)
		hold.target = distance + slope/hold.kappa // where a profile of that slope comes to rest at the distance
		curvature := hold.stiffened(last, max(0, hold.kappa-kappa))
		point, err := maximise.Run(sum.ctx, problem, last.X, maximise.Settings{Tolerance: 1e-5, Curvature: curvature})
		if err != nil || sum.err != nil {
			return inference.ProfilePoint{}, cmp.Or(err, sum.err)
		}
		at := hold.at(point.X)
		short := hold.target - at
		fall := f.point.Value - point.Value - hold.kappa*short*short/2
		inside := fall < z*z/2
		blocked := inside && distance-at > 0.05*scale
		if blocked && math.Abs(at-reached) < 1e-4*scale && point.Status == maximise.Converged {
			return inference.ProfilePoint{}, errEdge
		}
		pull := hold.kappa * short
		fall += pull * (distance - at)
		if point.Status != maximise.Converged {
			if blocked {
				if math.Abs(at-stalled) < 0.02*scale {
					return inference.ProfilePoint{}, errWall
				}
				stalled = at
			}
			return inference.ProfilePoint{Fall: fall, Unfinished: true}, nil
		}
		if inside {
			last, reached, slope, kappa = point, at, min(max(pull, 0), 3*z/scale), hold.kappa
		}
		return inference.ProfilePoint{Fall: fall, Slope: pull}, nil
	}
	distance, err := profile.Limit(z)
	switch {
	case f.meetsLimit(last.X) && (err == nil || errors.Is(err, errEdge)):
		return inference.End{X: math.NaN()}, nil
	case errors.Is(err, errEdge):
		return inference.End{X: fitted + side*reached}, nil
	case errors.Is(err, errWall):
		return inference.End{X: math.NaN(), Failed: true}, nil
	case distance == profile.Room:
		return inference.End{X: math.NaN()}, err
	}
	return inference.End{X: fitted + side*distance, Failed: math.IsNaN(distance)}, err
}

// penalty holds a figure's distance from its estimate near a target.
type penalty struct {
	space         *space
	distance      func(x []float64) float64
	kappa, target float64
}

func (p *penalty) at(u []float64) float64 {
	x, _ := p.space.fromSearch(u)
	return p.distance(x)
}

// slopes gives the distance at u, and its derivatives by differences that stay within the bounds.
func (p *penalty) slopes(u []float64) (distance float64, slopes []float64) {
	distance, slopes = p.at(u), make([]float64, len(u))
	moved := slices.Clone(u)
	for i := range u {
		if p.space.fixed[i] {
			continue
		}
		h := 1e-6
		if u[i]+h > p.space.upper[i] {
			h = -h
		}
		moved[i] = u[i] + h
		slopes[i] = (p.at(moved) - distance) / h
		moved[i] = u[i]
	}
	return distance, slopes
}

// stiffened gives a point's curvature with that of a further penalty.
func (p *penalty) stiffened(from *maximise.Point, kappa float64) *mat.SymDense {
	_, slopes := p.slopes(from.X)
	if from.Curvature == nil || floats.HasNaN(slopes) {
		return from.Curvature
	}
	var curvature mat.SymDense
	curvature.SymRankOne(from.Curvature, kappa, mat.NewVecDense(len(slopes), slopes))
	return &curvature
}

// on subtracts the penalty from a problem.
func (p *penalty) on(problem *maximise.Problem) *maximise.Problem {
	logLik := problem.Value
	problem.Value = func(u, gradient []float64) float64 {
		value := logLik(u, gradient)
		distance, slopes := p.slopes(u)
		floats.AddScaled(gradient, p.kappa*(p.target-distance), slopes)
		return value - p.kappa*(p.target-distance)*(p.target-distance)/2
	}
	return problem
}
