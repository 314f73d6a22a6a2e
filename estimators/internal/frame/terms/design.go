package terms

import (
	"cmp"
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

const (
	// maxCoefficients bounds the work, which grows with their square.
	maxCoefficients = 300
	// blockRows is how many rows of the design stay in a core's cache.
	blockRows = 2048
)

// Design is the covariate matrix, without an intercept and not centred.
type Design struct {
	*Terms
	report.Warnings
	// X has Width values for each row of the frame.
	X []float64
	// Mean, SD and Spread have one value a coefficient. Spread is SD, but at
	// least a tenth of the range, so that a rare level has a usable scale.
	Mean, SD, Spread []float64
}

// Row gives the covariates of a row of the frame.
func (d *Design) Row(i int) []float64 {
	p := len(d.Names)
	return d.X[i*p : (i+1)*p]
}

// Build makes the design of some rows of the table. firsts holds each person's first row, which is the one
// that counts in a mean. It refuses a covariate that is constant or collinear, unless its coefficient is fixed.
func Build(covariates []*Covariate, rows, firsts []int32, fixed map[string]float64) (*Design, error) {
	d := &Design{Terms: &Terms{}}
	for _, c := range covariates {
		if err := d.add(c, rows, firsts); err != nil {
			return nil, err
		}
	}
	p := d.Width()
	d.X = make([]float64, len(rows)*p)
	err := parallel.For(context.Background(), (len(rows)+blockRows-1)/blockRows, func(block int) error {
		from := block * blockRows
		for k, c := range covariates {
			c.fill(d.X[from*p+slices.Index(d.TermOf, k):], p, rows[from:min(from+blockRows, len(rows))])
		}
		return nil
	})
	return d, cmp.Or(err, d.checkRank(len(rows), fixed))
}

func (d *Design) add(c *Covariate, rows, firsts []int32) (err error) {
	if d.place(c.Column) >= 0 {
		return refuse.Column("collinear", "covariates", c.Column, "the covariate %q is listed twice. Keep one.", c.Column)
	}
	var field result.Field
	if c.Numeric() {
		field, err = c.asNumber(rows, firsts, &d.Warnings)
	} else {
		field, err = c.asCategory(rows)
	}
	if err != nil {
		return err
	}
	d.Terms = newTerms(append(d.Fields, field), append(d.List, result.Term{Columns: []string{c.Column}, Effect: c.Effect}))
	if d.Width() > maxCoefficients {
		return refuse.Column("too-many-levels", "covariates", c.Column, `with %q the covariates need %s coefficients, and the limit is %d. Merge levels, or if the column is a number, give it the "type" "number".`, c.Column, words.Count(d.Width()), maxCoefficients)
	}
	return nil
}
