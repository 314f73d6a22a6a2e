package frailty

import (
	"math"
	"math/big"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*(1+math.Abs(want))) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// The densities are the textbook ones; the stable's with index ½ is Lévy's.
func TestMomentsAgainstTheDensities(t *testing.T) {
	for _, c := range []struct {
		law     Law
		density func(z float64) float64
	}{
		{Gamma.Law([]float64{0.5}), func(z float64) float64 { return 4 * z * math.Exp(-2*z) }},
		{PVF.Law([]float64{0.5, 0}), func(z float64) float64 { return 4 * z * math.Exp(-2*z) }},
		{InverseGaussian.Law([]float64{2}), func(z float64) float64 { return math.Exp(-(z-1)*(z-1)/(4*z)) / math.Sqrt(4*math.Pi*z*z*z) }},
		{Stable.Law([]float64{0.5}), func(z float64) float64 { return math.Exp(-1/(4*z)) / math.Sqrt(4*math.Pi*z*z*z) }},
		{
			Lognormal.Law([]float64{1.5}), func(z float64) float64 {
				return math.Exp(-math.Log(z)*math.Log(z)/3) / (z * math.Sqrt(3*math.Pi))
			},
		},
	} {
		for _, k := range []int{0, 1, 2, 9} {
			want := quad.Fixed(func(b float64) float64 {
				z := math.Exp(b)
				return math.Pow(z, float64(k+1)) * math.Exp(-1.3*z) * c.density(z)
			}, -16, 6, 400, nil, 0)
			near(t, c.law.Family.String(), NewShared(c.law).Moment(k, 1.3, 0).Log, math.Log(want), 1e-10)
		}
	}
}

// Song's appendix A gives the stable moment by its own recursion, done here in 200-bit numbers.
func TestHundredsOfEventsKeepTheirDigits(t *testing.T) {
	const alpha, s = 0.7, 150.0
	number := func(x float64) *big.Float { return new(big.Float).SetPrec(200).SetFloat64(x) }
	shared := NewShared(Stable.Law([]float64{alpha}))
	row, wants := []*big.Float{number(1)}, map[int]float64{}
	for q := 2; q <= 700; q++ {
		row = append(row, number(0))
		for j := q - 1; j > 0; j-- {
			row[j].Add(row[j], new(big.Float).Mul(row[j-1], number(float64(q-1)/alpha-float64(q-j))))
		}
		if q == 200 || q == 650 || q == 700 {
			sum := number(0)
			for j := q - 1; j >= 0; j-- {
				sum.Add(sum.Mul(sum, number(math.Pow(s, -alpha))), row[j])
			}
			exponent := sum.MantExp(sum)
			mantissa, _ := sum.Float64()
			wants[q] = float64(q)*(math.Log(alpha)+(alpha-1)*math.Log(s)) -
				math.Pow(s, alpha) + math.Log(mantissa) + float64(exponent)*math.Ln2
		}
	}
	for _, k := range []int{700, 200, 650} { // out of order, to use the kept rows
		near(t, "log moment", shared.Moment(k, s, 0).Log, wants[k], 1e-12)
	}
}

func TestDerivativesOfAMoment(t *testing.T) {
	const h = 1e-6
	for _, c := range []struct {
		family Family
		theta  []float64
	}{
		{Gamma, []float64{0.7}}, {Gamma, []float64{0}}, {InverseGaussian, []float64{3}},
		{InverseGaussian, []float64{0}}, {Stable, []float64{0.6}}, {Stable, []float64{1}},
		{PVF, []float64{0.7, 0}}, {PVF, []float64{2, 0.8}}, {CompoundPoisson, []float64{30, -9}}, {Lognormal, []float64{0.8}},
	} {
		for _, k := range []int{0, 1, 4} {
			at := func(s, tilt float64, j int, step float64) Moment {
				theta := append([]float64{}, c.theta...)
				theta[j] += step
				return NewShared(c.family.Law(theta)).Moment(k, s, tilt)
			}
			m, score := at(1.7, 0.2, 0, 0), make([]float64, 2)
			c.family.AddScore(score, 1, &m.By)
			near(t, c.family.String()+" ∂/∂s", m.By.S, (at(1.7+h, 0.2, 0, 0).Log-at(1.7-h, 0.2, 0, 0).Log)/(2*h), 1e-7)
			near(t, c.family.String()+" ∂/∂tilt", m.ByTilt, (at(1.7, 0.2+h, 0, 0).Log-at(1.7, 0.2-h, 0, 0).Log)/(2*h), 1e-7)
			for j := range c.theta {
				near(t, c.family.String()+" ∂/∂θ", score[j], (at(1.7, 0.2, j, h).Log-at(1.7, 0.2, j, -h).Log)/(2*h), 1e-6)
			}
		}
	}
	zero, little := NewShared(Lognormal.Law([]float64{0})).Moment(4, 1.7, 0), NewShared(Lognormal.Law([]float64{1e-7})).Moment(4, 1.7, 0)
	near(t, "lognormal ∂/∂θ at 0", zero.By.Variance, (little.Log-zero.Log)/1e-7, 1e-5)
}

func TestInverse(t *testing.T) {
	for _, law := range []Law{
		Gamma.Law([]float64{0}), Gamma.Law([]float64{3}), Stable.Law([]float64{0.4}),
		PVF.Law([]float64{2, 0.6}), CompoundPoisson.Law([]float64{2, -3}),
	} {
		var e Exponent
		law.Exponent(2.5, &e)
		near(t, law.Family.String(), law.Inverse(e.Value), 2.5, 1e-12)
	}
}

func TestKendallTau(t *testing.T) {
	tau := func(f Family, theta ...float64) float64 {
		law := f.Law(theta)
		return law.KendallTau()
	}
	// Hougaard: ½ − 1/v + 2/v²·exp(2/v)·E₁(2/v), with e·E₁(1) the Euler-Gompertz constant.
	near(t, "inverse Gaussian", tau(InverseGaussian, 2), 0.596347362323194/2, 1e-10)
	near(t, "PVF just above gamma", tau(PVF, 3, 1e-9), 0.6, 1e-7)
	near(t, "PVF just below gamma", tau(PVF, 3, -1e-9), 0.6, 1e-7)
	near(t, "a slight lognormal", tau(Lognormal, 1e-6)/1e-6, 0.5, 1e-5)
	// As α → −∞, Z is Poisson with mean 1.
	poisson := 0.0
	for a := 0.0; a < 20; a++ {
		for b := a + 1; b < 20; b++ {
			poisson += 2 * (a - b) * (a - b) / ((a + b) * (a + b)) * math.Exp(-2) / (math.Gamma(a+1) * math.Gamma(b+1))
		}
	}
	near(t, "Poisson", tau(CompoundPoisson, 1, -1e7), poisson, 1e-6)
}
