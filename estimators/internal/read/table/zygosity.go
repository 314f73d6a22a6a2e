package table

import "slices"

// FillZygosity gives a twin who has no zygosity that of their pair, in every use of the column. It counts such rows.
func (t *Table) FillZygosity() (filled int) {
	zygosity, pair := t.role("zygosity"), t.role("cluster")
	if zygosity == nil || pair == nil || !slices.Contains(zygosity.Codes, -1) {
		return 0
	}
	stated := slices.Repeat([]int{-1}, len(pair.Levels)) // a row that has each pair's zygosity
	for row, code := range pair.Codes {
		if code >= 0 && !zygosity.Missing(row) {
			stated[code] = row
		}
	}
	for _, c := range t.columns {
		if Loose(c.Name) != Loose(zygosity.Name) {
			continue
		}
		c.Codes, c.Values = slices.Clone(c.Codes), slices.Clone(c.Values) // another request may share them
		for row, code := range pair.Codes {
			if code < 0 || stated[code] < 0 || !c.Missing(row) {
				continue
			}
			if c.Codes != nil {
				c.Codes[row] = c.Codes[stated[code]]
			} else {
				c.Values[row] = c.Values[stated[code]]
			}
			if c == zygosity {
				filled++
			}
		}
	}
	return filled
}
