package report

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/upgrade"
)

// MaxBytes is the size of the largest result that [Open] reads.
const MaxBytes = 512 << 20

// Open reads a result that was saved as JSON. It refuses one that is damaged or of a newer format.
// A result is shown by its stored texts. The parts of its messages are kept, and never written out again.
func Open(data []byte) (*result.Result, error) {
	if len(data) > MaxBytes {
		return nil, refuse.Field("too-large", "result",
			"the result is larger than the limit of %s bytes. Is this the right file?", say.Whole(MaxBytes))
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	var head struct {
		Kinfrail  int
		Converged json.RawMessage
	}
	if err := json.Unmarshal(data, &head); err != nil {
		return nil, damaged("%s", say.Error(err))
	}
	switch {
	case head.Kinfrail > spec.Version:
		return nil, refuse.Field("unknown-version", "result", "the result has format version %s, "+
			"and this program reads version %d. Use a newer kinfrail.", say.Integer(head.Kinfrail), spec.Version)
	case head.Kinfrail < 1 || head.Converged == nil:
		return nil, refuse.Field("not-a-result", "result", `this file is not a result of kinfrail, `+
			`which has the keys "kinfrail" and "converged". Save one as JSON from the page, or with kinfrail fit --json.`)
	}
	var r result.Result
	if err := json.Unmarshal(data, &r); err != nil {
		return nil, damaged("%s", say.Error(err))
	}
	if err := checkShape(&r); err != nil {
		return nil, err
	}
	return upgrade.Result(&r), nil
}

func damaged(format string, args ...any) error {
	return refuse.Field("damaged-result", "result", "the result is damaged (%.200s). Save it again, or repeat the fit.",
		say.Text(format, args...))
}

// checkShape refuses a result whose parts do not match each other.
func checkShape(r *result.Result) error {
	if r.Model == "" {
		return damaged("it names no model")
	}
	if c := r.Calculator; c != nil && (r.Spec.Model != r.Model || (len(c.Fields) == 0 && len(r.Spec.Covariates) > 0)) {
		return damaged("its calculator does not match its spec")
	}
	for _, c := range r.Curves {
		for _, s := range c.Series {
			fits := func(band []result.Figure) bool { return len(band) == 0 || len(band) == len(s.X) }
			if len(s.Y) != len(s.X) || !fits(s.Lower) || !fits(s.Upper) {
				return damaged("the lists of the curve %.60q differ in length", say.Name(c.Name))
			}
		}
	}
	for _, t := range r.Tables {
		for i, row := range t.Rows {
			if len(row) != len(t.Columns) || !areCells(row) {
				return damaged("row %s of the table %.60q does not match its columns", say.Integer(i+1), say.Name(t.Name))
			}
		}
		if t.RowsCut != 0 || !basesMatch(t) {
			return damaged("the table %.60q is cut, or does not match its bases", say.Name(t.Name))
		}
	}
	if c := r.Covariance; c != nil && !isSquare(c) {
		return damaged("the covariance matrix does not match its names")
	}
	return nil
}

func basesMatch(t result.Table) bool {
	wrong := func(b result.RowBasis) bool {
		return len(b.Kinds) != len(t.Columns) || (b.Cells != nil && len(b.Cells) != len(t.Columns))
	}
	return (len(t.Bases) == 0 || len(t.Bases) == len(t.Rows)) && !slices.ContainsFunc(t.Bases, wrong)
}

func areCells(row []any) bool {
	for _, cell := range row {
		switch cell.(type) {
		case nil, string, float64, bool:
		default:
			return false
		}
	}
	return true
}

func isSquare(c *result.Covariance) bool {
	for _, row := range c.Matrix {
		if len(row) != len(c.Names) {
			return false
		}
	}
	return len(c.Matrix) == len(c.Names) && (len(c.Log) == 0 || len(c.Log) == len(c.Names))
}
