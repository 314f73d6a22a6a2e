package report

import (
	g "maragu.dev/gomponents"

	"github.com/kinfrail/kinfrail/estimators/result"
)

func (v view) pedigree() g.Node { return nil }

func chartedRows(result.Table) [][]any { return nil }
