package pedigree

import (
	"maps"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/say"
)

// mostTwins is above any set of identical twins.
const mostTwins = 8

const twinAdvice = `The role "twin" needs a value of its own for each set of identical twins, and 0 or none for everyone else.`

// twinMark is a person's value in the column of twins. key has their family too.
type twinMark struct {
	person     int32
	row        int
	value, key string
}

// twinColumn is the column of the role "twin".
type twinColumn struct {
	*table.Column
	marks []twinMark
	// sharing lists the people who have each key.
	sharing map[string][]int32
}

// readTwins gives each person's first identical twin, or themselves. A parent known for one twin is known for all.
func (p *Pedigree) readTwins(job *fitting.Job, people map[string]int32) ([]int32, error) {
	sets := NewSets(p.Len())
	if column := job.Role("twin"); column != nil {
		twins := p.markTwins(column, names{family: job.Role("family")})
		if err := p.joinTwins(twins, people, sets); err != nil {
			return nil, err
		}
		if err := p.checkTwins(twins, sets); err != nil {
			return nil, err
		}
	}
	first := make([]int32, p.Len())
	for i := range first {
		first[i] = sets.root(int32(i))
	}
	for row, person := range p.Person { // a later row has its person's genes
		first[row] = first[person]
	}
	for i, twin := range first {
		p.Parents[i] = p.Parents[twin]
	}
	return first, nil
}

func (p *Pedigree) markTwins(column *table.Column, read names) twinColumn {
	read.noOne = map[string]bool{}
	negativeIDs := column.HasNegativeIDs()
	for _, value := range column.Levels {
		mark := table.MarkOf(value)
		read.noOne[value] = mark == table.Zero || mark == table.UnknownWord || (mark == table.NegativeCode && !negativeIDs)
	}
	twins, marked := twinColumn{Column: column, sharing: map[string][]int32{}}, make([]bool, p.rows)
	for row, person := range p.Person {
		if key, ok := read.link(column, row); ok && p.IDs[person] != "" && !marked[person] {
			twins.marks = append(twins.marks, twinMark{person, row, column.Text(row), key})
			twins.sharing[key] = append(twins.sharing[key], person)
			marked[person] = true
		}
	}
	return twins
}

// joinTwins joins those who have the same value, or else each with the co-twin whom their value names.
func (p *Pedigree) joinTwins(twins twinColumn, people map[string]int32, sets Sets) error {
	if p.namesCoTwins(twins, people) {
		p.Warn("co-twin-ids", "The column %q is read as the id of each twin's co-twin, and all such twins as identical. "+
			"Leave it empty for fraternal twins.", say.Name(twins.Name))
		for _, m := range twins.marks {
			if coTwin, found := people[m.key]; found {
				sets.Join(m.person, coTwin)
			}
		}
		return nil
	}
	if err := twins.refuseFlag(); err != nil {
		return err
	}
	for _, m := range twins.marks {
		sets.Join(m.person, twins.sharing[m.key][0])
	}
	if len(twins.marks) > 0 && len(twins.sharing) == len(twins.marks) {
		p.Warn("no-twins", "No two people have the same value in %q, so nobody is taken as an identical twin. %s",
			say.Name(twins.Name), twinAdvice)
	}
	return nil
}

// namesCoTwins says that the values are ids: one that nobody shares names a full sibling, or someone who names them back.
func (p *Pedigree) namesCoTwins(twins twinColumn, people map[string]int32) bool {
	keyOf := map[int32]string{}
	for _, m := range twins.marks {
		keyOf[m.person] = m.key
	}
	naming, sharing := 0, 0
	for _, m := range twins.marks {
		other, found := people[m.key]
		switch {
		case len(twins.sharing[m.key]) > 1:
			sharing++
		case !found || other == m.person:
		case keyOf[other] == p.IDs[m.person],
			p.Parents[other] == p.Parents[m.person] && p.Parents[other] != [2]int32{Unknown, Unknown}:
			naming++
		}
	}
	return naming > 0 && 2*naming >= sharing
}

// refuseFlag refuses a column that says who is a twin, or of which kind, in place of whose twin they are.
func (twins twinColumn) refuseFlag() error {
	// A value's families are the prefixes of its keys.
	families, wordy := map[string]map[string]bool{}, 0
	for _, m := range twins.marks {
		if families[m.value] == nil {
			families[m.value] = map[string]bool{}
		}
		families[m.value][strings.TrimSuffix(m.key, m.value)] = true
	}
	values := slices.Sorted(maps.Keys(families))
	allIdentical, reused := true, false
	for _, value := range values {
		if table.ZygosityOf(value) != table.UnknownZygosity || table.IsYesOrNo(value) {
			wordy++
		}
		allIdentical = allIdentical && table.ZygosityOf(value) == table.MZ
		reused = reused || len(families[value]) > 1
	}
	name := table.Loose(twins.Name)
	saysIdentical := strings.HasPrefix(name, "mz") || strings.HasSuffix(name, "mz") ||
		strings.Contains(name, "identical") || strings.Contains(name, "monozyg")
	switch {
	case allIdentical, saysIdentical && len(values) == 1:
		return nil
	case 2*wordy >= len(values), strings.HasPrefix(name, "zyg") && len(values) <= 4:
	case !reused || len(values) > 4 || twins.numbersSets(values, families):
		return nil
	}
	return twins.Refuse(twins.marks[0].row, "twin-flag", "the column holds only %s, so it looks like a zygosity or a flag, "+
		`and fraternal twins would become identical. %s If a family has at most one such set, "derive" can flag the identical `+
		`twins in a column named "mz", which is taken at its word.`, say.Quoted(say.Cell, values, mostNamed), twinAdvice)
}

// numbersSets says that each family numbers its sets from the start: a second set is only found beside a first.
func (twins twinColumn) numbersSets(values []string, families map[string]map[string]bool) bool {
	for k := 1; k < len(values); k++ {
		for family := range families[values[k]] {
			if !families[values[k-1]][family] {
				return false
			}
		}
	}
	return len(values) > 1 && len(twins.sharing) < len(twins.marks)
}

// checkTwins refuses a set that cannot be identical twins, and gives the first of each set the parents of all.
func (p *Pedigree) checkTwins(twins twinColumn, sets Sets) error {
	rowOf := map[int32]int{} // a row that marks each set
	for _, m := range twins.marks {
		rowOf[sets.root(m.person)] = m.row
	}
	size, sexed := map[int32]int{}, map[int32]int32{}
	for person := range int32(p.Len()) {
		first := sets.root(person)
		row, isTwin := rowOf[first]
		if !isTwin {
			continue
		}
		for side, parent := range p.Parents[person] {
			if known := &p.Parents[first][side]; *known == Unknown {
				*known = parent
			} else if parent != Unknown && parent != *known {
				return twins.Refuse(row, "twins-differ", "%q and %q are marked as identical twins by the value %q, "+
					"but have different parents. %s", p.id(first), p.id(person), twins.Cell(row), twinAdvice)
			}
		}
		if p.Sex[person] != table.UnknownSex {
			if other, met := sexed[first]; met && p.Sex[other] != p.Sex[person] {
				return twins.Refuse(row, "twin-sex", "%q is %v and %q is %v, so they cannot be identical twins. "+
					"Mend the sex or the mark. %s",
					p.id(other), say.Cell(p.Sex[other].String()), p.id(person), say.Cell(p.Sex[person].String()), twinAdvice)
			}
			sexed[first] = person
		}
		size[first]++
		if size[first] > mostTwins {
			return twins.Refuse(row, "twin-flag", "over %d people have the value %q, so it looks like a zygosity or a flag. %s",
				mostTwins, twins.Cell(row), twinAdvice)
		}
	}
	return nil
}
