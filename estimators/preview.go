package estimators

import (
	"context"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/derive"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// Preview reads the start of a data file, as the spec's reading keys say.
func Preview(ctx context.Context, s Spec, data File) (_ *result.Preview, err error) {
	defer contain(&err)
	if err := checkPreview(s, data); err != nil {
		return nil, err
	}
	return table.Preview(ctx, source(dataRole, data, nil), s.Read)
}

// PreviewDerived computes the spec's derived columns, in the order of their names, and then its filter, on the start
// of a data file.
// A fault in an expression is no error: it stands in place of that expression's results.
func PreviewDerived(ctx context.Context, s Spec, data File) (_ []result.DerivedPreview, err error) {
	defer contain(&err)
	if err := checkPreview(s, data); err != nil {
		return nil, err
	}
	return derive.Preview(ctx, source(dataRole, data, nil), s)
}

func checkPreview(s Spec, data File) error {
	if data.Reader == nil {
		return noData()
	}
	// The model may not be chosen yet, so the keys are checked against one that takes them all.
	all := spec.Declaration{
		Name: s.Model, Roles: []spec.Role{{Name: "father"}, {Name: "sex"}, {Name: "zygosity"}, {Name: "time", Content: spec.Temporal}},
	}
	all.Options = table.Options(all)
	_, err := options.Resolve(all, Spec{Read: s.Read})
	return err
}

func noData() error { return refuse.Field("no-data", "data", "no data file is given.") }
