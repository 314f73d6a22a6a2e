// Package comparison sets several fits side by side in a table, and ranks them by AIC.
package comparison

import (
	"cmp"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Candidate is one of the fits. One that could not be made has only its Basis and its names.
type Candidate struct {
	LogLik, AIC float64
	// Free counts the parameters that were searched over.
	Free      int
	Converged bool
	Basis     result.Basis
	Estimates []result.Estimate
	// Cells fills the model's own columns in order, as [report.AddRow] takes them. Its strings name the candidate.
	Cells []any
}

// Of makes a candidate of a fit. It has standard errors if the fit has a covariance.
func Of(fit *inference.Maximum, cells ...any) Candidate {
	c := Candidate{LogLik: fit.LogLik, AIC: fit.AIC(), Free: fit.Free(), Converged: fit.Converged, Basis: fit.Basis, Cells: cells}
	for _, name := range fit.Names {
		e, _ := fit.Estimate(name, fit.Level)
		c.Estimates = append(c.Estimates, e)
	}
	return c
}

// Name gives one of the first cells, for a sentence.
func (c Candidate) Name(cell int) say.Message { return say.Name(c.Cells[cell].(string)) }

// Estimates stands in a table's Columns for two columns for each of its Parameters: the estimate and its standard error.
const Estimates = "*"

// Standard lists the columns that a table fills from each candidate's fit.
var Standard = []string{"loglik", "parameters", "aic", "delta_aic", "converged"}

// Table compares some candidates. Where a fit did not converge, a table with the column
// "converged" shows where the search ended, and any other shows only the candidate's names.
type Table struct {
	Name, Title string
	Note        say.Message
	// Columns may have those of [Standard], and [Estimates]. Any other is the model's own.
	Columns    []string
	Parameters []string
	Candidates []Candidate
}

// Add adds a candidate.
func (t *Table) Add(c Candidate) { t.Candidates = append(t.Candidates, c) }

// Rank sorts the candidates by rising AIC, with those that did not converge last, and gives the position that the first had.
// Fits within the searches' tolerance of each other keep their order.
func (t *Table) Rank() (first int) {
	score := func(c Candidate) float64 {
		if !c.Converged {
			return math.Inf(1)
		}
		return math.Round(c.AIC * 1e4)
	}
	byScore, added := func(a, b Candidate) int { return cmp.Compare(score(a), score(b)) }, slices.Clone(t.Candidates)
	slices.SortStableFunc(t.Candidates, byScore)
	return slices.IndexFunc(added, func(c Candidate) bool { return byScore(c, t.Candidates[0]) == 0 })
}

// Rows gives a row for each candidate. Its "delta_aic" is from the first.
func (t *Table) Rows() result.Table {
	out := result.Table{Name: t.Name, Title: t.Title, NoteParts: t.Note, Columns: t.columns()}
	for _, c := range t.Candidates {
		report.AddRow(&out, c.Basis, t.cells(c)...)
	}
	return out
}

// Transposed gives a column for each candidate, headed by its name, which is its first cell. Its rows rest on the last candidate's people.
func (t *Table) Transposed() result.Table {
	names := t.columns()
	out := result.Table{Name: t.Name, Title: t.Title, NoteParts: t.Note, Columns: names[:1:1]}
	var columns [][]any
	for _, c := range t.Candidates {
		out.Columns, columns = append(out.Columns, c.Name(0).Text), append(columns, t.cells(c))
	}
	for i := 1; i < len(names); i++ {
		row := []any{say.Name(names[i])}
		for k, cells := range columns {
			if _, ok := cells[i].(report.On); !ok {
				cells[i] = report.On{Basis: t.Candidates[k].Basis, Cell: cells[i]}
			}
			row = append(row, cells[i])
		}
		report.AddRow(&out, t.Candidates[len(columns)-1].Basis, row...)
	}
	return out
}

func (t *Table) columns() []string {
	at := slices.Index(t.Columns, Estimates)
	if at < 0 {
		return t.Columns
	}
	var estimates []string
	for _, name := range t.Parameters {
		estimates = append(estimates, name, name+" se")
	}
	return slices.Concat(t.Columns[:at], estimates, t.Columns[at+1:])
}

// cells gives one value for each of a candidate's columns.
func (t *Table) cells(c Candidate) (cells []any) {
	delta := c.AIC - t.Candidates[0].AIC
	if c.Converged {
		delta = max(0, delta) // a near tie may be a little lower
	}
	standard := map[string]any{
		"loglik": c.LogLik, "parameters": report.Setting(c.Free), "aic": c.AIC, "delta_aic": delta, "converged": c.Converged,
	}
	own := append(slices.Clone(c.Cells), make([]any, len(t.Columns))...)
	for _, column := range t.Columns {
		if cell, ok := standard[column]; ok {
			cells = append(cells, cell)
		} else if column == Estimates {
			for _, name := range t.Parameters {
				e := c.Find(name)
				cells = append(cells, report.On{Basis: e.Basis, Cell: e.Estimate}, report.On{Basis: e.Basis, Cell: e.SE})
			}
		} else {
			cells, own = append(cells, own[0]), own[1:]
		}
	}
	for i, cell := range cells {
		if _, isName := cell.(string); !isName && !c.Converged && !slices.Contains(t.Columns, "converged") {
			cells[i] = nil
		}
	}
	return cells
}

// Find gives a parameter for a cell, which has no interval. It rests on its own people, and is empty if the candidate lacks it.
func (c Candidate) Find(name string) result.Estimate {
	e := result.Estimate{Basis: c.Basis}
	if i := slices.IndexFunc(c.Estimates, func(e result.Estimate) bool { return e.Name == name }); i >= 0 {
		e = c.Estimates[i]
	}
	e.Basis.Interval = ""
	return e
}

// Names lists the names of some estimates, for a table's Parameters.
func Names(estimates ...[]result.Estimate) (names []string) {
	for _, e := range slices.Concat(estimates...) {
		names = append(names, e.Name)
	}
	return names
}
