package pairs

import (
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/sample"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// ZygosityBasis is the twins of one zygosity, by its position in [Cohort.Zygosities].
func (c *Cohort) ZygosityBasis(zygosity int) result.Basis {
	return c.BasisAmong(zygosity, "", c.Event, nil)
}

// BasisAmong is the twins of one zygosity, or of any for −1, within a group such as "sex=F".
// event has one value a person. in picks the people of the group, and is nil for everyone.
func (c *Cohort) BasisAmong(zygosity int, group string, event []bool, in func(person int32) bool) (b result.Basis) {
	names := []string{"", group}
	if zygosity >= 0 && c.Zygosities[zygosity] != table.UnknownZygosity {
		names[0] = c.Zygosities[zygosity].String()
	}
	b.Name = strings.Join(slices.DeleteFunc(names, func(name string) bool { return name == "" }), ", ")
	for _, pair := range c.Pairs {
		people := pair.People
		if zygosity >= 0 && pair.Zygosity != zygosity {
			people = people[:pair.Identical] // the MZ members of a set that is otherwise DZ
		}
		for _, person := range people {
			if in != nil && !in(person) {
				continue
			}
			b.People++
			if event[person] {
				b.Events++
			}
		}
	}
	return b
}

// Keys gives the keys by which the pairs are sampled: their ranks by zygosity, entry and id. A sample is then spread evenly over those.
func (c *Cohort) Keys() sample.Keys {
	keys := make(sample.Keys, len(c.Pairs))
	for rank := range keys {
		keys[rank] = uint64(rank)
	}
	return keys
}
