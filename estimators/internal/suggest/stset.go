package suggest

import (
	"maps"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Stata's stset writes each row's follow-up as (_t0, _t] with the event _d, counted from an origin and in a unit of its own.
// So _t0 and _t go with no other column of time. A row that it excludes has _st = 0, and the other three empty.
const stsetNames vocabulary = "_t _t0 _d _st _origin"

// stsetName gives the name that stset gave a column, or "". R puts an X before it, and SPSS an @.
func stsetName(header string) string {
	if name := strings.ToLower(strings.TrimLeft(header, "X@")); stsetNames.has(name) {
		return name
	}
	return ""
}

func (c *column) isStset() bool { return stsetName(c.Name) != "" }

func (d *draft) stset(name string) *column {
	if found := those(d.columns, func(c *column) bool { return stsetName(c.Name) == name && c.hasNumbers }); len(found) > 0 {
		return found[0]
	}
	return nil
}

// withoutExcluded adds to the spec's "where" that _st is 1, unless the spec takes its time from another column.
func withoutExcluded(file *table.Survey, given spec.Spec) map[string][]spec.Value {
	at := slices.IndexFunc(file.Columns, func(c *table.Surveyed) bool { return stsetName(c.Name) == "_st" })
	if at < 0 || hasOwnTimes(given) {
		return given.Where
	}
	used := file.Columns[at]
	if !slices.Contains(used.Values, 0) || !slices.Contains(used.Values, 1) {
		return given.Where
	}
	where := map[string][]spec.Value{used.Name: valuesOf("1")}
	maps.Copy(where, given.Where)
	return where
}

// hasOwnTimes says that a spec names a column of time that is not stset's.
func hasOwnTimes(s spec.Spec) bool {
	return slices.ContainsFunc([]string{"time", "entry", "duration"}, func(role string) bool {
		return s.Columns[role] != "" && stsetName(s.Columns[role]) == ""
	})
}

// findStset fills the roles that stset has settled.
func (d *draft) findStset() {
	exit, entry, event := d.stset("_t"), d.stset("_t0"), d.stset("_d")
	if exit == nil || hasOwnTimes(d.Spec) {
		return
	}
	d.fill("time", exit)
	if entry != nil && (entry.highest > 0 || !d.byAge) { // else an age at entry is still to be found
		d.fill("entry", entry)
	}
	if event != nil {
		d.fill("event", event)
	}
}

// askStsetEntry asks before late entry is lost or put on a wrong scale, where the exit is another column than _t.
func (d *draft) askStsetEntry(exit *column) bool {
	entry, own := d.stset("_t0"), d.stset("_t")
	if entry == nil || entry.highest <= 0 || exit.isStset() || (d.settled("entry") && d.role("entry") != entry) {
		return false
	}
	first := answer(roles("entry", entry.Name), "At %s, which is on the scale of %s", entry.said(), exit.said())
	if own != nil {
		first = answer(roles("entry", entry.Name, "time", own.Name), "At %s, and it ends at %s", entry.said(), own.said())
		if event := d.stset("_d"); event != nil {
			first.Change.Columns["event"] = event.Name
		}
	}
	answers := append([]result.Reply{first}, oneOf("entry", d.entriesBefore(exit))...)
	d.ask("entry", "columns.entry", append(answers, answer(roles("entry", ""), "At time 0")),
		"Stata's %q says that some enter late, but it may have another origin or unit than %q. Where does follow-up start?",
		entry.said(), exit.said())
	return true
}
