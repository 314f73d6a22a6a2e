package levy_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/result"
)

type families = []frailty.Family

// villages has 24 people in groups of 2 within 4 within 12, with delayed entry and two strata.
func villages(covariates int) *levy.People {
	random := rand.New(rand.NewPCG(3, 4))
	p := &levy.People{}
	for i := range 24 {
		entry := float64(i%3) * random.Float64()
		p.Reached, p.Exit = append(p.Reached, baseline.At(entry)), append(p.Exit, baseline.At(entry+2*random.Float64()))
		p.Event, p.Stratum, p.Role = append(p.Event, random.Float64() < 0.6),
			append(p.Stratum, int32(i%2)), append(p.Role, levy.Role(min(i%12, 2)))
		for range covariates {
			p.X = append(p.X, random.NormFloat64())
		}
	}
	for _, size := range []int32{2, 4, 12} {
		var start []int32
		for i := int32(0); i <= 24; i += size {
			start = append(start, i)
		}
		p.Start = append(p.Start, start)
	}
	return p
}

// inIntervals makes each two neighbours of the villages one person, whose second interval starts late.
func inIntervals(p *levy.People, repeated bool) *levy.People {
	p.Person, p.Repeated = p.Start[0], repeated
	for i := range p.Exit {
		p.Continues, p.Since = append(p.Continues, i%2 == 1), append(p.Since, baseline.At(0))
		if i%2 == 1 {
			p.Since[i], p.Reached[i], p.Role[i] = baseline.At(p.Exit[i].T/2), baseline.At(0), p.Role[i-1]
		} else if !repeated {
			p.Event[i] = false
		}
	}
	return p
}

// withProbands marks the third and fourth rows of every six.
func withProbands(p *levy.People) *levy.People {
	for i := range p.Exit {
		p.Proband = append(p.Proband, i%6 == 2 || i%6 == 3)
	}
	return p
}

func TestGradients(t *testing.T) {
	every := []levy.Place{levy.OnBaseline, levy.OnTime, levy.OnExposure, levy.OnBaseline, levy.OnFirstLevel, levy.OnSecondLevel}
	weibull, makeham := &baseline.Baseline{Form: baseline.Weibull}, &baseline.Baseline{Form: baseline.GompertzMakeham}
	for name, m := range map[string]levy.Model{
		"no frailty": {Baseline: makeham, Places: every[:3]},
		"own alone":  {Baseline: weibull, Own: families{frailty.Stable}, Places: every[:3]},
		"two levels": {Baseline: weibull, Own: families{frailty.CompoundPoisson}, Levels: families{frailty.Gamma}, Places: every[:5]},
		"lognormal": {
			Baseline: &baseline.Baseline{Form: baseline.Piecewise, Breaks: []float64{1}},
			Levels:   families{frailty.Lognormal}, Places: every[:1],
		},
		"four levels": {
			Baseline: makeham, Own: families{frailty.Gamma},
			Levels: families{frailty.PVF, frailty.Stable, frailty.InverseGaussian}, Places: every,
		},
		"parents": {Baseline: weibull, Own: families{frailty.PVF}, Levels: families{frailty.PVF}, Parents: true, Places: every[:5]},
		"marginal": {
			Baseline: weibull, Levels: families{frailty.Stable, frailty.Gamma, frailty.PVF}, Marginal: true, Places: every[:1],
		},
		"a life table": {Levels: families{frailty.Gamma}, Marginal: true, Places: every[2:3]},
	} {
		t.Run(name, func(t *testing.T) {
			x := []float64{0.2, -0.3, 0.1, 0.25, -0.15, 0.3}[:len(m.Places)]
			for _, f := range slices.Concat(m.Own, m.Levels) {
				for _, p := range f.Parameters("", "") {
					x = append(x, p.Start)
				}
			}
			if m.Baseline != nil {
				x = append(x, slices.Repeat([]float64{-1, 0.8, 0.1}[:m.Baseline.Len()], 2)...)
			}
			var parameters []inference.Parameter
			for j := range x {
				parameters = append(parameters, inference.Parameter{Name: fmt.Sprint("x", j)})
			}
			fittest.Gradient(t, m.Problem(inIntervals(villages(len(m.Places)), false), parameters), x)
			if len(m.Levels) == 0 || name == "two levels" {
				people := inIntervals(villages(len(m.Places)), true)
				people.Start = people.Start[3-len(m.Levels):]
				fittest.Gradient(t, m.Problem(people, parameters), x)
			}
			fittest.Gradient(t, m.Problem(withProbands(villages(len(m.Places))), parameters), x)
			fittest.Gradient(t, m.Problem(withProbands(inIntervals(villages(len(m.Places)), false)), parameters), x)
			p := m.Problem(villages(len(m.Places)), parameters)
			fittest.Gradient(t, p, x)
			fittest.ThroughBytes(t, p, x)
			fittest.ThroughBytes(t, m.Problem(withProbands(inIntervals(villages(len(m.Places)), false)), parameters), x)
		})
	}
}

// An event is minus the derivative of the joint survival by that person's time,
// so each further event can be checked against the likelihood with one fewer.
func TestEventsAreDerivativesOfSurvival(t *testing.T) {
	weibull := &baseline.Baseline{Form: baseline.Weibull}
	for name, c := range map[string]struct {
		levy.Model
		x []float64
	}{
		"nested": {
			levy.Model{
				Baseline: weibull, Own: families{frailty.PVF}, Levels: families{frailty.Stable, frailty.CompoundPoisson, frailty.Gamma},
			}, []float64{0.8, 0.3, 0.7, 0.9, -2, 0.4, -1, 1.3},
		},
		"parents": {
			levy.Model{
				Baseline: weibull, Own: families{frailty.Gamma}, Levels: families{frailty.InverseGaussian}, Parents: true,
			}, []float64{0.8, 1.2, -1, 1.3},
		},
		"marginal": {
			levy.Model{Baseline: weibull, Levels: families{frailty.Gamma, frailty.Stable}, Marginal: true}, []float64{0.8, 0.6, -1, 1.3},
		},
	} {
		o := c.Distribution(c.x)
		var family []levy.Person
		for i := range 7 {
			family = append(family, levy.Person{Time: 0.4 + 0.3*float64(i), Level: min(i/2, len(c.Levels)-1), Role: levy.Role(min(i, 2))})
		}
		for i := range family {
			const h = 1e-5
			family[i].Time += h
			later := math.Exp(o.Log(family...))
			family[i].Time -= 2 * h
			earlier := math.Exp(o.Log(family...))
			family[i].Time, family[i].Event = family[i].Time+h, true
			fittest.Near(t, fmt.Sprint(name, " with ", i+1, " events"), result.Of(o.Log(family...)), math.Log((earlier-later)/(2*h)), 1e-7)
		}
	}
}

// Moger's equation 4.1, in the paper's own parameters.
func TestTheJointSurvivalOfSiblings(t *testing.T) {
	const eta, nu, delta, rho, kappa = 1.6, 20.0, 7.0, 0.5, 0.8
	v1, v2 := delta*(1+eta)/(eta*rho), 1/rho
	m := levy.Model{
		Baseline: &baseline.Baseline{Form: baseline.Weibull}, Own: families{frailty.CompoundPoisson}, Levels: families{frailty.Gamma},
	}
	sum := 0.0
	for _, time := range []float64{30, 200} {
		sum += 1 - math.Pow(nu/(nu+math.Pow(time, kappa)), eta)
	}
	joint := m.Distribution([]float64{v1, -eta, v2, math.Log((1 + eta) / (v1 * nu)), kappa})
	got := joint.Log(levy.Person{Time: 30}, levy.Person{Time: 200})
	fittest.Near(t, "log S", result.Of(got), rho*math.Log(delta/(delta+sum)), 1e-13)
}
