package frame

import (
	"github.com/kinfrail/kinfrail/estimators/internal/sample"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// Basis is everyone in the fit.
func (c *Frame) Basis() result.Basis {
	return result.Basis{Group: result.Group{People: c.People - c.leftOut, Events: c.Events}}
}

// BasisOf is the people of some rows, which are in order, under a name such as "sex=F".
func (c *Frame) BasisOf(name string, rows []int32) result.Basis {
	return result.Basis{Group: result.Group{Name: name, People: c.PeopleIn(rows), Events: c.EventsIn(rows)}}
}

// Basis is the people of one group.
func (g *Groups) Basis(group int) result.Basis {
	if g.column == nil {
		return g.frame.BasisOf("", g.Rows(group))
	}
	return g.frame.BasisOf(g.column.Name+"="+g.Label(group), g.Rows(group))
}

// Keys gives the keys by which the groups are sampled: their ids, or where they have none their contents.
func (g *Groups) Keys() sample.Keys {
	keys := make(sample.Keys, g.Len())
	for group := range keys {
		if id := g.Label(group); id != "" {
			keys[group] = sample.OfID(id)
			continue
		}
		for _, i := range g.Rows(group) {
			keys[group] += g.frame.key(int(i))
		}
	}
	return keys
}

// Keys gives the keys by which the rows are sampled: their contents.
func (c *Frame) Keys() sample.Keys {
	keys := make(sample.Keys, c.Len())
	for i := range keys {
		keys[i] = c.key(i)
	}
	return keys
}

// key digests a row's follow-up, weight and covariates. It needs the design's X.
func (c *Frame) key(i int) uint64 {
	key := sample.OfValues(0, c.Entry[i], c.Exit[i], c.WeightOf(i))
	if c.Event[i] {
		key++
	}
	return sample.OfValues(key, c.Design.Row(i)...)
}
