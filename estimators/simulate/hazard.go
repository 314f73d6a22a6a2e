package simulate

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/portable"
)

// endurance draws the cumulative baseline hazard at which someone dies, given
// their frailty and the logarithm of their hazard ratio. With no frailty it is ∞.
func endurance(r *draw.Stream, frailty, logRatio float64) float64 {
	return r.Exponential() / (frailty * portable.Exp(logRatio))
}

// weibull has the cumulative hazard rate·t^shape.
type weibull struct{ rate, shape float64 }

func (w weibull) parameters() []Parameter {
	return []Parameter{
		number("baseline.rate", "Weibull rate", "The cumulative baseline hazard is rate·t^shape.", w.rate, 1e-30, 1000),
		number("baseline.shape", "Weibull shape", "Above 1 the hazard rises with time, and below 1 it falls.", w.shape, 0.1, 20),
	}
}

func (v values) weibull() weibull { return weibull{v["baseline.rate"], v["baseline.shape"]} }

// age is where the cumulative hazard reaches h.
func (w weibull) age(h float64) float64 { return portable.Pow(h/w.rate, 1/w.shape) }

// gompertz has the hazard a·e^(bt) + c.
type gompertz struct{ a, b, c float64 }

// parameters leaves out c. what names the event in their labels: "death".
func (g gompertz) parameters(prefix, what string) []Parameter {
	return []Parameter{
		number(prefix+".a", "Gompertz level of "+what, "The baseline hazard is a·e^(b·age).", g.a, 1e-20, 10),
		number(prefix+".b", "Gompertz slope of "+what, "The baseline hazard doubles every 0.69/b years.", g.b, 0.001, 2),
	}
}

func (v values) gompertz(prefix string) gompertz {
	return gompertz{v[prefix+".a"], v[prefix+".b"], v[prefix+".c"]}
}

// age is where the cumulative hazard reaches h. That is convex, so Newton's steps fall to it from above.
func (g gompertz) age(h float64) float64 {
	t := portable.Log1p(h*g.b/g.a) / g.b
	if g.c == 0 || math.IsInf(t, 1) {
		return t
	}
	t = min(t, h/g.c)
	for range 100 {
		growth := float64(g.a * portable.Expm1(float64(g.b*t)))
		step := (growth/g.b + float64(g.c*t) - h) / (growth + g.a + g.c)
		if t -= step; step <= 1e-12*t {
			break
		}
	}
	return t
}

// inPopulation gives the cumulative hazard that a population with gamma
// frailty has reached when a person with frailty 1 has reached h.
func inPopulation(h, variance float64) float64 {
	if variance == 0 {
		return h
	}
	return portable.Log1p(float64(variance*h)) / variance
}

// inPerson is the inverse of inPopulation.
func inPerson(h, variance float64) float64 {
	if variance == 0 {
		return h
	}
	return portable.Expm1(float64(variance*h)) / variance
}
