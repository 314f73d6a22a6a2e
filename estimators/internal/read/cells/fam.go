package cells

import (
	"bytes"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// famCells is enough of a LINKAGE row to tell its layout. Genotypes follow.
const famCells = 10

// layOutFam names the columns of a PLINK or LINKAGE pedigree by their places.
func (f *File) layOutFam(sample []sampled) error {
	f.record("format", "Format", "fam")
	sample = slices.DeleteFunc(sample, func(s sampled) bool { return isRemark([]byte(s.cells[0]), s.filled) })
	if len(sample) > 0 && sample[0].figures == 0 { // a person's row has at least a sex in figures, or a parent of 0
		switch at := fatherColumn(sample[0].cells); {
		case at == 2:
			f.body.after, sample = sample[0].line, sample[1:]
		case at >= 0 || len(sample[0].cells) < 5 || len(sample[0].cells[4]) > 1:
			return refuse.Line("bad-row", f.source.Key("format"), sample[0].line, "the file is read as a PLINK or LINKAGE "+
				"pedigree, but this line looks like the header of other columns. Set %q to \"table\".", f.source.Setting("format"))
		}
	}
	width, _ := usualWidth(sample)
	if len(sample) == 0 || width < 5 {
		return refuse.Field("bad-row", f.source.Key("format"), "a PLINK or LINKAGE pedigree has the columns family, id, "+
			"father, mother and sex, but this file has fewer. If it is a table with a header, set %q to \"table\".", f.source.Setting("format"))
	}
	f.Header = []string{"family", "id", "father", "mother", "sex", "phenotype"}[:min(width, 6)]
	if width >= makepedColumns && hasPointers(sample) {
		f.Header = []string{
			"family", "id", "father", "mother", "first_child", "next_paternal_sibling", "next_maternal_sibling", "sex", "proband",
		}
		f.rows = &loops{file: f, from: f.body}
	}
	f.body.named, f.body.fam, f.body.parents = len(f.Header), true, f.parentColumns()
	return nil
}

// fatherColumn finds a name for the column of fathers, which shows that a row is a header. It gives −1 if there is none.
func fatherColumn(cells []string) int {
	return slices.IndexFunc(cells, func(cell string) bool {
		name := strings.TrimRight(strings.TrimSuffix(strings.ToLower(cell), "id"), "_. ")
		return slices.Contains([]string{"father", "fa", "pat", "paternal", "dad", "sire"}, name)
	})
}

// isRemark knows a comment, and the word with which a LINKAGE file may close.
func isRemark(first []byte, cells int) bool {
	return bytes.HasPrefix(first, []byte("#")) || (cells == 1 && bytes.EqualFold(first, []byte("end")))
}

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
