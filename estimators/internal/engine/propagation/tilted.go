package propagation

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// orders counts the Hermite moments that are kept, from the third up.
const orders = 4

// tilted is the density of one site's effect under its cavity and its true likelihood, on a grid.
// With y the effect less its mean, and z = y − κ, it is proportional to
//
//	N(y; 0, cavity) · exp(expected·(1 + z − e^z))
//
// The events do not appear, because the mode has taken them into the mean.
type tilted struct {
	// The grid's points are centre + offset, for y.
	offset, weight []float64
	// mean is that of the offsets.
	mean, variance float64
	// integral is that of the expression above.
	integral float64
	// shift is the next κ = log E[e^y] − E[y].
	shift float64
	// ratio is the next τ/expected. The site's precision τ is 1/variance − 1/cavity,
	// which by Stein's identity is expected·Cov(y, e^z)/variance, with no cancelling.
	ratio float64
}

// set uses the trapezoid rule, outward from the mode until the density has vanished. Its error falls as
// exp(−2π²·variance/step²) for the normal part, and as exp(−π²/step) for the double exponential.
func (t *tilted) set(cavity, expected, shift float64) {
	t.offset, t.weight = t.offset[:0], t.weight[:0]
	if cavity < 1e-14 { // so narrow a density is normal
		t.variance, t.integral, t.shift, t.ratio = 0, 1/math.Sqrt(1+cavity*expected), shift, 1
		return
	}
	centre, hazard := mode(cavity, expected, shift)
	rate := expected * hazard
	step := 1 / math.Sqrt((1/cavity+rate)/(0.95*0.95)+1/(0.62*0.62))
	// At an offset d, the log density has risen by slope·d − d²/(2·cavity) − rate·(e^d − 1).
	slope, half := expected-centre/cavity, 0.5/cavity
	var total, first, second, growth, cross float64
	factor := math.Exp(step)
	d, exponential := 0.0, 1.0
	for range 2 {
		for range 2000 {
			rise := d*(slope-half*d) - rate*(exponential-1)
			if !(rise+max(d, 0) > -21) {
				break
			}
			w := elementary.Exp(rise)
			t.offset, t.weight = append(t.offset, d), append(t.weight, w)
			total, first, second = total+w, first+w*d, second+w*d*d
			growth, cross = growth+w*(exponential-1), cross+w*d*(exponential-1)
			d, exponential = d+step, exponential*factor
		}
		step, factor = -step, 1/factor
		d, exponential = step, factor
	}
	t.mean, growth = first/total, growth/total
	t.variance = second/total - t.mean*t.mean
	top := expected*(1+centre-shift-hazard) - half*centre*centre
	t.integral = total * step * math.Exp(top) / math.Sqrt(2*math.Pi*cavity)
	t.shift = math.Log1p(growth) - t.mean
	t.ratio = hazard * (cross/total - t.mean*growth) / t.variance
}

// mode gives a y within a tenth of a standard deviation of the density's peak, and its e^z.
func mode(cavity, expected, shift float64) (y, hazard float64) {
	// The slope is concave, so from the right of the peak, where z = 0, Newton's steps do not overshoot.
	y, hazard = shift, 1
	for range 50 {
		slope, curvature := expected*(1-hazard)-y/cavity, expected*hazard+1/cavity
		y += slope / curvature
		hazard = math.Exp(y - shift)
		if slope*slope < 0.2*curvature {
			break
		}
	}
	return y, hazard
}

// hermite gives E[He_l(x)]/√l! for l from 3, where x is the standardised effect. They are 0 for a normal density.
func (t *tilted) hermite() (h [orders]float64) {
	if t.variance == 0 {
		return h
	}
	var total, third, fourth, fifth, sixth float64
	scale := 1 / math.Sqrt(t.variance)
	for k, w := range t.weight {
		x := (t.offset[k] - t.mean) * scale
		cube := x * x * x
		total, third, fourth, fifth, sixth = total+w, third+w*cube, fourth+w*cube*x, fifth+w*cube*x*x, sixth+w*cube*cube
	}
	third, fourth, fifth, sixth = third/total, fourth/total, fifth/total, sixth/total
	return [orders]float64{
		third / math.Sqrt(6), (fourth - 3) / math.Sqrt(24),
		(fifth - 10*third) / math.Sqrt(120), (sixth - 15*fourth + 30) / math.Sqrt(720),
	}
}
