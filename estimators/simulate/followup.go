package simulate

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
)

// followUp says when people are observed.
type followUp struct {
	entryFrom, entryTo, length, dropout float64
}

func (f followUp) parameters() []Parameter {
	return []Parameter{
		number("entry.from", "Earliest entry", "The age at entry is uniform from this to the latest entry.", f.entryFrom, 0, 1000),
		number("entry.to", "Latest entry", "A family is in the data only if all its members live to their entry. "+
			"With 0, everyone is followed from the start.", f.entryTo, 0, 1000),
		number("follow_up", "Length of follow-up", "Whoever is alive this long after entry is censored.", f.length, 0.01, 1e6),
		number("dropout", "Rate of drop-out", "The yearly rate at which people leave the study at random, and are censored.",
			f.dropout, 0, 100),
	}
}

func (v values) followUp() followUp {
	return followUp{v["entry.from"], v["entry.to"], v["follow_up"], v["dropout"]}
}

// header names the cells that observe writes.
func (f followUp) header() string {
	if f.entryTo > 0 {
		return "entry,age,dead"
	}
	return "age,dead"
}

// columns gives the spec's roles for them, with further pairs of a role and its column.
func (f followUp) columns(more ...string) map[string]string {
	columns := map[string]string{"time": "age", "event": "dead"}
	if f.entryTo > 0 {
		columns["entry"] = "entry"
	}
	for i := 0; i < len(more); i += 2 {
		columns[more[i]] = more[i+1]
	}
	return columns
}

func (f followUp) entry(r *draw.Stream) float64 {
	return math.Round(100*r.Between(f.entryFrom, f.entryTo)) / 100
}

// observe writes what the study sees of a life, and gives the age at exit.
func (f followUp) observe(r *draw.Stream, out *sheet, entry, death float64) float64 {
	end := entry + min(f.length, r.Exponential()/f.dropout)
	f.enter(out, entry, death)
	return out.exit(entry, death, end)
}

// enter writes a delayed entry. An event before it loses the cluster.
func (f followUp) enter(out *sheet, entry, event float64) {
	if f.entryTo > 0 {
		out.hundredths(entry)
		out.lost = out.lost || event <= entry
	}
}

// exit writes the time at which follow-up ends, which is always after its start, and whether by death.
func (s *sheet) exit(start, death, end float64) float64 {
	t := max(min(death, end), math.Nextafter(start, math.Inf(1)), 1e-100)
	s.time(t, start)
	s.flag(death <= end)
	return t
}

// firstOf writes the earliest of some times, and as its status its place among them.
func (s *sheet) firstOf(times ...float64) {
	s.time(max(slices.Min(times), 1e-100))
	s.whole(slices.Index(times, slices.Min(times)))
}

// visit is like observe for someone who is seen at even gaps, at least once after entry. It first writes their last visit while well.
func (f followUp) visit(r *draw.Stream, out *sheet, onset, meanGap float64) {
	entry := f.entry(r)
	gap := math.Round(float64(100*meanGap)*r.Between(0.5, 1.5)) / 100
	found, visits := f.visits(r, onset-entry, gap)
	age := func(visit float64) float64 { return entry + float64(visit*gap) }
	if found <= visits {
		out.hundredths(age(found - 1))
	} else {
		out.word("")
	}
	f.enter(out, entry, onset)
	out.hundredths(age(min(found, visits)))
	out.flag(found <= visits)
}

// visits numbers the visit that finds an onset so long after entry, and the last visit that is made.
func (f followUp) visits(r *draw.Stream, wait, gap float64) (found, last float64) {
	return max(1, math.Ceil(wait/gap)), max(1, math.Floor(min(f.length, r.Exponential()/f.dropout)/gap))
}
