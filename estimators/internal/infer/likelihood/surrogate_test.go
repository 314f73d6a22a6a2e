package likelihood

import (
	"math"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// terms is a shard of a test's own likelihood.
type terms struct {
	clusters int
	term     func(c int, x, score []float64) float64
}

func (s terms) Evaluate(e *Evaluation) float64 {
	return e.Sum(0, s.clusters, func(c int, score []float64) float64 { return s.term(c, e.X, score) })
}

// Normal observations with a mean and a variance. A poor pilot sample must cost time, and not accuracy.
func TestProfilesOnASurrogateAreThoseOfTheWhole(t *testing.T) {
	const n = 400
	report := func(stride int) (e, ratio result.Estimate, passes int64) {
		var count atomic.Int64
		p := &Problem{Clusters: n, Parameters: []inference.Parameter{{Name: "mean"}, inference.Variance("v", "", 1)}}
		p.Objective = Objective{terms{n, func(c int, x, score []float64) float64 {
			if c == 1 { // it is in no pilot sample
				count.Add(1)
			}
			gap := 1 + 2*math.Sin(float64(c*c)) - x[0]
			score[0] += gap / x[1]
			score[1] += (gap*gap/x[1] - 1) / (2 * x[1])
			return -(math.Log(x[1]) + gap*gap/x[1]) / 2
		}}}
		f, err := Maximise(t.Context(), p, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if stride > 0 {
			p.Pilot = make([]float64, n)
			for c := 0; c < n; c += stride {
				p.Pilot[c] = float64(stride)
			}
		}
		count.Store(0)
		s := spec.Spec{StandardErrors: "model", Intervals: "profile", SmallSample: true}
		r, err := f.Report(t.Context(), &fitting.Job{Spec: s, Progress: func(string, int, int) {}})
		if err != nil {
			t.Fatal(err)
		}
		ratio = f.Derive("ratio", "", inference.Logarithm, func(x []float64) float64 { return x[0] / x[1] })
		return r.Parameters[1], ratio, count.Load()
	}
	variance, ratio, allPasses := report(0)
	for _, stride := range []int{5, 200} {
		gotVariance, gotRatio, passes := report(stride)
		checkEnds(t, gotVariance, variance.Lower.Value, variance.Upper.Value)
		checkEnds(t, gotRatio, ratio.Lower.Value, ratio.Upper.Value)
		if stride == 5 && passes > allPasses/2 {
			t.Errorf("%d passes over everyone with a pilot sample, and %d without", passes, allPasses)
		}
	}
}

// The model lacks a slope on a covariate that is not centred, so the score must be freed of the mean's.
func TestAScoreTestOnThePilotSample(t *testing.T) {
	const n, stride = 2000, 5
	random, noise := rand.New(rand.NewPCG(1, 2)), make([]float64, n)
	for c := range noise {
		noise[c] = random.NormFloat64()
	}
	for slope, rejected := range map[float64]bool{0: false, 1: true} {
		var unsampled atomic.Int64
		p := &Problem{Clusters: n, Parameters: []inference.Parameter{{Name: "mean"}}, Pilot: make([]float64, n)}
		for c := 0; c < n; c += stride {
			p.Pilot[c] = stride
		}
		depart := func(_ int, step float64) Objective {
			return Objective{terms{n, func(c int, x, score []float64) float64 {
				if c == 1 {
					unsampled.Add(1)
				}
				covariate := 10 + math.Cos(float64(c))
				residual := noise[c] + (slope-step)*covariate - x[0]
				score[0] += residual
				return -residual * residual / 2
			}}}
		}
		p.Objective, p.PilotBasis.Sampled = depart(0, 0), true
		f, err := Maximise(t.Context(), p, Options{})
		if err != nil || f.Verify(t.Context()) != nil {
			t.Fatal(err)
		}
		unsampled.Store(0)
		score, err := f.ScoreTest(t.Context(), 1, depart)
		if err != nil || score.DF != 1 || (score.Statistic > 10) != rejected || !score.Basis.Sampled || unsampled.Load() > 1 {
			t.Errorf("slope %v: got %+v, after %d passes over everyone: %v", slope, score, unsampled.Load(), err)
		}
	}
}
