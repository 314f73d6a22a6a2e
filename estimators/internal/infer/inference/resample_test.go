package inference

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/kinfrail/kinfrail/estimators/internal/sample"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// skewed gives n skewed values.
func skewed(n int) []float64 {
	y := make([]float64, n)
	for i := range y {
		y[i] = math.Exp(2 * math.Sin(float64(i*i)))
	}
	return y
}

// The jackknife of a mean gives the usual s²/n, and of two means their covariance over n.
func TestJackknifeOfMeans(t *testing.T) {
	a, b := skewed(40)[:20], skewed(40)[20:]
	l := &stub{refit: func(w []float64) []float64 { return []float64{stat.Mean(a, w), stat.Mean(b, w), 0.1} }}
	r := reported(t, maximum(Named("a", "b", "constant"), []float64{1, 2, 0.1}, nil), spec.Spec{StandardErrors: "jackknife"}, l)
	se := math.Sqrt(stat.Variance(a, nil) / 20)
	checkEstimate(t, r.Parameters[0], 1, se, 1-z90*se, 1+z90*se)
	near(t, "covariance", result.Of(r.Covariance.Matrix[0][1]), stat.Covariance(a, b, nil)/20)
	near(t, "the error of a constant", r.Parameters[2].SE, absent)
	checkWarnings(t, r, "few-clusters")
}

// A parameter that is searched for by its logarithm has the error of its own replicates, and the interval of theirs.
func TestJackknifeOfALogarithm(t *testing.T) {
	y, logs := skewed(20), make([]float64, 20)
	for i := range y {
		logs[i] = math.Log((floats.Sum(y) - y[i]) / 19)
	}
	l := &stub{refit: func(w []float64) []float64 { return []float64{math.Log(stat.Mean(y, w))} }}
	r := reported(t, single(Parameter{Name: "mean", Log: true}, 0, 1), spec.Spec{StandardErrors: "jackknife"}, l)
	half := z90 * math.Sqrt(19*stat.PopVariance(logs, nil))
	checkEstimate(t, r.Parameters[0], 1, math.Sqrt(stat.Variance(y, nil)/20), math.Exp(-half), math.Exp(half))
}

// With groups of one size, the grouped jackknife of a mean is the jackknife of the groups' means.
func TestGroupedJackknife(t *testing.T) {
	y, means := skewed(12*jackknifeGroups), make([]float64, jackknifeGroups)
	for i := range y {
		means[i%jackknifeGroups] += y[i] / 12
	}
	m := single(Parameter{Name: "mean"}, 0, 1)
	m.Clusters = len(y)
	l := &stub{refit: func(w []float64) []float64 { return []float64{floats.Dot(y, w) / floats.Sum(w)} }}
	r := reported(t, m, spec.Spec{StandardErrors: "jackknife"}, l)
	near(t, "se", r.Parameters[0].SE, math.Sqrt(stat.Variance(means, nil)/jackknifeGroups))
	checkWarnings(t, r, "grouped-jackknife")

	m.Clusters = mostLeftOut
	checkWarnings(t, reported(t, m, spec.Spec{StandardErrors: "jackknife"},
		&stub{refit: func(w []float64) []float64 { return []float64{w[0]} }}))
}

// The refits that fail are taken to vary as the others do.
func TestRefitsThatFail(t *testing.T) {
	y := skewed(20)
	for _, converged := range []int{15, 2, 1} {
		l := &stub{refit: func(w []float64) []float64 {
			if slices.Index(w, 0) >= converged {
				return nil
			}
			return []float64{stat.Mean(y, w)}
		}}
		r := reported(t, single(Parameter{Name: "mean"}, 0, 1), spec.Spec{StandardErrors: "jackknife"}, l)
		want := math.Sqrt(stat.PopVariance(y[:converged], nil) / 19)
		if converged == 1 {
			want = absent
		}
		near(t, "se", r.Parameters[0].SE, want)
		checkWarnings(t, r, "few-clusters", "refits-failed")
	}
}

func TestBootstrap(t *testing.T) {
	y := skewed(20)
	run := func(seed int) (*result.Result, []float64) {
		var lock sync.Mutex
		var means []float64
		l := &stub{refit: func(w []float64) []float64 {
			near(t, "clusters drawn", result.Of(floats.Sum(w)), 20)
			lock.Lock()
			defer lock.Unlock()
			means = append(means, stat.Mean(y, w))
			return []float64{stat.Mean(y, w), stat.Mean(y, w)}
		}}
		m := maximum([]Parameter{Variance("frailty", "", 1), {Name: "plain"}}, []float64{2, 2}, nil)
		r := reported(t, m, spec.Spec{StandardErrors: "bootstrap", Replicates: new(1999), Seed: &seed}, l)
		slices.Sort(means)
		return r, means
	}
	r, means := run(1)
	se := stat.StdDev(means, nil)
	checkEstimate(t, r.Parameters[0], 2, se, means[99], means[1899]) // the 100th and the 1,900th
	checkEstimate(t, r.Parameters[1], 2, se, 2-z90*se, 2+z90*se)

	// The ideal bootstrap has the mean of the sample, and its variance over n. The bounds are 3 Monte Carlo errors.
	ideal := math.Sqrt(stat.PopVariance(y, nil) / 20)
	if math.Abs(se/ideal-1) > 0.05 || math.Abs(stat.Mean(means, nil)-stat.Mean(y, nil)) > 0.07*ideal {
		t.Errorf("the replicates have mean %v and error %v, want %v and %v", stat.Mean(means, nil), se, stat.Mean(y, nil), ideal)
	}
	_, again := run(1)
	_, other := run(2)
	if !slices.Equal(means, again) || slices.Equal(means, other) {
		t.Error("the seed does not decide the draws")
	}
}

// These are R's quantiles of type 6: the order statistic (n + 1)·p, interpolated, and no further out than the extremes.
func TestPercentiles(t *testing.T) {
	r := &replicates{Values: [][]float64{{16}, {1}, {8}, {2}, {4}, {32}}}
	for level, want := range map[float64][2]float64{0.5: {1.75, 20}, 0.2: {3.6, 9.6}, 0.99: {1, 32}} {
		lower, upper := r.percentiles(0, level)
		near(t, "lower", result.Of(lower), want[0])
		near(t, "upper", result.Of(upper), want[1])
	}
}

func TestResamplingDoesNotDependOnTheOrderOfClusters(t *testing.T) {
	y := skewed(11 * jackknifeGroups)
	for _, kind := range []string{"jackknife", "bootstrap"} {
		// ids[c] is the id of the file's c-th cluster, whose value is y[ids[c]].
		se := func(ids []int, keyed bool) result.Figure {
			values, keys := make([]float64, len(y)), make(sample.Keys, len(y))
			for c, id := range ids {
				values[c], keys[c] = y[id], sample.OfID(strconv.Itoa(id))
			}
			m := single(Parameter{Name: "mean"}, 0, 1)
			m.Clusters = len(y)
			if keyed {
				m.Keys = func() sample.Keys { return keys }
			}
			l := &stub{refit: func(w []float64) []float64 { return []float64{stat.Mean(values, w)} }}
			return reported(t, m, spec.Spec{StandardErrors: kind, Replicates: new(20), Seed: new(1)}, l).Parameters[0].SE
		}
		shuffled := rand.New(rand.NewPCG(1, 2)).Perm(len(y))
		near(t, kind, se(shuffled, true), se(slices.Sorted(slices.Values(shuffled)), false).Value)
	}
}
