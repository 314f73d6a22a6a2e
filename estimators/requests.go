package estimators

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
)

// requests lists every column that the spec names, with how to read it.
func requests(d spec.Declaration, s Spec) ([]table.Request, error) {
	tree, err := options.TreeOf(s)
	if err != nil {
		return nil, err
	}
	var wanted []table.Request
	want := func(field string, name any, content spec.Content) {
		if name != nil && name != "" {
			wanted = append(wanted, table.Request{Name: fmt.Sprint(name), Content: content, Field: field})
		}
	}
	for _, r := range d.Roles {
		want("columns."+r.Name, s.Columns[r.Name], r.Content)
	}
	for _, o := range d.Options {
		if strings.HasPrefix(o.Key, "read") { // these keys ask for no column
			continue
		}
		value := tree.Get(o.Key)
		list, _ := value.([]any)
		object, _ := value.(map[string]any)
		if o.Kind == spec.KindColumn {
			want(o.Key, value, spec.Identifier)
		}
		for _, item := range list {
			fields, isObject := item.(map[string]any)
			switch {
			case o.Kind == spec.KindColumns:
				want(o.Key, item, spec.Identifier)
			case o.Kind == spec.KindLevels:
				want(o.Key, fields["cluster"], spec.Identifier)
			case o.Kind == spec.KindCovariates && isObject:
				want(o.Key, fields["column"], covariateContent(fields))
			case o.Kind == spec.KindCovariates:
				want(o.Key, item, spec.Inferred)
			}
		}
		for _, name := range slices.Sorted(maps.Keys(object)) {
			switch o.Kind {
			case spec.KindFilter:
				want(o.Key, name, spec.Categorical)
			case spec.KindMatching:
				want(o.Key, object[name], spec.Categorical)
			}
		}
	}
	return append(wanted, interacting(s.Covariates)...), nil
}

func covariateContent(c map[string]any) spec.Content {
	switch {
	case c["cuts"] != nil || c["spline"] != nil || c["type"] == "number":
		return spec.Numeric
	case c["reference"] != nil || c["type"] == "category":
		return spec.Categorical
	}
	return spec.Inferred
}

// interacting asks for the columns of interactions that are no covariate by themselves.
func interacting(covariates []spec.Covariate) (wanted []table.Request) {
	for _, c := range covariates {
		for _, name := range c.Interaction {
			if !slices.ContainsFunc(covariates, func(main spec.Covariate) bool { return table.Fold(main.Column) == table.Fold(name) }) {
				wanted = append(wanted, table.Request{Name: name, Content: spec.Inferred, Field: "covariates"})
			}
		}
	}
	return wanted
}
