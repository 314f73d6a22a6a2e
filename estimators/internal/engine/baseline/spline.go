package baseline

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// natural is a basis of the natural cubic splines on some knots. Function j is 1 at knot j and 0 at the
// others, so the coefficients are the spline's heights. Beyond the outer knots it is straight.
type natural struct {
	knots []float64
	// curvature[k][j] is the second derivative of function j at knot k.
	curvature [][]float64
}

// newNatural takes two or more increasing knots. With gaps w, the second derivatives M of a spline with
// heights y are 0 at the ends, and solve the tridiagonal system
//
//	wₖ₋₁·Mₖ₋₁ + 2(wₖ₋₁ + wₖ)·Mₖ + wₖ·Mₖ₊₁ = 6·[(yₖ₊₁ − yₖ)/wₖ − (yₖ − yₖ₋₁)/wₖ₋₁].
func newNatural(knots []float64) *natural {
	n := len(knots)
	m, upper := make([][]float64, n), make([]float64, n)
	for k := range m {
		m[k] = make([]float64, n)
	}
	for k := 1; k < n-1; k++ {
		before, after := knots[k]-knots[k-1], knots[k+1]-knots[k]
		m[k][k-1], m[k][k], m[k][k+1] = 6/before, -6/before-6/after, 6/after
		pivot := 2*(before+after) - before*upper[k-1]
		upper[k] = after / pivot
		for j := range n {
			m[k][j] = (m[k][j] - before*m[k-1][j]) / pivot
		}
	}
	for k := n - 2; k > 0; k-- {
		for j := range n {
			m[k][j] -= upper[k] * m[k+1][j]
		}
	}
	return &natural{knots, m}
}

// weights give a spline's value, or one of its derivatives, from the heights
// and the second derivatives at the two ends of a piece.
type weights struct {
	piece                          int
	left, right, leftBow, rightBow float64
}

// locate gives the piece that holds x, its width, and how far along it x lies.
// The outer pieces go on for ever.
func (s *natural) locate(x float64) (piece int, width, share float64) {
	for piece+2 < len(s.knots) && x > s.knots[piece+1] {
		piece++
	}
	width = s.knots[piece+1] - s.knots[piece]
	return piece, width, (x - s.knots[piece]) / width
}

// positive is max(x, 0), without the care for NaN and −0 that makes max a call in WebAssembly.
func positive(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x
}

// value, slope and bow give the weights of a spline and of its first two derivatives. At a share b of
// a piece, with a = 1 − b, it is a·yₖ + b·yₖ₊₁ + w²/6·[(a₊³ − a)·Mₖ + (b₊³ − b)·Mₖ₊₁].
func (s *natural) value(x float64) weights {
	piece, width, b := s.locate(x)
	a, scale := 1-b, width*width/6
	return weights{piece, a, b, scale * a * (positive(a)*a - 1), scale * b * (positive(b)*b - 1)}
}

func (s *natural) slope(x float64) weights {
	piece, width, b := s.locate(x)
	a, scale := 1-b, width/6
	return weights{piece, -1 / width, 1 / width, scale * (1 - 3*positive(a)*a), scale * (3*positive(b)*b - 1)}
}

func (s *natural) bow(x float64) weights {
	piece, _, b := s.locate(x)
	return weights{piece: piece, leftBow: positive(1 - b), rightBow: positive(b)}
}

// of applies weights to the spline with those heights.
func (s *natural) of(w weights, heights []float64) float64 {
	left, right := s.curvature[w.piece], s.curvature[w.piece+1]
	sum := w.left*heights[w.piece] + w.right*heights[w.piece+1]
	for j, m := range left {
		sum += (w.leftBow*m + w.rightBow*right[j]) * heights[j]
	}
	return sum
}

// basis writes scale times the derivatives of [natural.of] by the heights.
func (s *natural) basis(w weights, scale float64, into []float64) {
	left, right := s.curvature[w.piece], s.curvature[w.piece+1]
	byLeft, byRight := scale*w.leftBow, scale*w.rightBow
	for j, m := range left {
		into[j] = byLeft*m + byRight*right[j]
	}
	into[w.piece] += scale * w.left
	into[w.piece+1] += scale * w.right
}

// cumulative is [Baseline.Cumulative] for log H = s(log t).
func (s *natural) cumulative(theta []float64, t Time, eta float64, gradient []float64) float64 {
	w := s.value(t.Log)
	h := elementary.Exp(s.of(w, theta) + eta)
	s.basis(w, h, gradient)
	return h
}

// logHazard is [Baseline.LogHazard] for h = e^s·s′/t. It is not finite where s′ ≤ 0.
func (s *natural) logHazard(theta []float64, t Time, gradient []float64) (logHazard, elasticity float64) {
	w, rise := s.value(t.Log), s.slope(t.Log)
	slope := s.of(rise, theta)
	inverse := 1 / slope
	s.basis(weights{
		w.piece, w.left + inverse*rise.left, w.right + inverse*rise.right,
		w.leftBow + inverse*rise.leftBow, w.rightBow + inverse*rise.rightBow,
	}, 1, gradient)
	return s.of(w, theta) + math.Log(slope) - t.Log, slope + inverse*s.of(s.bow(t.Log), theta) - 1
}

// flattest lists the places where s′ may be least: the two ends, and one in each inner piece.
// s″ is straight on a piece and 0 at the ends, so s′ has no turn inside an outer piece.
func (s *natural) flattest(heights []float64) []float64 {
	last := len(s.knots) - 1
	places := []float64{s.knots[0]}
	for k := 1; k < last-1; k++ {
		from, to := s.knots[k], s.knots[k+1]
		left, right := s.of(s.bow(from), heights), s.of(s.bow(to), heights)
		switch {
		case left < 0 && right > 0:
			places = append(places, from+(to-from)*left/(left-right))
		case left+right > 0:
			places = append(places, from)
		default:
			places = append(places, to)
		}
	}
	if last > 1 {
		places = append(places, s.knots[last])
	}
	return places
}
