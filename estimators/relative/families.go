package relative

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	// listedFamilies is how many of the most influential families the table holds.
	listedFamilies = 100
	// A family is warned of if it moves an estimate by largeShift standard errors.
	// Among fewer than enoughFamilies, one usually does.
	largeShift, enoughFamilies = 0.85, 30
)

// influence is what leaving out one family would do, by one step of Newton's from the fit.
type influence struct {
	family int
	// cook is Cook's distance, sᵀI⁻¹s for the family's score s and the information I.
	cook float64
	// shift is the largest change of an estimate, in its standard errors, and parameter is that estimate's position.
	shift     float64
	parameter int
}

// influences gives that of each family, the largest first.
func (a *analysis) influences(fit *likelihood.Fit, inverseInformation *mat.SymDense) []influence {
	n := len(fit.X)
	score, step, list := mat.NewVecDense(n, nil), mat.NewVecDense(n, nil), make([]influence, a.families.Len())
	fit.Problem.Each(fit.X, func(family int, _ float64, slopes []float64) {
		for j, slope := range slopes {
			if inverseInformation.At(j, j) == 0 { // it is fixed or on an edge, where its score may not exist
				slope = 0
			}
			score.SetVec(j, slope)
		}
		if weights := fit.Problem.Weights; weights != nil {
			score.ScaleVec(weights[family], score)
		}
		step.MulVec(inverseInformation, score)
		own := influence{family: family, cook: mat.Dot(score, step)}
		for j := range n {
			shift := -step.AtVec(j) / math.Sqrt(fit.Covariance.At(j, j))
			if !fit.Undetermined[j] && math.Abs(shift) > math.Abs(own.shift) {
				own.shift, own.parameter = shift, j
			}
		}
		list[family] = own
	})
	slices.SortFunc(list, func(a, b influence) int { return cmp.Or(cmp.Compare(b.cook, a.cook), a.family-b.family) })
	return list
}

// reportFamilies lists the outlying and influential families. null is the fit without frailty.
func (a *analysis) reportFamilies(r *report.Findings, fit, null *likelihood.Fit, inverseInformation *mat.SymDense) {
	if a.familyFactor() == 0 || inverseInformation == nil || fit.Covariance == nil || fit.Free() == 0 {
		return
	}
	t := result.Table{
		Name: "families", Title: "The most influential families", Individual: true,
		Columns: []string{"family", "members", "deaths", "fitted", "residual", "cook", "moves", "shift"},
		NoteParts: say.Text("The fitted deaths and the deviance residual are those of the regression without frailty, "+
			"so a residual beyond ±3 is rare unless families differ. Cook's distance is the family's pull on all the estimates. "+
			"Leaving the family out moves one of them most, by about that shift in standard errors.%s", a.withoutProbands()),
	}
	width := len(null.X)
	relative := func(row int) float64 { return math.Exp(floats.Dot(null.X, a.people.X[row*width:(row+1)*width])) }
	list := a.influences(fit, inverseInformation)
	for _, own := range list[:min(len(list), listedFamilies)] {
		observed, fitted := a.deathsIn(own.family, relative)
		members, weights, rows := 0, 0.0, 0.0
		for _, i := range a.families.Rows(own.family) {
			if w := a.weight(int(i)); w > 0 {
				weights, rows = weights+w, rows+1
				if a.First(int(i)) {
					members++
				}
			}
		}
		if rows > 0 { // a family's own counts, whatever its weight
			observed, fitted = observed*rows/weights, fitted*rows/weights
		}
		t.Rows = append(t.Rows, report.Row(a.families.Label(own.family), members, observed, fitted,
			devianceResidual(observed, fitted), own.cook, fit.Names[own.parameter], own.shift))
	}
	r.Tables = append(r.Tables, t)
	worst := slices.MaxFunc(list, func(a, b influence) int { return cmp.Compare(math.Abs(a.shift), math.Abs(b.shift)) })
	if math.Abs(worst.shift) > largeShift && len(list) >= enoughFamilies {
		r.Warn("influential-family", "Leaving out one family would move %q by about %s standard errors. "+
			"Find it in the table of influential families, check its rows, and fit again without it.",
			say.Name(fit.Names[worst.parameter]), say.Digits(math.Abs(worst.shift), 2))
	}
}

// devianceResidual is that of a Poisson count.
func devianceResidual(observed, fitted float64) float64 {
	deviance := fitted - observed
	if observed > 0 {
		deviance += observed * math.Log(observed/fitted)
	}
	return math.Copysign(math.Sqrt(2*max(0, deviance)), observed-fitted)
}
