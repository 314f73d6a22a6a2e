package pairstest

import "math"

// dual is a hyper-dual number in four variables: element s is the mixed derivative by the variables whose bits are in s.
type dual [16]float64

func constant(c float64) dual { return dual{c} }

func variable(i int, value float64) dual {
	d := dual{value}
	d[1<<i] = 1
	return d
}

func (a dual) plus(others ...dual) dual {
	for _, b := range others {
		for s := range a {
			a[s] += b[s]
		}
	}
	return a
}

func (a dual) scale(c float64) dual {
	for s := range a {
		a[s] *= c
	}
	return a
}

func (a dual) times(b dual) (product dual) {
	for s := range a {
		for t := range b {
			if s&t == 0 {
				product[s|t] += a[s] * b[t]
			}
		}
	}
	return product
}

// through gives f(a) from Taylor's series, given the n-th derivative of f at a's value.
func (a dual) through(derivative func(n float64) float64) (sum dual) {
	a[0] = 0
	power := constant(1)
	for n := 0.0; n <= 4; n++ {
		sum, power = sum.plus(power.scale(derivative(n))), power.times(a).scale(1/(n+1))
	}
	return sum
}

func (a dual) exp() dual { return a.through(func(float64) float64 { return math.Exp(a[0]) }) }

func (a dual) pow(p float64) dual {
	falling := 1.0
	return a.through(func(n float64) float64 {
		value := falling * math.Pow(a[0], p-n)
		falling *= p - n
		return value
	})
}
