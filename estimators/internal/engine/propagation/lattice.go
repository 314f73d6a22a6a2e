package propagation

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// The lattice is even in log(cavity) and in log(cavity·expected), and has side points each way.
// Beyond it the values hardly change.
const (
	spacing = 0.125
	lowest  = -40.0
	side    = 512
	tile    = 16
)

// lattice gives the site at which the tilted density's mean is the effect's own. That depends on
// two numbers alone, so it is found once for each point of a grid, and interpolated by cubics.
// The likelihood is stationary in the sites, so an error of 1e-6 here is one of 1e-12 there.
type lattice struct {
	// tiles are filled as they are needed. A point holds κ/cavity and τ/expected, or 0 before it is found.
	tiles  [side / tile][side / tile]*[tile][tile][2]float64
	tilted tilted
}

// site gives κ and τ/expected.
func (l *lattice) site(cavity, expected float64) (shift, ratio float64) {
	i, across := cubic(cavity)
	j, down := cubic(cavity * expected)
	for a, outer := range across {
		var first, second float64
		for b, inner := range down {
			point := l.point(i+uint(a), j+uint(b))
			first, second = first+inner*point[0], second+inner*point[1]
		}
		shift, ratio = shift+outer*first, ratio+outer*second
	}
	return shift * cavity, ratio
}

// cubic gives the first of the four points around a value, and their weights by Lagrange's formula.
func cubic(value float64) (first uint, weights [4]float64) {
	x := 1.0
	if value > 0 {
		x = min(max((elementary.Log(value)-lowest)/spacing, 1), side-3)
	}
	whole := int(x)
	d := x - float64(whole)
	outer, inner := d*(d-1)*(1./6), (d+1)*(d-2)*0.5
	return uint(whole - 1), [4]float64{-outer * (d - 2), inner * (d - 1), -inner * d, outer * (d + 1)}
}

func (l *lattice) point(i, j uint) *[2]float64 {
	if t := l.tiles[i/tile][j/tile]; t != nil && t[i%tile][j%tile][1] != 0 {
		return &t[i%tile][j%tile]
	}
	return l.find(i, j)
}

// find solves κ = log E[e^y] − E[y] by the secant method.
func (l *lattice) find(i, j uint) *[2]float64 {
	cavity := math.Exp(lowest + spacing*float64(i))
	expected := math.Exp(lowest+spacing*float64(j)) / cavity
	t, shift := &l.tilted, cavity/(1+cavity*expected)/2
	var lastShift, lastChange float64
	for n := range 100 {
		t.set(cavity, expected, shift)
		change := t.shift - shift
		if !(math.Abs(change) > 1e-9*shift+1e-15) {
			break
		}
		stretch := 1.0
		if n > 0 {
			stretch = min(max((shift-lastShift)/(lastChange-change), 1), 20)
		}
		lastShift, lastChange, shift = shift, change, shift+stretch*change
	}
	if l.tiles[i/tile][j/tile] == nil {
		l.tiles[i/tile][j/tile] = new([tile][tile][2]float64)
	}
	point := &l.tiles[i/tile][j/tile][i%tile][j%tile]
	*point = [2]float64{shift / cavity, t.ratio}
	return point
}
