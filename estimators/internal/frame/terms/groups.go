package terms

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// mostGroups bounds the combinations of levels that are counted. Past it, figures have no basis.
const mostGroups = 1 << 16

// levelsOf gives the values that divide people into groups, the reference first. A measurement has none.
func levelsOf(f result.Field) []string {
	if f.Indicator && f.Knots == nil {
		return []string{"0", "1"}
	}
	return f.Levels
}

// groupName names the people who have some values, such as "sex=F, smoker=1". Only levels count.
func (d *Design) groupName(values Values) string {
	var parts []string
	for _, f := range d.Fields {
		if value, given := values[f.Column]; given && levelsOf(f) != nil {
			parts = append(parts, f.Column+"="+string(value))
		}
	}
	return strings.Join(parts, ", ")
}

func (d *Design) group(values, among Values) result.Group {
	name := d.groupName(merged(values, among))
	g := d.groups[name]
	g.Name = name
	return g
}

// moveTypical takes the typical person out of a term's group that has no events, and so no risk to estimate, to the first that has.
func (d *Design) moveTypical() {
	for _, term := range d.List {
		cells, own := []Values{{}}, Values{}
		for _, column := range term.Columns {
			f := d.Field(column)
			var levels []Values
			for _, level := range levelsOf(f) {
				levels = append(levels, Values{f.Column: spec.Value(level)})
			}
			if levels != nil {
				cells, own[f.Column] = products(cells, levels, merged), f.Typical
			}
		}
		hasEvents := func(cell Values) bool { return d.group(cell, nil).Events > 0 }
		if first := slices.IndexFunc(cells, hasEvents); first >= 0 && !hasEvents(own) {
			for column, level := range cells[first] {
				d.Fields[d.place(column)].Typical = level
			}
		}
	}
}

// checkAt warns where the curves are asked for someone of a group with no events. Values that are wrong are refused later.
func (d *Design) checkAt(at Values) {
	values, err := Typical(d.Fields).With(at, "at")
	if len(at) == 0 || err != nil {
		return
	}
	for _, term := range d.List {
		own := Values{}
		for _, column := range term.Columns {
			own[d.Field(column).Column] = values[d.Field(column).Column]
		}
		if g := d.group(own, nil); g.People > 0 && g.Events == 0 {
			d.Warn("no-events-at", `Nobody with the values that "at" gives for %s had an event, so the curves and risks `+
				`for them are no estimates, and their bands are far too narrow. Choose other values.`, say.Quoted(say.Name, term.Columns, 4))
			return
		}
	}
}

// LeaveOut takes some rows, which have no weight in the fit, out of the people behind each figure.
func (d *Design) LeaveOut(rows []int32) {
	leftOut := make([]bool, len(d.sample.Event))
	for _, i := range rows {
		leftOut[i] = true
	}
	d.countGroups(leftOut)
}

// Counting gives the same design, with other events behind its figures. event has one value a row.
func (d *Design) Counting(event []bool) *Design {
	other := *d
	other.sample.Event = event
	other.countGroups(nil)
	return &other
}

// countGroups counts the people and events behind each coefficient, each contrast and each setting. leftOut may be nil.
func (d *Design) countGroups(leftOut []bool) {
	sets := [][]string{nil}
	for _, term := range d.List {
		sets = append(sets, term.Columns, append(d.heldAtZero(term), term.Columns...))
	}
	for _, f := range d.Fields {
		sets = append(sets, d.Partners(f.Column), append(d.Partners(f.Column), f.Column))
	}
	d.groups = map[string]result.Group{}
	counted := map[string]bool{}
	for _, columns := range sets {
		var places []int
		for k, f := range d.Fields {
			if levelsOf(f) != nil && slices.Contains(columns, f.Column) {
				places = append(places, k)
			}
		}
		if key := fmt.Sprint(places); !counted[key] {
			counted[key] = true
			d.crossTabulate(places, leftOut)
		}
	}
}

// crossTabulate counts each combination of the levels of some fields. A person counts once in each that their rows reach.
func (d *Design) crossTabulate(places []int, leftOut []bool) {
	size := 1
	for _, k := range places {
		if size *= len(levelsOf(d.Fields[k])); size > mostGroups {
			return
		}
	}
	counts, lastPerson, person := make([]result.Group, size), make([]int, size), 0
rows:
	for i, event := range d.sample.Event {
		if d.sample.isFirst(i) {
			person++
		}
		if leftOut != nil && leftOut[i] {
			continue
		}
		at, step := 0, 1
		for _, k := range places {
			level, levels := d.covariates[k].level(i)
			if level < 0 {
				continue rows
			}
			at, step = at+level*step, step*levels
		}
		if lastPerson[at] != person {
			lastPerson[at] = person
			counts[at].People++
		}
		if event {
			counts[at].Events++
		}
	}
	for at, count := range counts {
		values := Values{}
		for _, k := range places {
			levels := levelsOf(d.Fields[k])
			values[d.Fields[k].Column], at = spec.Value(levels[at%len(levels)]), at/len(levels)
		}
		d.groups[d.groupName(values)] = count
	}
}

// level gives a row's place among the [levelsOf] its field, or −1 where the mean stands in, and counts those levels.
func (c *Covariate) level(i int) (level, levels int) {
	if c.slot != nil {
		return c.slot[c.code(c.Cells[i])] + 1, c.levels
	}
	if x := c.Data.Values[c.Cells[i]]; !math.IsNaN(x) {
		return int(x), 2
	}
	return -1, 2
}
