package report

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// MaxBytes is the size of the largest result that [Open] reads.
const MaxBytes = 512 << 20

// Open reads a result that was saved as JSON. It refuses one that is damaged or of a newer format.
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
		return nil, damaged(err.Error())
	}
	switch {
	case head.Kinfrail > spec.Version:
		return nil, refuse.Field("unknown-version", "result", "the result has format version %d, "+
			"and this program reads version %d. Use a newer kinfrail.", head.Kinfrail, spec.Version)
	case head.Kinfrail < 1 || head.Converged == nil:
		return nil, refuse.Field("not-a-result", "result", `this file is not a result of kinfrail, `+
			`which has the keys "kinfrail" and "converged". Save one as JSON from the page, or with kinfrail fit --json.`)
	}
	var r result.Result
	if err := json.Unmarshal(data, &r); err != nil {
		return nil, damaged(err.Error())
	}
	if fault := firstFault(&r); fault != "" {
		return nil, damaged(fault)
	}
	return &r, nil
}

func damaged(fault string) error {
	return refuse.Field("damaged-result", "result", "the result is damaged (%.200s). Save it again, or repeat the fit.", fault)
}

// firstFault describes the first part of a result whose shape is wrong.
func firstFault(r *result.Result) string {
	if r.Model == "" {
		return "it names no model"
	}
	if c := r.Calculator; c != nil && (r.Spec.Model != r.Model || (len(c.Fields) == 0 && len(r.Spec.Covariates) > 0)) {
		return "its calculator does not match its spec"
	}
	for _, c := range r.Curves {
		for _, s := range c.Series {
			fits := func(band []result.Figure) bool { return len(band) == 0 || len(band) == len(s.X) }
			if len(s.Y) != len(s.X) || !fits(s.Lower) || !fits(s.Upper) {
				return fmt.Sprintf("the lists of the curve %.60q differ in length", c.Name)
			}
		}
	}
	for _, t := range r.Tables {
		for i, row := range t.Rows {
			if len(row) != len(t.Columns) || !areCells(row) {
				return fmt.Sprintf("row %d of the table %.60q does not match its columns", i+1, t.Name)
			}
		}
	}
	if c := r.Covariance; c != nil && !isSquare(c) {
		return "the covariance matrix does not match its names"
	}
	return ""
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
