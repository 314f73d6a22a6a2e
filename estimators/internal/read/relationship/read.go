// Package relationship reads kinship coefficients that are given pair by pair,
// as from genotypes, and makes of them the covariance of a kinship effect.
package relationship

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Role is that of a relationship file among the inputs.
const Role = "relationship"

// mostNamed bounds the people whom one message names.
const mostNamed = 8

// Pairs holds the listed coefficients among the people of the data.
type Pairs struct {
	// Person is the data's column of ids, made unique across families. Its codes number the people.
	Person *table.Column
	Inputs []result.Input
	report.Warnings

	pairs []pair
	// listed marks the people whom a file names.
	listed []bool
}

// pair has first ≥ second.
type pair struct {
	first, second int32
	kinship       float64
}

// Read reads the job's relationship files. The job must have the role "id".
func Read(ctx context.Context, job *fitting.Job) (*Pairs, error) {
	roll, numbers, err := pedigree.ReadRoll(job)
	if err != nil {
		return nil, err
	}
	p := &Pairs{Person: roll.PersonColumn(job.Role("id")), listed: make([]bool, len(roll.IDs))}
	people := &matcher{numbers: numbers, families: map[string]string{}, byFamily: job.Role("family") != nil}
	for _, source := range job.Relationships {
		t, err := table.Read(ctx, source, job.Spec.ReadRelationship, requests)
		if err != nil {
			return nil, err
		}
		if err := p.add(t, people); err != nil {
			return nil, err
		}
		p.Inputs, p.Warnings = append(p.Inputs, t.Input), append(p.Warnings, t.Warnings...)
	}
	if !slices.Contains(p.listed, true) {
		ids := slices.DeleteFunc(slices.Clone(roll.IDs), func(id string) bool { return id == "" })
		return nil, refuse.Field("no-match", Role, "no id of the relationship file matches one of the data. The data have %s, "+
			"and the file has %s. Ids are text, so 007 is not 7.", say.Quoted(say.ID, ids, 3), say.Quoted(say.ID, people.strangers, 3))
	}
	if len(people.strangers) > 0 {
		p.Warn("not-in-data", "The relationship file names people who are not in the data, and their pairs were left out: %s. "+
			"If they should be there, check that the ids are spelt alike.", say.Quoted(say.ID, people.strangers, mostNamed))
	}
	return p, p.dropRepeats()
}

// headers gives each column's names: ours and KING's, then PLINK 2's. KING's .kin has one FID for both people.
var headers = []struct {
	field string
	names []string
}{
	{"id1", []string{"id1", "iid1"}}, {"id2", []string{"id2", "iid2"}}, {"kinship", []string{"kinship"}},
	{"family1", []string{"fid1", "fid"}}, {"family2", []string{"fid2", "fid"}},
}

func requests(header []string) (wanted []table.Request, _ error) {
	for _, h := range headers {
		at := slices.IndexFunc(header, func(name string) bool { return slices.Contains(h.names, table.Loose(name)) })
		if at < 0 && strings.HasPrefix(h.field, "family") {
			continue
		}
		if at < 0 {
			return nil, refuse.Column("unknown-column", Role, h.field, `there is no column %q. The file has %s. It needs a row for `+
				`each pair, with the columns "id1", "id2" and "kinship", or the header of a .kin or .kin0 file from KING or PLINK 2.`,
				say.Name(h.field), say.Quoted(say.Name, header, 12))
		}
		request := table.Request{Name: header[at], Content: spec.Identifier, Field: Role + "." + h.field}
		if h.field == "kinship" {
			request.Content = spec.Numeric
		}
		wanted = append(wanted, request)
	}
	return wanted, nil
}

// column gives the column that was read for a field of headers, or nil.
func column(t *table.Table, field string) *table.Column {
	for _, read := range t.Input.Columns {
		if c := t.Column(Role+"."+field, read.Name); c != nil {
			return c
		}
	}
	return nil
}

func (p *Pairs) add(t *table.Table, people *matcher) error {
	kinship := column(t, "kinship")
	ids := [2]*table.Column{column(t, "id1"), column(t, "id2")}
	families := [2]*table.Column{column(t, "family1"), column(t, "family2")}
	var selves, doubled int
	for row := range t.Rows {
		var two [2]int32
		for side, id := range ids {
			var err error
			if two[side], err = people.find(id, families[side], row); err != nil {
				return err
			}
			if two[side] >= 0 {
				p.listed[two[side]] = true
			}
		}
		if two[0] < 0 || two[1] < 0 {
			continue
		}
		value, self := kinship.Values[row], two[0] == two[1]
		switch {
		case math.IsNaN(value):
			return kinship.Refuse(row, "missing-kinship", "%q and %q have no kinship. Fill it in, or remove the row if they "+
				"are unrelated.", p.id(two[0]), p.id(two[1]))
		case self && !(value > 0):
			return kinship.Refuse(row, "bad-kinship", "%q has a kinship of %s with themselves, where it is 0.5 or near it. "+
				"Mend or remove the row.", p.id(two[0]), say.Value(value, 3))
		case value > 1.5:
			return kinship.Refuse(row, "bad-kinship", "%q and %q have a kinship of %s. It should be 0.25 for siblings, and 0.5 for "+
				"identical twins.", p.id(two[0]), p.id(two[1]), say.Value(value, 3))
		case self:
			selves++
			if value > 0.85 {
				doubled++
			}
		}
		p.pairs = append(p.pairs, pair{max(two[0], two[1]), min(two[0], two[1]), value})
	}
	if 2*doubled > selves {
		return t.Refuse("bad-kinship", "most people have about 1 with themselves, so these are relationships, which are twice "+
			"the kinship coefficients. Halve them.")
	}
	return nil
}

func (p *Pairs) id(person int32) say.Message { return say.ID(p.Person.Levels[person]) }

// dropRepeats keeps one of a pair that is listed twice, as in a whole matrix.
func (p *Pairs) dropRepeats() error {
	order := func(a, b pair) int { return int(cmp.Or(a.first-b.first, a.second-b.second)) }
	slices.SortStableFunc(p.pairs, order)
	for k := 1; k < len(p.pairs); k++ {
		if a, b := p.pairs[k-1], p.pairs[k]; order(a, b) == 0 && math.Abs(a.kinship-b.kinship) > 1e-6 {
			return refuse.Field("repeated-pair", Role, "the relationship file lists %q and %q twice, as %s and %s. Keep one.",
				p.id(a.second), p.id(a.first), say.Value(a.kinship, 0), say.Value(b.kinship, 0))
		}
	}
	p.pairs = slices.CompactFunc(p.pairs, func(a, b pair) bool { return order(a, b) == 0 })
	return nil
}

// matcher finds the data's person for an id of a relationship file.
type matcher struct {
	numbers map[string]int32
	// byFamily says that the data's ids are "family:id". Otherwise families holds the one family that each id may have.
	byFamily bool
	families map[string]string
	// strangers are the ids that match no one.
	strangers []string
}

// find gives −1 for someone who is not in the data.
func (m *matcher) find(id, family *table.Column, row int) (int32, error) {
	if id.Missing(row) {
		return 0, id.Refuse(row, "missing-id", "the pair lacks an id. Fill it in, or remove the row.")
	}
	key := id.Text(row)
	if family != nil && m.byFamily {
		key = family.Text(row) + ":" + key
	}
	number, known := m.numbers[key]
	if !known {
		number = -1
		// pandas and R may write the id 100000 as 100000.0 or 1e+05.
		if whole, found := m.numbers[table.Fold(key)]; found && (strings.HasSuffix(key, ".0") || strings.Contains(key, "e+")) {
			number = whole
		} else {
			m.strangers = append(m.strangers, key)
		}
		m.numbers[key] = number
	}
	if family == nil || m.byFamily || number < 0 {
		return number, nil
	}
	earlier, seen := m.families[key]
	if !seen {
		m.families[key] = family.Text(row)
	} else if earlier != family.Text(row) {
		return 0, id.Refuse(row, "repeated-id", `the id %q is used in the families %q and %q. Name the data's column of families `+
			`in the role "family".`, say.ID(key), say.ID(earlier), family.Cell(row))
	}
	return number, nil
}
