package cells

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// The columns of a LINKAGE file after makeped. The first four are also those of any other .fam or .ped file.
const (
	famFamily, famID, famFather, famMother = 0, 1, 2, 3
	makepedSex, makepedProband             = 7, 8
	makepedColumns                         = 9
)

// hasPointers recognises LINKAGE after makeped, whose fifth column is a
// person's first child and so is not always a code for sex.
func hasPointers(sample []sampled) bool {
	pointer := false
	for _, s := range sample {
		if len(s.cells) < makepedColumns || !slices.Contains([]string{"0", "1", "2"}, s.cells[makepedSex]) {
			return false
		}
		child, err := strconv.Atoi(s.cells[4])
		pointer = pointer || (err == nil && child > 2 && slices.ContainsFunc(sample, func(o sampled) bool {
			isChild := len(o.cells) > famMother && o.cells[famFamily] == s.cells[famFamily] && o.cells[famID] == s.cells[4]
			return isChild && (o.cells[famFather] == s.cells[famID] || o.cells[famMother] == s.cells[famID])
		}))
	}
	return pointer
}

// loops mends the loops that makeped has broken. It splits a person in two, one with the parents and one as a founder,
// and gives both the loop's number, from 2, in the column of probands. A proband in the first loop keeps the number 1.
// Read as they stand, the two would be unrelated, and their descendants not inbred.
type loops struct {
	file *File
	from rows
	// people is nil until the file has been read, which it must be before the first row can be given.
	people []*linked
	row    Row
}

type linked struct {
	line  int
	cells [makepedColumns]string
}

func (p *linked) id() say.Message { return say.ID(p.cells[famFamily] + ":" + p.cells[famID]) }

func (p *linked) isFounder() bool {
	return !slices.ContainsFunc(p.cells[famFather:famMother+1], func(id string) bool { return id != "0" && id != "" })
}

func (l *loops) next() (*Row, error) {
	if l.people == nil {
		if err := l.read(); err != nil {
			return nil, err
		}
	}
	if len(l.people) == 0 {
		return nil, io.EOF
	}
	l.row.reset(l.people[0].line)
	for _, cell := range l.people[0].cells {
		l.row.add([]byte(cell), false)
	}
	l.people = l.people[1:]
	return &l.row, nil
}

// mostLinked bounds the people of a makeped file, who are held in memory.
const mostLinked = 2_000_000

func (l *loops) read() error {
	l.people = []*linked{}
	for len(l.people) <= mostLinked {
		row, err := l.from.next()
		if errors.Is(err, io.EOF) {
			return l.join()
		} else if err != nil {
			return err
		}
		p := &linked{line: row.Line}
		for i := range p.cells {
			p.cells[i] = string(row.Cell(i))
		}
		l.people = append(l.people, p)
	}
	return refuse.Field("too-large", l.file.source.Role, "a LINKAGE file from makeped has a limit of %s people. "+
		"Give the file from before makeped.", say.Whole(mostLinked))
}

func (l *loops) join() error {
	type inFamily struct{ family, key string }
	var numbers []inFamily
	copies := map[inFamily][]*linked{}
	for _, p := range l.people {
		number := inFamily{p.cells[famFamily], p.cells[makepedProband]}
		n, _ := strconv.Atoi(number.key) // anything else marks no loop
		if n >= 2 && copies[number] == nil {
			numbers = append(numbers, number)
		}
		if n >= 1 {
			copies[number] = append(copies[number], p)
		}
	}
	keptID := map[inFamily]string{}
	var joined []say.Message
	for _, number := range numbers {
		same := copies[number]
		if number.key == "2" && len(same) == 1 {
			same = append(copies[inFamily{number.family, "1"}], same...)
		}
		kept, err := l.original(same)
		if err != nil {
			return err
		}
		for _, p := range same {
			if p != kept {
				keptID[inFamily{number.family, p.cells[famID]}] = kept.cells[famID]
				joined = append(joined, say.Text("%s as %s", p.id(), kept.id()))
			}
		}
	}
	l.people = slices.DeleteFunc(l.people, func(p *linked) bool {
		return keptID[inFamily{p.cells[famFamily], p.cells[famID]}] != ""
	})
	for _, p := range l.people {
		for _, parent := range []int{famFather, famMother} {
			p.cells[parent] = cmp.Or(keptID[inFamily{p.cells[famFamily], p.cells[parent]}], p.cells[parent])
		}
	}
	if joined != nil {
		l.file.warnings.Warn("loops-joined", "In %q, makeped has broken loops by writing people twice. Each was read as one person: %s.",
			say.Name(l.file.source.Name), Cases(len(joined), 8, func(i int) say.Message { return joined[i] }))
	}
	return nil
}

// original gives the copy of a person that has the parents, or else the first.
func (l *loops) original(copies []*linked) (*linked, error) {
	kept := copies[max(0, slices.IndexFunc(copies, func(p *linked) bool { return !p.isFounder() }))]
	unlike := slices.ContainsFunc(copies, func(p *linked) bool {
		return p != kept && (!p.isFounder() || p.cells[makepedSex] != kept.cells[makepedSex] ||
			p.cells[famID] == kept.cells[famID])
	})
	if last := copies[len(copies)-1]; unlike || len(copies) == 1 {
		return nil, refuse.Line("bad-row", l.file.source.Role, last.line, "the %s in the ninth column marks a person "+
			"whom makeped wrote twice to break a loop. That takes two rows of one sex, only one of them with parents. "+
			"Mend them, or give the file from before makeped.", say.Cell(last.cells[makepedProband]))
	}
	return kept, nil
}

// Cases quotes the first of n cases about people, and counts the rest.
func Cases(n, most int, describe func(i int) say.Message) say.Message {
	var shown []say.Message
	for i := range min(n, most) {
		shown = append(shown, say.Text("%.60q", describe(i)))
	}
	if n > most {
		shown = append(shown, say.Text("%s more", say.Count(n-most)))
	}
	return say.List(shown)
}
