package inference

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/say"
)

// The jackknife refits once a cluster, so its work grows with their square.
// Past mostLeftOut it leaves out one of jackknifeGroups groups at a time.
const (
	mostLeftOut     = 5000
	jackknifeGroups = 500
)

// replicates holds the estimates of the refits of a jackknife or a bootstrap.
type replicates struct {
	report.Warnings
	// Values has one row for each refit that converged.
	Values [][]float64
	// factor turns a sum of squares about the mean into a variance.
	factor float64
}

// resample runs the jackknife or the bootstrap that kind names.
func (m *Maximum) resample(ctx context.Context, job *fitting.Job, kind string, l Likelihood) (*replicates, error) {
	refits, clusters := &replicates{}, m.Clusters
	cluster := m.byKey()
	jackknife := kind == "jackknife"
	count, stage := clusters, "Jackknife"
	if !jackknife {
		count, stage = *job.Spec.Replicates, "Bootstrap"
	} else if clusters > mostLeftOut {
		count = jackknifeGroups
		refits.Warn("grouped-jackknife", "With %s clusters, the jackknife left out one of %s groups of them at a time. "+
			"Its standard errors vary by about 3%% with the grouping.", say.Count(clusters), say.Whole(count))
	}
	values := make([][]float64, count)
	var done atomic.Int64
	err := parallel.For(ctx, count, func(r int) (err error) {
		weights := make([]float64, clusters)
		if jackknife {
			floats.AddConst(1, weights)
			for k := r; k < clusters; k += count {
				weights[cluster(k)] = 0
			}
		} else {
			// Each replicate has its own stream, so the cores do not change the draws.
			random := rand.New(rand.NewPCG(uint64(*job.Spec.Seed), uint64(r)*0x9e3779b97f4a7c15))
			for range clusters {
				weights[cluster(int(random.Uint64()%uint64(clusters)))]++
			}
		}
		// The jackknife's variance multiplies the refits' own errors by the number of clusters.
		values[r], err = l.Refit(ctx, weights, jackknife)
		job.Progress(stage, int(done.Add(1)), count)
		return err
	})
	if err != nil {
		return nil, err
	}
	refits.Values = slices.DeleteFunc(values, func(v []float64) bool { return v == nil })
	n := float64(len(refits.Values))
	refits.factor = 1 / (n - 1)
	if jackknife {
		refits.factor = float64(count-1) / n
	}
	if failed := count - len(refits.Values); failed > 0 {
		total := say.Whole(count)
		if jackknife && count == clusters {
			total = say.Count(count)
		}
		refits.Warn("refits-failed", "%s of the %s refits of the %s did not converge and were left out, "+
			"so the standard errors may be too small.", say.Whole(failed), total, say.Setting(kind))
	}
	return refits, nil
}

// byKey gives the k-th cluster in the order of the keys, so that a draw does not depend on the order of the rows.
func (m *Maximum) byKey() func(k int) int {
	if m.Keys == nil {
		return func(k int) int { return k }
	}
	order := m.Keys().Order()
	return func(k int) int { return int(order[k]) }
}

// covariance gives the covariance of the estimates, or nil if fewer than two refits converged.
func (r *replicates) covariance() *mat.SymDense {
	if len(r.Values) < 2 {
		return nil
	}
	n := len(r.Values[0])
	mean, deviation := make([]float64, n), make([]float64, n)
	for _, v := range r.Values { // about the first, so that a constant has variance 0 exactly
		floats.AddScaled(mean, 1/float64(len(r.Values)), floats.SubTo(deviation, v, r.Values[0]))
	}
	floats.Add(mean, r.Values[0])
	covariance := mat.NewSymDense(n, nil)
	for _, v := range r.Values {
		covariance.SymRankOne(covariance, r.factor, mat.NewVecDense(n, floats.SubTo(deviation, v, mean)))
	}
	return covariance
}

// percentiles gives the bootstrap's percentile interval of one estimate.
func (r *replicates) percentiles(i int, level float64) (lower, upper float64) {
	sorted := r.column(i)
	slices.Sort(sorted)
	at := func(p float64) float64 { // the order statistic (n + 1)·p, interpolated
		rank := min(max(p*float64(len(sorted)+1)-1, 0), float64(len(sorted)-1))
		k := min(int(rank), len(sorted)-2)
		return sorted[k] + (rank-float64(k))*(sorted[k+1]-sorted[k])
	}
	return at((1 - level) / 2), at((1 + level) / 2)
}

// standardError gives that of a function of one estimate.
func (r *replicates) standardError(i int, f func(float64) float64) float64 {
	y := r.column(i)
	for k := range y {
		y[k] = f(y[k])
	}
	return math.Sqrt(r.factor * float64(len(y)) * stat.PopVariance(y, nil))
}

func (r *replicates) column(i int) (values []float64) {
	for _, v := range r.Values {
		values = append(values, v[i])
	}
	return values
}
