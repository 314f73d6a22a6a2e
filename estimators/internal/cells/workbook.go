package cells

import (
	"context"
	"io"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

func (f *File) openWorkbook(context.Context, io.Reader, spec.Reading) (rows, []sampled, error) {
	return nil, nil, refuse.Field("unknown-format", f.source.Role, "the file is a workbook or a zip archive. Export it as CSV.")
}
