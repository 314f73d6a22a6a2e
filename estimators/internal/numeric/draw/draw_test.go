package draw

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// The first outputs of xoshiro256** from the state 1, 2, 3, 4, and of SplitMix64 from 0, as their authors' code gives them.
func TestGenerators(t *testing.T) {
	s := Stream{state: [4]uint64{1, 2, 3, 4}}
	for _, want := range []uint64{11520, 0, 1509978240, 1215971899390074240} {
		if got := s.next(); got != want {
			t.Fatalf("got %d, want %d", got, want)
		}
	}
	if got := mix(0x9e3779b97f4a7c15); got != 0xe220a8397b1dcdaf {
		t.Errorf("SplitMix64 gives %#x", got)
	}
}

// expectMean takes one draw from each of many streams, as the simulators do.
func expectMean(t *testing.T, name string, want float64, draw func(s *Stream) float64) {
	t.Helper()
	x := make([]float64, 30000)
	for i := range x {
		s := New(7, uint64(i))
		x[i] = draw(&s)
	}
	if mean, sd := stat.MeanStdDev(x, nil); !(math.Abs(mean-want) <= 4*sd/math.Sqrt(float64(len(x)))+1e-12) {
		t.Errorf("%s: the mean is %v, want %v", name, mean, want)
	}
}

// The expected values are the laws' Laplace transforms, from Hougaard (2000).
func TestFrailtiesHaveTheirLaplaceTransforms(t *testing.T) {
	powerVariance := func(v, a float64) func(float64) float64 {
		return func(s float64) float64 { return (1 - a) / (a * v) * (math.Pow(1+v*s/(1-a), a) - 1) }
	}
	for law, exponent := range map[Law]func(s float64) float64{
		{"gamma", 0, 0}:                  func(s float64) float64 { return s },
		{"gamma", 0.3, 0}:                func(s float64) float64 { return math.Log1p(0.3*s) / 0.3 },
		{"gamma", 7, 0}:                  func(s float64) float64 { return math.Log1p(7*s) / 7 },
		{"stable", 0, 0.2}:               func(s float64) float64 { return math.Pow(s, 0.2) },
		{"stable", 0, 0.9}:               func(s float64) float64 { return math.Pow(s, 0.9) },
		{"inverse-gaussian", 2, 0}:       powerVariance(2, 0.5),
		{"pvf", 1.5, 0.3}:                powerVariance(1.5, 0.3),
		{"compound-poisson", 1.5, -0.7}:  powerVariance(1.5, -0.7),
		{"compound-poisson", 0.05, -0.7}: powerVariance(0.05, -0.7),
	} {
		for _, c := range [][2]float64{{1, 0.3}, {1, 3}, {0.1, 2}, {2.5, 0.5}} {
			time, s := c[0], c[1]
			expectMean(t, law.Name, math.Exp(-time*exponent(s)), func(r *Stream) float64 { return math.Exp(-s * r.Frailty(law, time)) })
		}
	}
}

func TestMoments(t *testing.T) {
	expectMean(t, "lognormal", 0.8, func(r *Stream) float64 { return math.Pow(math.Log(r.Frailty(Law{"lognormal", 0.8, 0}, 1)), 2) })
	expectMean(t, "normal, fourth moment", 3*16, func(r *Stream) float64 { return math.Pow(r.Normal(2), 4) })
	expectMean(t, "a pair of normals", 0, func(r *Stream) float64 { return r.Normal(1) * r.Normal(1) })
	for _, mean := range []float64{0.01, 3, 17, 1e6} {
		expectMean(t, "Poisson", mean, func(r *Stream) float64 { return r.Poisson(mean) })
		expectMean(t, "Poisson variance", mean, func(r *Stream) float64 { return math.Pow(r.Poisson(mean)-mean, 2) })
	}
}
