package cells

import (
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

// psamNames gives PLINK 2's name for each column of a .fam file.
var psamNames = map[string]string{
	"family": "FID", "id": "IID", "father": "PAT", "mother": "MAT", "sex": "SEX", "phenotype": "PHENO1",
}

// IsPsam says whether a file is PLINK 2's list of samples, which may hold any further columns.
func IsPsam(name string, how spec.Reading) bool {
	return IsFam(name, how) && extension(name) == ".psam"
}

// psamHeader finds the header of a .psam file, or gives −1. One with no header is a .fam file.
func psamHeader(sample []sampled) int {
	return slices.IndexFunc(sample, func(s sampled) bool {
		return strings.EqualFold(s.cells[0], "#FID") || strings.EqualFold(s.cells[0], "#IID")
	})
}

// PlinkName gives the name that a .psam file has for a column of a .fam file, such as IID for id. It is otherwise empty.
func (f *File) PlinkName(name string) string {
	if !f.psam {
		return ""
	}
	return psamNames[name]
}

// parentColumns finds the parents in a PLINK or LINKAGE file.
func (f *File) parentColumns() []int {
	var columns []int
	for i, name := range f.Header {
		if slices.Contains([]string{"father", "mother", "pat", "mat"}, strings.ToLower(name)) {
			columns = append(columns, i)
		}
	}
	return columns
}
