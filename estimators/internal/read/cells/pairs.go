package cells

import (
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// marking is one way to tell the twins' columns apart, such as t1_age and t2_age.
type marking struct {
	prefix bool
	marks  [2]string
	// apart says that a space, point, hyphen or underscore must set the mark off.
	apart bool
}

// markings go from the plainest to the most easily mistaken.
var markings = []marking{
	{true, [2]string{"twin1", "twin2"}, false}, {false, [2]string{"twin1", "twin2"}, false},
	{true, [2]string{"twin_1", "twin_2"}, false}, {false, [2]string{"twin_1", "twin_2"}, false},
	{true, [2]string{"twin 1", "twin 2"}, false}, {false, [2]string{"twin 1", "twin 2"}, false},
	{true, [2]string{"tw1", "tw2"}, false}, {false, [2]string{"tw1", "tw2"}, true},
	{true, [2]string{"t1", "t2"}, false}, {false, [2]string{"t1", "t2"}, true},
	{false, [2]string{"1", "2"}, false},
	{false, [2]string{"a", "b"}, true}, {true, [2]string{"a", "b"}, true},
}

// stem gives a name without a twin's mark, or "" if it lacks the mark.
func (m marking) stem(name string, twin int) string {
	n := len(m.marks[twin])
	if len(name) <= n {
		return ""
	}
	rest, mark := name[:len(name)-n], name[len(name)-n:]
	if m.prefix {
		mark, rest = name[:n], name[n:]
	}
	stem := strings.Trim(rest, "_.- ")
	if !strings.EqualFold(mark, m.marks[twin]) || (m.apart && stem == rest) {
		return ""
	}
	return stem
}

// partners gives, for each column of the first twin, the second twin's.
func (m marking) partners(header []string) map[int]int {
	second, found := map[string]int{}, map[int]int{}
	for i, name := range header {
		second[strings.ToLower(m.stem(name, 1))] = i
	}
	for i, name := range header {
		stem := strings.ToLower(m.stem(name, 0))
		if j, ok := second[stem]; ok && stem != "" {
			found[i] = j
		}
	}
	return found
}

// bestMarking gives the marking that joins the most columns.
func bestMarking(header []string) (chosen marking, partners map[int]int) {
	for _, m := range markings {
		if found := m.partners(header); len(found) > len(partners) {
			chosen, partners = m, found
		}
	}
	return chosen, partners
}

// PairedNames gives the columns that a header would have once for each twin, if a row were a pair.
func PairedNames(header []string) (stems, marked []string) {
	chosen, partners := bestMarking(header)
	for i, name := range header {
		if j, ok := partners[i]; ok {
			stems, marked = append(stems, chosen.stem(name, 0)), append(marked, name, header[j])
		}
	}
	return stems, marked
}

// pairs makes two rows of each.
type pairs struct {
	rows rows
	// from gives each new column's place in the wide row, for each twin.
	from     [][2]int
	numbered bool
	wide     *Row
	twin     int
	count    int64
	row      Row
}

// splitPairs reshapes a file with one row a pair. It adds the column "pair" if there is none.
func (f *File) splitPairs() error {
	chosen, partners := bestMarking(f.Header)
	if len(partners) == 0 {
		return refuse.Field("no-pairs", f.source.Key("pairs"), "%q needs a column for each twin, such as age1 and age2, "+
			"age_1 and age_2, or t1_age and t2_age. The file has %s.", f.source.Setting("pairs"), say.Quoted(say.Name, f.Header, 12))
	}
	second := map[int]bool{}
	for _, j := range partners {
		second[j] = true
	}
	p := &pairs{rows: f.rows, twin: 2}
	var header []string
	for i, name := range f.Header {
		if j, ok := partners[i]; ok {
			header, p.from = append(header, chosen.stem(name, 0)), append(p.from, [2]int{i, j})
		} else if !second[i] {
			header, p.from = append(header, name), append(p.from, [2]int{i, i})
		}
	}
	p.numbered = !slices.ContainsFunc(header, func(name string) bool { return strings.EqualFold(name, "pair") })
	if p.numbered {
		header = append(header, "pair")
	}
	joined, _ := PairedNames(f.Header)
	f.Header, f.rows, f.pairs, f.Estimate = header, p, p, 2*f.Estimate
	f.record("pairs", "One row a pair, with each twin's own "+say.Quoted(say.Name, joined, 12).String(), "true")
	return nil
}

// next passes over a twin whose own cells are all empty.
func (p *pairs) next() (*Row, error) {
	for {
		if p.twin == 2 {
			var err error
			if p.wide, err = p.rows.next(); err != nil {
				return nil, err
			}
			p.twin, p.count = 0, p.count+1
		}
		p.row.reset(p.wide.Line)
		present := false
		for _, at := range p.from {
			cell := p.wide.Cell(at[p.twin])
			p.row.add(cell, p.wide.Typed(at[p.twin]))
			present = present || (at[0] != at[1] && len(cell) > 0)
		}
		if p.numbered {
			var digits [20]byte
			p.row.add(strconv.AppendInt(digits[:0], p.count, 10), true)
		}
		p.twin++
		if present {
			return &p.row, nil
		}
	}
}
