package form

import (
	"slices"
	"strings"
	"sync"

	g "maragu.dev/gomponents"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
)

// Description is the model that describes a cohort, and fits nothing.
const Description = "describe"

// anyModel declares every role and option that some model has, in the words of the plainest.
var anyModel = sync.OnceValue(func() spec.Declaration {
	models := estimators.Models()
	plainest, _ := options.Model(models, Description)
	return options.Union(append([]spec.Declaration{plainest}, models...))
})

func roleKey(role string) string { return "columns." + role }

// IsRole says whether a key gives a role its column.
func IsRole(key string) bool { return strings.HasPrefix(key, "columns.") }

// keysOf lists the keys of a model's roles and options.
func keysOf(d spec.Declaration) []string {
	var keys []string
	for _, r := range d.Roles {
		keys = append(keys, roleKey(r.Name))
	}
	for _, o := range d.Options {
		keys = append(keys, o.Key)
	}
	return keys
}

// Takes says whether the model has an option, or with "columns." before it, a role.
func (f *Form) Takes(key string) bool { return slices.Contains(keysOf(f.Model), key) }

var (
	// rowRoles say what a row is. The first three are always asked for.
	rowRoles = []string{
		"time", "event", "entry", "duration", "birth", "entry_date", "id", "cluster", "zygosity", "weight", "proband", "last_well",
	}
	// ownRoles mean something else in each model that has them.
	ownRoles = []string{"sex", "group"}
	// rowOptions say how rows become follow-up.
	rowOptions = []string{eventsKey, competingKey, emptyKey, "units", "where", deriveKey, filterKey}
	// biasing are the keys without which a fit is of something else.
	biasing = []string{"columns.weight", "columns.probability", "columns.proband", "columns.last_well", competingKey, "read.pairs"}
)

// describesData says whether a key is about the data, and so holds whatever the model.
func describesData(key string) bool {
	if IsRole(key) {
		return !slices.ContainsFunc(ownRoles, func(role string) bool { return key == roleKey(role) })
	}
	return IsReading(key) || isRowOption(key)
}

func isRowOption(key string) bool {
	return slices.ContainsFunc(rowOptions, func(option string) bool { return concerns(key, option) })
}

// IsAboutRows says whether [Form.Rows] has the control of a key.
func IsAboutRows(key string) bool {
	return isRowOption(key) || slices.ContainsFunc(rowRoles, func(role string) bool { return key == roleKey(role) })
}

// as gives the same form with the controls of another declaration.
func (f *Form) as(d spec.Declaration) *Form {
	other := *f
	other.Model = d
	return &other
}

// DataSpec gives the spec of another model for the same data. Of the roles it has those named, and those of follow-up.
func (f *Form) DataSpec(d spec.Declaration, roles ...string) spec.Spec {
	roles = append(roles, "time", "event", "entry", "duration", "birth", "entry_date", "id", "cluster", "weight")
	d.Roles = slices.DeleteFunc(slices.Clone(d.Roles), func(r spec.Role) bool { return !slices.Contains(roles, r.Name) })
	d.Options = slices.DeleteFunc(slices.Clone(d.Options), func(o spec.Option) bool {
		return !isRowOption(o.Key) && !concerns(o.Key, "read")
	})
	s, _ := f.as(d).effective().Spec() // every value was checked as it was set
	return s
}

// LeftOut gives the labels of the settings that matter to a fit, and that this model does not take.
func (f *Form) LeftOut() (labels []string) {
	for _, key := range biasing {
		if f.tree.Get(key) == nil || f.Takes(key) {
			continue
		}
		o, _ := options.Find(anyModel(), key)
		if r, isRole := findRole(anyModel(), key); isRole {
			o.Label = r.Label
		}
		labels = append(labels, o.Label)
	}
	return labels
}

func findRole(d spec.Declaration, key string) (spec.Role, bool) {
	i := slices.IndexFunc(d.Roles, func(r spec.Role) bool { return roleKey(r.Name) == key })
	if i < 0 {
		return spec.Role{}, false
	}
	return d.Roles[i], true
}

// Rows are the controls that say what a row is, whatever the model. A role that was never used is folded away.
func (f *Form) Rows() g.Node {
	all := f.as(anyModel())
	var plain, folded g.Group
	for i, name := range rowRoles {
		r, declared := findRole(all.Model, roleKey(name))
		switch {
		case !declared:
		case i < 3 || f.used[roleKey(name)]:
			plain = append(plain, all.role(r))
		default:
			folded = append(folded, all.role(r))
		}
		if name == "event" {
			plain = append(plain, all.eventCoding())
		}
	}
	units := all.options(func(o spec.Option) bool { return concerns(o.Key, "units") && o.Key != "units.onset" })
	where := all.options(func(o spec.Option) bool { return o.Key == "where" })
	return g.Group{
		plain, fold("more-roles", "More columns: family, person, weight…", folded, 0),
		all.foldOptions("units", "Units of time", units),
		all.foldOptions("where", "Keep only some rows", where),
		all.Expressions(),
	}
}
