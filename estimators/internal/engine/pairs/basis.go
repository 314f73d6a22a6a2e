package pairs

import (
	"slices"
	"strings"
	"sync"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/sample"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// Bases gives [Cohort.BasisAmong] by the positions of a zygosity and of a group, and counts each only once. −1 stands for all.
// groupOf has each person's position among the groups.
func (c *Cohort) Bases(event []bool, groups []string, groupOf []int32) func(zygosity, group int) result.Basis {
	known := map[[2]int]func() result.Basis{}
	for zygosity := -1; zygosity < len(c.Zygosities); zygosity++ {
		for group := -1; group < len(groups); group++ {
			known[[2]int{zygosity, group}] = sync.OnceValue(func() result.Basis {
				if group < 0 {
					return c.BasisAmong(zygosity, "", event, nil)
				}
				return c.BasisAmong(zygosity, groups[group], event, func(person int32) bool { return int(groupOf[person]) == group })
			})
		}
	}
	return func(zygosity, group int) result.Basis { return known[[2]int{zygosity, group}]() }
}

// BasisAmong is the twins of one zygosity, or of any for −1, within a group such as "sex=F".
// event has one value a person. in picks the people of the group, and is nil for everyone.
func (c *Cohort) BasisAmong(zygosity int, group string, event []bool, in func(person int32) bool) (b result.Basis) {
	names := []string{"", group}
	if zygosity >= 0 && c.Zygosities[zygosity] != table.UnknownZygosity {
		names[0] = c.Zygosities[zygosity].String()
	}
	b.Name = strings.Join(slices.DeleteFunc(names, func(name string) bool { return name == "" }), ", ")
	for k := range c.Pairs {
		pair := &c.Pairs[k]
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
