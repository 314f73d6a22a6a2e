package table

import "slices"

// Copy gives a table with the same cells, whose columns can be replaced or released without touching this one's.
func (t *Table) Copy() *Table {
	copied := new(*t)
	copied.columns = nil
	for _, c := range t.columns {
		copied.columns = append(copied.columns, new(*c))
	}
	return copied
}

// Put makes a column the one that a key of the spec names, in place of any other of that key and name.
func (t *Table) Put(field string, c Column) {
	c.Field, c.table = field, t
	t.columns = slices.Insert(t.columns, 0, &c)
}
