package inference

import (
	"errors"
	"math"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/result"
)

// Three events have the log-likelihood 3·log(mean) − mean, which falls by d − 3·log(1 + d/3) at the distance d.
func poissonFall(d float64) ProfilePoint {
	return ProfilePoint{Fall: d - 3*math.Log1p(d/3), Slope: 1 - 3/(3+d)}
}

func TestProfileEndHasTheCriticalDeviance(t *testing.T) {
	for _, slopeKnown := range []bool{true, false} {
		for _, first := range []float64{0.01, 1, 3, 3.5, 8, 50} {
			fits := 0
			p := Profile{Room: math.Inf(1), First: first, At: func(d float64) (ProfilePoint, error) {
				fits++
				point := poissonFall(d)
				if !slopeKnown {
					point.Slope = math.NaN()
				}
				return point, nil
			}}
			end, err := p.Limit(z90)
			// Each point costs a fit, and bisection alone would take over 14.
			if deviance := 2 * poissonFall(end).Fall; err != nil || !(math.Abs(deviance-z90*z90) < 2e-4) || fits > 9 {
				t.Errorf("from %v, the end %v has deviance %v after %d fits: %v", first, end, deviance, fits, err)
			}
		}
	}
}

// The root of a quadratic's deviance is straight, so one step of Newton's or the secant's finds the end.
func TestProfileOfAQuadratic(t *testing.T) {
	const se = 0.2
	for _, slope := range []float64{1, math.NaN()} {
		fits := 0
		end, _ := Profile{Room: 10, First: 0.15, At: func(d float64) (ProfilePoint, error) {
			fits++
			return ProfilePoint{Fall: d * d / (2 * se * se), Slope: slope * d / (se * se)}, nil
		}}.Limit(z90)
		near(t, "end", result.Of(end), z90*se)
		near(t, "fits", result.Of(float64(fits)), 2)
	}
}

func TestProfileThatStopsShort(t *testing.T) {
	beyond := func(wall float64, point ProfilePoint) func(float64) (ProfilePoint, error) {
		return func(d float64) (ProfilePoint, error) {
			if d > wall {
				return point, nil
			}
			return poissonFall(d), nil
		}
	}
	impossible := ProfilePoint{Fall: math.Inf(1), Unfinished: true, Impossible: true}
	for name, c := range map[string]struct {
		Profile
		want float64
	}{
		"at the edge":         {Profile{2, 1, beyond(9, impossible)}, 2},
		"at a constraint":     {Profile{9, 1, beyond(1.3, impossible)}, 1.3},
		"at a near one":       {Profile{9, 1, beyond(0.013, impossible)}, 0.013},
		"on a constraint":     {Profile{9, 1, beyond(0, impossible)}, 0},
		"lost":                {Profile{9, 1, beyond(1.3, ProfilePoint{Fall: 50, Unfinished: true})}, absent},
		"unfinished but high": {Profile{9, 1, beyond(1.3, ProfilePoint{Fall: 0.5, Unfinished: true})}, 9},
	} {
		end, err := c.Limit(z90)
		if err != nil || math.IsNaN(end) != math.IsNaN(c.want) || math.Abs(end-c.want) > 2e-4*c.want {
			t.Errorf("%s: got %v and %v, want %v", name, end, err, c.want)
		}
	}
	stopped := errors.New("stopped")
	_, err := (Profile{9, 1, func(float64) (ProfilePoint, error) { return ProfilePoint{}, stopped }}).Limit(z90)
	if !errors.Is(err, stopped) {
		t.Errorf("got the error %v", err)
	}
}

// Here the deviance's root is within 0.02 of z over a long stretch, and the search must go on to the true end.
func TestProfileThatIsNearlyFlatAtItsEnd(t *testing.T) {
	end, _ := Profile{Room: 1, First: 0.01, At: func(d float64) (ProfilePoint, error) {
		root := z90 + 0.02*math.Log(d/0.02)
		return ProfilePoint{Fall: root * root / 2, Slope: root * 0.02 / d}, nil
	}}.Limit(z90)
	if math.Abs(end-0.02) > 1e-4 {
		t.Errorf("the end is %v, want 0.02", end)
	}
}
