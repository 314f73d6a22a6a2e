package hierarchical

import (
	"cmp"
	"hash/fnv"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// weigh sets the clusters' weights, as given, from their sampling probabilities or by sampling them.
func (d *data) weigh() (err error) {
	if d.job.Spec.Sample.Share != nil {
		return d.sample()
	}
	column := d.job.Role("probability")
	if column == nil {
		d.people.Weights, err = d.ClusterWeights(d.clusters)
		return err
	}
	chance := func(person int32) float64 { return column.Values[d.Rows[person]] }
	for i, row := range d.Rows {
		if p := chance(int32(i)); !(p > 0 && p <= 1) {
			return column.Refuse(int(row), "bad-probability", "%s is not a sampling probability, "+
				"which is above 0 and at most 1. If the column holds weights, give it the role \"weight\".", column.Cell(int(row)))
		}
	}
	if a, b := differing(d.clusters, chance); a >= 0 {
		return column.Refuse(int(d.Rows[b]), "varies-in-group", "the family %q has the probabilities %s and %s. "+
			"Whole families are sampled, so its members need the same one.",
			groupOf(d.clusters, b), say.Value(chance(a), 0), say.Value(chance(b), 0))
	}
	for c := range d.clusters.Len() {
		d.people.Weights = append(d.people.Weights, 1/chance(d.clusters.Start[c]))
	}
	return nil
}

// weight is the number of people that a person stands for.
func (d *data) weight(person int) float64 {
	if d.people.Weights == nil {
		return 1
	}
	return d.people.Weights[d.clusters.Of[person]]
}

// sample keeps every family with an event that is no proband's, and the given share of the others in each stratum.
func (d *data) sample() error {
	s, by := d.job.Spec.Sample, d.job.Table.Column("sample.by", d.job.Spec.Sample.By)
	if by != nil {
		if a, b := differing(d.clusters, func(i int32) int32 { return by.Codes[d.Rows[i]] }); a >= 0 {
			return by.Refuse(int(d.Rows[b]), "varies-in-group", "the family %q is in more than one stratum. "+
				"Whole families are sampled, so its members need the same value.", groupOf(d.clusters, b))
		}
	}
	strata, lots := map[string][]int32{}, make([]uint64, d.clusters.Len())
	var cases []int32
	for _, c := range d.clusters.Keys().Order() {
		rows := d.clusters.Rows(int(c))
		if d.relatives.EventsIn(rows) > 0 {
			cases = append(cases, c)
			continue
		}
		name := [...]string{"size 1", "size 2", "size 3", "size 4 or more"}[min(d.PeopleIn(rows), 4)-1]
		if by != nil {
			name = by.Text(int(d.Rows[rows[0]]))
		}
		id := d.clusters.Label(int(c))
		if id == "" { // the person is known by their place in the order of the keys
			id = name + strconv.Itoa(len(strata[name]))
		}
		strata[name], lots[c] = append(strata[name], c), lot(*s.Seed, id)
	}
	d.people.Weights = make([]float64, d.clusters.Len())
	t := result.Table{Name: "sampling", Title: "The case-cohort sample", Columns: []string{"stratum", "families", "sampled", "probability"}}
	d.take(&t, "with an event", cases, len(cases))
	for _, name := range slices.SortedFunc(maps.Keys(strata), terms.CompareLevels) {
		controls := strata[name]
		slices.SortFunc(controls, func(a, b int32) int { return cmp.Compare(lots[a], lots[b]) })
		d.take(&t, name, controls, max(1, int(math.Round(*s.Share*float64(len(controls))))))
	}
	d.sampling = []result.Table{t, d.leaveOutTheRest()}
	return nil
}

// lot is a family's place in the draw. It depends on the seed and the id alone, and not on the order of the rows.
func lot(seed int, id string) uint64 {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(id)) // it cannot fail
	return rand.NewPCG(uint64(seed), hash.Sum64()).Uint64()
}

// take puts the first families of a stratum in the sample, and adds the stratum's row to the table.
func (d *data) take(t *result.Table, stratum string, families []int32, kept int) {
	all := result.Basis{Group: result.Group{Name: "stratum=" + stratum}}
	var drawn result.Basis
	for k, c := range families {
		rows := d.clusters.Rows(int(c))
		all.People += d.PeopleIn(rows)
		all.Events += d.EventsIn(rows)
		if k < kept {
			d.people.Weights[c] = float64(len(families)) / float64(kept)
			drawn = result.Basis{Group: all.Group, Sampled: true}
		}
	}
	report.AddRow(t, all, say.Group(stratum), len(families), report.On{Basis: drawn, Cell: kept}, float64(kept)/float64(len(families)))
}

// leaveOutTheRest records the families that are not in the sample as left out, and lists those that are.
func (d *data) leaveOutTheRest() result.Table {
	families := result.Table{Name: "sample", Title: "The sampled families", Individual: true, Columns: []string{"cluster", "probability"}}
	var left []int32
	for c, w := range d.people.Weights {
		if rows := d.clusters.Rows(c); w == 0 {
			left = append(left, rows...)
		} else {
			id := cmp.Or(d.clusters.Label(c), "line "+strconv.Itoa(d.job.Table.Line(int(d.Rows[rows[0]]))))
			families.Rows = append(families.Rows, report.Row(id, 1/w))
		}
	}
	d.LeaveOut("not in the case-cohort sample", left)
	return families
}
