package cox_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// slow is a second implementation, which forms every matrix and sums over every risk set.
type slow struct {
	people                  []member
	efron                   bool
	kinship, family, region float64
}

// derivatives gives the partial likelihood, with its score and information for η.
func (s slow) derivatives(eta *mat.VecDense) (loglik float64, score *mat.VecDense, information *mat.SymDense) {
	n := len(s.people)
	score, information = mat.NewVecDense(n, nil), mat.NewSymDense(n, nil)
	for i, dead := range s.people {
		if !dead.event || !dead.observed {
			continue
		}
		tied := func(m member) bool { return m.observed && m.event && m.exit == dead.exit && m.stratum == dead.stratum }
		var before, all float64
		for j, m := range s.people {
			if tied(m) {
				if all++; j < i && s.efron {
					before++
				}
			}
		}
		share := mat.NewVecDense(n, nil)
		for j, m := range s.people {
			if m.observed && m.stratum == dead.stratum && m.entry < dead.exit && m.exit >= dead.exit {
				if share.SetVec(j, math.Exp(eta.AtVec(j))); tied(m) {
					share.SetVec(j, share.AtVec(j)*(1-before/all))
				}
			}
		}
		loglik += eta.AtVec(i) - math.Log(mat.Sum(share))
		share.ScaleVec(1/mat.Sum(share), share)
		score.SubVec(score, share)
		score.SetVec(i, score.AtVec(i)+1)
		information.SymRankOne(information, -1, share)
		for j := range n {
			information.SetSym(j, j, information.At(j, j)+share.AtVec(j))
		}
	}
	return loglik, score, information
}

// fit writes the summed effects as root·u for standard normal u, and gives the
// Laplace likelihood, the coefficients of x and z, their errors and the effects.
func (s slow) fit(t *testing.T) (loglik float64, beta, se [2]float64, effects *mat.VecDense) {
	n, covariance := len(s.people), relationship(s.people)
	same := map[bool]float64{true: 1}
	for i, a := range s.people {
		for j, b := range s.people[:i+1] {
			covariance.SetSym(i, j, s.kinship*covariance.At(i, j)+s.family*same[a.family == b.family]+s.region*same[a.region == b.region])
		}
	}
	var eigen mat.EigenSym
	var vectors, hessian, inverse mat.Dense
	eigen.Factorize(covariance, true)
	eigen.VectorsTo(&vectors)
	design, values := mat.NewDense(n, n+2, nil), eigen.Values(nil)
	for i, m := range s.people {
		for j, value := range values {
			design.Set(i, j, vectors.At(i, j)*math.Sqrt(max(value, 0)))
		}
		design.Set(i, n, m.x)
		design.Set(i, n+1, m.z)
	}
	mode := mat.NewVecDense(n+2, nil)
	for range 50 {
		var eta, slope, step mat.VecDense
		eta.MulVec(design, mode)
		height, score, information := s.derivatives(&eta)
		slope.MulVec(design.T(), score)
		hessian.Product(design.T(), information, design)
		for j := range n {
			height -= mode.AtVec(j) * mode.AtVec(j) / 2
			slope.SetVec(j, slope.AtVec(j)-mode.AtVec(j))
			hessian.Set(j, j, hessian.At(j, j)+1)
		}
		if err := inverse.Inverse(&hessian); err != nil {
			t.Fatal(err)
		}
		if step.MulVec(&inverse, &slope); mat.Norm(&step, 2) < 1e-9 {
			logDet, _ := mat.LogDet(hessian.Slice(0, n, 0, n))
			effects = &mat.VecDense{}
			effects.MulVec(design.Slice(0, n, 0, n), mode.SliceVec(0, n))
			return height - logDet/2, [2]float64{mode.AtVec(n), mode.AtVec(n + 1)},
				[2]float64{math.Sqrt(inverse.At(n, n)), math.Sqrt(inverse.At(n+1, n+1))}, effects
		}
		mode.AddVec(mode, &step)
	}
	t.Fatal("the dense fit did not converge")
	return
}

const tangled = `"model": "cox", "covariates": ["x", "z"], "columns": {"entry": "entry", "time": "exit", "event": "event",
	"strata": "stratum", "id": "id", "father": "father", "mother": "mother", "twin": "twin"}`

func TestSparseMatchesDense(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 1))
		s := slow{
			people: tangle(random, 5, 14), efron: seed%3 == 0, kinship: 1.5 * random.Float64(),
			family: random.Float64(), region: float64(seed%2) * 0.3,
		}
		// With Breslow's rule and so few times, nothing is pooled and the determinant is exact.
		ties, tolerance := "breslow", 1e-6
		if s.efron {
			ties, tolerance = "efron", 0.05
		}
		if seed%4 == 3 { // so many strata that their periods are sparse variables
			for i := range s.people {
				s.people[i].stratum = i % 40 / 2
			}
		}
		r := fittest.Fit(t, fmt.Sprintf(`{%s, "ties": %q, "kinship": true, "shared": ["family", "region"],
			"fixed": {"kinship.variance": %v, "family.variance": %v, "region.variance": %v}}`,
			tangled, ties, s.kinship, s.family, s.region), csv(s.people))
		loglik, beta, se, effects := s.fit(t)
		fittest.Near(t, fmt.Sprint("loglik of seed ", seed), r.LogLik, loglik, tolerance)
		for j, e := range r.Coefficients {
			fittest.Near(t, e.Name, e.Estimate, beta[j], 1e-6)
			fittest.Near(t, e.Name+" se", e.SE, se[j], 1e-6)
		}
		for _, row := range fittest.Table(t, r, "people").Rows {
			id, _ := strconv.Atoi(row[0].(string))
			fittest.Near(t, "effect of "+row[0].(string), result.Of(row[6].(float64)), effects.AtVec(id-1), 1e-6)
		}
	}
}

// Where times are pooled, the determinant is near the exact one.
func TestPooledTimesAreNearDense(t *testing.T) {
	s := slow{people: genealogy(rand.New(rand.NewPCG(1, 1)), 5, 3, 3, 0.8), efron: true, kinship: 0.6, family: 0.2}
	r := fittest.Fit(t, `{`+tangled+`, "kinship": true, "shared": ["family"], "fixed": `+
		`{"kinship.variance": 0.6, "family.variance": 0.2}}`, csv(s.people))
	loglik, _, _, _ := s.fit(t)
	fittest.Near(t, "loglik", r.LogLik, loglik, 0.02)
}

func TestSearchAndProfileAgreeWithDense(t *testing.T) {
	s := slow{people: tangle(rand.New(rand.NewPCG(4, 1)), 8, 12)}
	spec := `{` + tangled + `, "ties": "breslow", "kinship": true, "shared": ["family"]`
	r := fittest.Fit(t, spec+`}`, csv(s.people))
	kinship := fittest.Estimate(t, r, "kinship.variance")
	s.kinship, s.family = kinship.Estimate.Value, fittest.Estimate(t, r, "family.variance").Estimate.Value
	for _, move := range [][2]float64{{0.01, 0}, {-0.01, 0}, {0, 0.01}, {0, -0.01}} {
		beside := s
		beside.kinship, beside.family = max(0, s.kinship+move[0]), max(0, s.family+move[1])
		if loglik, _, _, _ := beside.fit(t); loglik > r.LogLik.Value+1e-6 {
			t.Errorf("a move of %v raises the likelihood from %v to %v", move, r.LogLik.Value, loglik)
		}
	}
	at := func(value float64) float64 {
		return 2 * (r.LogLik.Value -
			fittest.Fit(t, fmt.Sprintf(`%s, "fixed": {"kinship.variance": %v}}`, spec, value), csv(s.people)).LogLik.Value)
	}
	fittest.Near(t, "deviance at the upper end", result.Of(at(kinship.Upper.Value)), 3.841459, 2e-3)
	fittest.Near(t, "test", fittest.Test(t, r, "no-frailty.kinship").Statistic, at(0), 1e-4)
}
