package cells

import (
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/internal/refuse"
)

// famCells is enough of a LINKAGE row to tell its layout. Genotypes follow.
const famCells = 10

// layOutFam names the columns of a PLINK or LINKAGE pedigree by their places.
func (f *File) layOutFam(sample []sampled) error {
	f.record("format", "Format", "fam")
	for len(sample) > 0 && strings.HasPrefix(sample[0].cells[0], "#") {
		sample = sample[1:]
	}
	if len(sample) > 0 && sample[0].figures == 0 { // a person's row has at least a sex in figures, or a parent of 0
		switch at := fatherColumn(sample[0].cells); {
		case at == 2:
			f.body.after, sample = sample[0].line, sample[1:]
		case at >= 0 || len(sample[0].cells) < 5 || len(sample[0].cells[4]) > 1:
			return refuse.Line("bad-row", f.source.Key("format"), sample[0].line, "the file is read as a PLINK or LINKAGE pedigree, but this line looks like the header of other columns. Set %q to \"table\".", f.source.Key("format"))
		}
	}
	width, _ := usualWidth(sample)
	if len(sample) == 0 || width < 5 {
		return refuse.Field("bad-row", f.source.Key("format"), "a PLINK or LINKAGE pedigree has the columns family, id, father, mother and sex, but this file has fewer. If it is a table with a header, set %q to \"table\".", f.source.Key("format"))
	}
	f.Header = []string{"family", "id", "father", "mother", "sex", "phenotype"}[:min(width, 6)]
	if width >= 9 && hasPointers(sample) {
		f.Header = []string{"family", "id", "father", "mother", "first_child", "next_paternal_sibling", "next_maternal_sibling", "sex", "proband"}
	}
	f.body.named, f.body.fam = len(f.Header), true
	return nil
}

// fatherColumn finds a name for the column of fathers, which shows that a row is a header. It gives −1 if there is none.
func fatherColumn(cells []string) int {
	return slices.IndexFunc(cells, func(cell string) bool {
		name := strings.TrimRight(strings.TrimSuffix(strings.ToLower(cell), "id"), "_. ")
		return slices.Contains([]string{"father", "fa", "pat", "paternal", "dad", "sire"}, name)
	})
}

// hasPointers recognises LINKAGE after makeped, whose fifth column is a
// person's first child and so is not always a code for sex.
func hasPointers(sample []sampled) bool {
	pointer := false
	for _, s := range sample {
		if len(s.cells) < 9 || (s.cells[7] != "1" && s.cells[7] != "2") {
			return false
		}
		child, err := strconv.Atoi(s.cells[4])
		pointer = pointer || (err == nil && child > 2 && slices.ContainsFunc(sample, func(o sampled) bool {
			return len(o.cells) > 3 && o.cells[1] == s.cells[4] && (o.cells[2] == s.cells[1] || o.cells[3] == s.cells[1])
		}))
	}
	return pointer
}
