// Package spline is the natural cubic spline of baselines and of covariates.
package spline

// Natural is a basis of the natural cubic splines on some knots. Function j is 1 at knot j and 0 at the
// others, so the coefficients are the spline's heights. Beyond the outer knots it is straight.
type Natural struct {
	Knots []float64
	// Second[k][j] is the second derivative of function j at knot k.
	Second [][]float64
}

// New takes two or more increasing knots. With widths w, the second derivatives M of a spline with
// heights y are 0 at the ends, and solve the tridiagonal system
//
//	wₖ₋₁·Mₖ₋₁ + 2(wₖ₋₁ + wₖ)·Mₖ + wₖ·Mₖ₊₁ = 6·[(yₖ₊₁ − yₖ)/wₖ − (yₖ − yₖ₋₁)/wₖ₋₁].
func New(knots []float64) *Natural {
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
	return &Natural{knots, m}
}

// Weights give a spline's value, or one of its derivatives, from the heights
// and the second derivatives at the two ends of a piece.
type Weights struct {
	piece                                int
	left, right, leftSecond, rightSecond float64
}

// Plus gives w + by·other, for weights at the same place.
func (w Weights) Plus(by float64, other Weights) Weights {
	return Weights{
		w.piece, w.left + by*other.left, w.right + by*other.right,
		w.leftSecond + by*other.leftSecond, w.rightSecond + by*other.rightSecond,
	}
}

// locate gives the piece that holds x, its width, and how far along it x lies.
// The outer pieces go on for ever.
func (s *Natural) locate(x float64) (piece int, width, share float64) {
	for piece+2 < len(s.Knots) && x > s.Knots[piece+1] {
		piece++
	}
	width = s.Knots[piece+1] - s.Knots[piece]
	return piece, width, (x - s.Knots[piece]) / width
}

// positive is max(x, 0), without the care for NaN and −0 that makes max a call in WebAssembly.
func positive(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x
}

// Value gives the weights of a spline at x. At a share b of a piece, with a = 1 − b,
// it is a·yₖ + b·yₖ₊₁ + w²/6·[(a₊³ − a)·Mₖ + (b₊³ − b)·Mₖ₊₁].
func (s *Natural) Value(x float64) Weights {
	piece, width, b := s.locate(x)
	a, scale := 1-b, width*width/6
	return Weights{piece, a, b, scale * a * (positive(a)*a - 1), scale * b * (positive(b)*b - 1)}
}

// Slope gives the weights of the first derivative.
func (s *Natural) Slope(x float64) Weights {
	piece, width, b := s.locate(x)
	a, scale := 1-b, width/6
	return Weights{piece, -1 / width, 1 / width, scale * (1 - 3*positive(a)*a), scale * (3*positive(b)*b - 1)}
}

// Curvature gives the weights of the second derivative.
func (s *Natural) Curvature(x float64) Weights {
	piece, _, b := s.locate(x)
	return Weights{piece: piece, leftSecond: positive(1 - b), rightSecond: positive(b)}
}

// Of applies weights to the spline with those heights.
func (s *Natural) Of(w Weights, heights []float64) float64 {
	left, right := s.Second[w.piece], s.Second[w.piece+1]
	sum := w.left*heights[w.piece] + w.right*heights[w.piece+1]
	for j, m := range left {
		sum += (w.leftSecond*m + w.rightSecond*right[j]) * heights[j]
	}
	return sum
}

// Basis writes scale times the derivatives of [Natural.Of] by the heights.
func (s *Natural) Basis(w Weights, scale float64, into []float64) {
	left, right := s.Second[w.piece], s.Second[w.piece+1]
	byLeft, byRight := scale*w.leftSecond, scale*w.rightSecond
	for j, m := range left {
		into[j] = byLeft*m + byRight*right[j]
	}
	into[w.piece] += scale * w.left
	into[w.piece+1] += scale * w.right
}

// Flattest lists the places where the slope may be least: the two ends, and one in each inner piece.
// s″ is straight on a piece and 0 at the ends, so s′ has no turn inside an outer piece.
func (s *Natural) Flattest(heights []float64) []float64 {
	last := len(s.Knots) - 1
	places := []float64{s.Knots[0]}
	for k := 1; k < last-1; k++ {
		from, to := s.Knots[k], s.Knots[k+1]
		left, right := s.Of(s.Curvature(from), heights), s.Of(s.Curvature(to), heights)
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
		places = append(places, s.Knots[last])
	}
	return places
}
