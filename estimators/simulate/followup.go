package simulate

import (
	"math"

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
	if f.entryTo > 0 {
		out.hundredths(entry)
		out.lost = out.lost || death <= entry
	}
	return out.exit(entry, death, end)
}

// exit writes the time at which follow-up ends, which is always after its start, and whether by death.
func (s *sheet) exit(start, death, end float64) float64 {
	t := max(min(death, end), math.Nextafter(start, math.Inf(1)), 1e-100)
	s.time(t, start)
	s.flag(death <= end)
	return t
}
