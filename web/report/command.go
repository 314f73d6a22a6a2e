package report

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/shell"
)

// commandLine gives the shell command that repeats a fit, or nothing for a result that no file gave.
func commandLine(r *result.Result, d spec.Declaration) string {
	flags, err := shell.Flags(r.Spec, d)
	if err != nil || d.Name == "" || dataName(r) == "" {
		return ""
	}
	parts := []string{"kinfrail fit " + shell.Path(dataName(r))}
	for _, in := range r.Inputs {
		if slices.Contains(d.Files, in.Role) && !in.BuiltIn {
			parts = append(parts, "--"+present.Flag(in.Role)+" "+shell.Path(in.Name))
		}
	}
	parts = append(parts, shell.Flag("model", d.Name))
	return shell.Command(append(parts, flags...)...)
}

func dataName(r *result.Result) string {
	for _, in := range r.Inputs {
		if in.Role == "data" {
			return in.Name
		}
	}
	return ""
}
