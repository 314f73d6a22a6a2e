package plot

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	g "maragu.dev/gomponents"
	"pgregory.net/rapid"

	"github.com/kinfrail/kinfrail/estimators/result"
)

func figuresOf(values ...float64) []result.Figure {
	var all []result.Figure
	for _, v := range values {
		all = append(all, result.Of(v))
	}
	return all
}

func markup(node g.Node) string {
	var b strings.Builder
	_ = node.Render(&b) // a Builder does not fail
	return b.String()
}

// The expected ticks are worked by hand from the steps 1, 2 and 5.
func TestTicksAreRound(t *testing.T) {
	for _, c := range []struct {
		axis axis
		want []float64
	}{
		{linearAxis(0, 1, 5, true), []float64{0, 0.2, 0.4, 0.6, 0.8, 1}},
		{linearAxis(0, 0.3, 3, true), []float64{0, 0.1, 0.2, 0.3}},
		{linearAxis(31.2, 104, 5, false), []float64{40, 60, 80, 100}},
		{linearAxis(-0.7, 1.6, 5, true), []float64{-1, -0.5, 0, 0.5, 1, 1.5, 2}},
		{logAxis(0.1, 3), []float64{0.1, 0.2, 0.5, 1, 2}},
		{logAxis(1e-9, 1), []float64{1e-8, 1e-6, 1e-4, 1e-2, 1}},
	} {
		if diff := cmp.Diff(c.want, c.axis.ticks); diff != "" {
			t.Error(diff)
		}
	}
}

func TestAnyRangeHasAFewTicksInside(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := rapid.Float64().Draw(t, "a"), rapid.Float64().Draw(t, "b")
		lo, hi := min(a, b), max(a, b)
		for _, ax := range []axis{
			linearAxis(lo, hi, 5, true), linearAxis(lo, hi, 5, false),
			logAxis(min(math.Abs(a), math.Abs(b)), max(math.Abs(a), math.Abs(b))),
		} {
			if n := len(ax.ticks); n < 2 || n > 10 || !slices.IsSorted(ax.ticks) ||
				!(ax.at(ax.ticks[0]) > -1e-6 && ax.at(ax.ticks[n-1]) < 1+1e-6) {
				t.Fatalf("%+v", ax)
			}
		}
	})
}

// With these axes one unit of x is one pixel, and y is 250 less its value.
func TestPaths(t *testing.T) {
	f := frame{x: axis{hi: areaWidth}, y: axis{hi: areaHeight}}
	gap := result.Series{X: []float64{0, 10, 20, 30, 40}, Y: figuresOf(250, 200, math.NaN(), 100, 50)}
	steps := gap
	steps.Step = true
	band := result.Series{X: []float64{0, 10, 20}, Lower: figuresOf(50, 100, 100), Upper: figuresOf(150, 200, math.NaN())}
	for got, want := range map[string]string{
		f.linePath(gap):   "M0 0L10 50M30 150L40 200",
		f.linePath(steps): "M0 0L10 0L10 50L20 50M30 150L40 150L40 200",
		f.bandPath(band):  "M0 100L10 50L10 150L0 200Z",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestALogAxisLeavesOutZero(t *testing.T) {
	c := result.Curve{LogY: true, YLabel: "Hazard", Series: []result.Series{{X: []float64{0, 1, 2}, Y: figuresOf(0, 0.01, 1)}}}
	f, _ := newFrame(c)
	if got := f.y.at(0.1); math.Abs(got-0.5) > 1e-12 {
		t.Errorf("0.1 is at %v of the way from 0.01 to 1", got)
	}
	if got := markup(Curve(c, "c")); !strings.Contains(got, "Hazard (log scale)") || strings.Count(f.linePath(c.Series[0]), "L") != 1 {
		t.Error(got)
	}
}

func TestAWildBandDoesNotFlattenItsLine(t *testing.T) {
	var s result.Series
	for x := range 20 {
		s.X, s.Y, s.Lower, s.Upper = append(s.X, float64(x)), append(s.Y, result.Of(2)),
			append(s.Lower, result.Of(1)), append(s.Upper, result.Of(3))
	}
	s.Upper[0] = result.Of(1e6)
	if f, _ := newFrame(result.Curve{Series: []result.Series{s}}); f.y.hi != 3 {
		t.Errorf("the axis ends at %v", f.y.hi)
	}
}

func TestSeriesDifferByMoreThanColour(t *testing.T) {
	dashes, whole := map[string]bool{}, map[pen]bool{}
	for i, p := range pens(make([]result.Series, 36)) {
		if whole[p] = true; i < 6 {
			dashes[p.dash] = true
		}
	}
	if len(dashes) != 6 || len(whole) != 36 {
		t.Errorf("%d dashes, %d pens", len(dashes), len(whole))
	}
}

func TestForestMarks(t *testing.T) {
	a := axis{lo: 0.1, hi: 10, log: true}
	inside := markup(marks(result.Estimate{Estimate: result.Of(1), Lower: result.Of(0.1), Upper: result.Of(math.Sqrt(10))}, a, 200))
	if !strings.Contains(inside, `x1="0" y1="15" x2="150"`) || !strings.Contains(inside, `cx="100"`) || strings.Contains(inside, "<path") {
		t.Error(inside)
	}
	if open := markup(marks(result.Estimate{Estimate: result.Of(1), Lower: result.Of(1e-9)}, a, 200)); strings.Count(open, "<path") != 2 {
		t.Errorf("want two arrows in %s", open)
	}
}

func TestAForestFileCutsNoName(t *testing.T) {
	long := strings.Repeat("x", 80)
	f := Forest{Ratios: []result.Estimate{{Name: long + "Q", Estimate: result.Of(2)}, {Name: long + "Z", Estimate: result.Of(3)}}}
	if got := markup(f.File("")); !strings.Contains(got, "xQ</text>") || !strings.Contains(got, "xZ</text>") {
		t.Error(got)
	}
}

// A PNG is the file drawn at three times its size, where a stroke that does not scale is a third as wide as it should be.
func TestTheStrokesOfAFileScaleWithIt(t *testing.T) {
	line := result.Series{X: []float64{0, 1}, Y: figuresOf(1, 2)}
	got := markup(CurveFile(result.Curve{Series: []result.Series{line}}, ""))
	if !strings.Contains(got, `stroke-width="2.25"`) || strings.Contains(got, "non-scaling-stroke") {
		t.Error(got)
	}
}
