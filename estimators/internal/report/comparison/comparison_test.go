package comparison

import (
	"reflect"
	"slices"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/result"
)

var (
	everyone = result.Basis{Group: result.Group{People: 100, Events: 40}}
	women    = result.Basis{Group: result.Group{Name: "sex=F", People: 45, Events: 12}}
)

// example has a fit that failed at the lowest AIC, and two that tie. Its one covariate has the name of a standard column.
// The tests' expected values are these numbers, and their differences.
func example(columns ...string) *Table {
	coefficient := []result.Estimate{{Name: "aic", Estimate: result.Of(0.5), SE: result.Of(0.25), Basis: women}}
	return &Table{Columns: columns, Parameters: []string{"aic"}, Candidates: []Candidate{
		{LogLik: -1, AIC: 4, Free: 1, Basis: everyone, Cells: []any{"failed", 0.1}, Estimates: coefficient},
		{LogLik: -9, AIC: 22, Free: 2, Converged: true, Basis: everyone, Cells: []any{"worst"}},
		{LogLik: -7, AIC: 16, Free: 1, Converged: true, Basis: everyone, Cells: []any{"best", 0.3}, Estimates: coefficient},
		{LogLik: -6, AIC: 16 - 1e-7, Free: 2, Converged: true, Basis: women, Cells: []any{"tied", 0.4}},
	}}
}

func same(t *testing.T, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestAFailedFitComesLastAndIsEmpty(t *testing.T) {
	table := example("model", "parameters", "delta_aic", "tau", Estimates)
	same(t, "position of the first", table.Rank(), 2)
	got := table.Rows()
	same(t, "columns", got.Columns, []string{"model", "parameters", "delta_aic", "tau", "aic", "aic se"})
	same(t, "rows", got.Rows, [][]any{
		{"best", 1.0, 0.0, 0.3, 0.5, 0.25}, {"tied", 2.0, 0.0, 0.4, nil, nil},
		{"worst", 2.0, 6.0, nil, nil, nil}, {"failed", nil, nil, nil, nil, nil},
	})
	same(t, "kinds", got.Bases[0].Kinds[:3], []result.Kind{result.KindName, result.KindSetting, result.KindFigure})
	same(t, "bases of the cells", got.Bases[0].Cells, append(slices.Repeat([]result.Basis{everyone}, 4), women, women))
	same(t, "basis of a row", got.Bases[1].Basis, women)
}

func TestAColumnConvergedShowsWhereASearchEnded(t *testing.T) {
	got := example("model", "loglik", Estimates, "converged").Rows()
	same(t, "row", got.Rows[0], []any{"failed", -1.0, 0.5, 0.25, false})
}

func TestATransposedTableKeepsEachCandidatesBasis(t *testing.T) {
	got := example("figure", "tau", "loglik").Transposed()
	same(t, "columns", got.Columns, []string{"figure", "failed", "worst", "best", "tied"})
	same(t, "rows", got.Rows, [][]any{{"tau", nil, nil, 0.3, 0.4}, {"loglik", nil, -9.0, -7.0, -6.0}})
	same(t, "bases", got.Bases[0].Cells[3:], []result.Basis{everyone, women})
}
