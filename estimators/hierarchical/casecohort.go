package hierarchical

import (
	"cmp"
	"hash/fnv"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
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
			d.clusters.Label(int(d.clusters.Of[b])), words.Exact(chance(a)), words.Exact(chance(b)))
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
				"Whole families are sampled, so its members need the same value.", d.clusters.Label(int(d.clusters.Of[b])))
		}
	}
	d.people.Weights = make([]float64, d.clusters.Len())
	controls, cases, events := map[string][]lot{}, 0, levy.RelativesEvents(d.Frame).Event
	for c := range d.people.Weights {
		from, to := d.people.Cluster(c)
		if slices.Contains(events[from:to], true) {
			d.people.Weights[c] = 1
			cases++
			continue
		}
		stratum := [...]string{"size 1", "size 2", "size 3", "size 4 or more"}[min(d.PeopleIn(d.clusters.Rows(c)), 4)-1]
		if by != nil {
			stratum = by.Text(int(d.Rows[from]))
		}
		controls[stratum] = append(controls[stratum], lot{c, draw(*s.Seed, d.clusterLabel(c))})
	}
	strata := result.Table{
		Name: "sampling", Title: "The case-cohort sample", Columns: []string{"stratum", "families", "sampled", "probability"},
		Rows: [][]any{report.Row("with an event", cases, cases, 1)},
	}
	for _, name := range slices.SortedFunc(maps.Keys(controls), terms.CompareLevels) {
		lots := controls[name]
		slices.SortFunc(lots, func(a, b lot) int { return cmp.Or(cmp.Compare(a.number, b.number), a.cluster-b.cluster) })
		kept := max(1, int(math.Round(*s.Share*float64(len(lots)))))
		for _, l := range lots[:kept] {
			d.people.Weights[l.cluster] = float64(len(lots)) / float64(kept)
		}
		strata.Rows = append(strata.Rows, report.Row(name, len(lots), kept, float64(kept)/float64(len(lots))))
	}
	d.sampling = []result.Table{strata, d.sampled()}
	return nil
}

// lot is a family's place in the draw.
type lot struct {
	cluster int
	number  uint64
}

// draw depends on the seed and the family's id alone, so the order of the rows does not change the sample.
func draw(seed int, id string) uint64 {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(id)) // it cannot fail
	return rand.NewPCG(uint64(seed), hash.Sum64()).Uint64()
}

func (d *data) clusterLabel(c int) string {
	if d.clusters.Label(c) == "" {
		return "line " + strconv.Itoa(d.job.Table.Line(int(d.Rows[c])))
	}
	return d.clusters.Label(c)
}

// sampled lists the families of the sample, and records the rest as left out.
func (d *data) sampled() result.Table {
	families := result.Table{Name: "sample", Title: "The sampled families", Individual: true, Columns: []string{"cluster", "probability"}}
	var left []int32
	for c, w := range d.people.Weights {
		if w > 0 {
			families.Rows = append(families.Rows, report.Row(d.clusterLabel(c), 1/w))
		} else {
			left = append(left, d.clusters.Rows(c)...)
		}
	}
	d.LeaveOut("not in the case-cohort sample", left)
	return families
}
