package table

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Match marks the levels that are among the values, and lists the values that are no level.
// A value names a labelled level by its label or by its code. Letter case counts only where it keeps levels apart.
func (c *Column) Match(values []spec.Value) (marked []bool, absent []string) {
	found := map[string]bool{}
	for _, v := range values {
		found[c.fold(string(v))] = false
	}
	marked = make([]bool, len(c.Levels))
	for code, level := range c.Levels {
		for _, name := range c.namesOf(level) {
			key := c.fold(name)
			if _, asked := found[key]; asked {
				marked[code], found[key] = true, true
			}
		}
	}
	for _, v := range values {
		if !found[c.fold(string(v))] {
			absent = append(absent, string(v))
		}
	}
	return marked, absent
}

// CodeOf gives the code that the file stores for a labelled level, and any other level as it is.
// Sorted by it, labelled levels stand in the order that Stata and SPSS give them.
func (c *Column) CodeOf(level string) string {
	if l, ok := c.labels[level]; ok {
		return l.code
	}
	return level
}

// namesOf lists the ways in which a spec may name a level.
func (c *Column) namesOf(level string) []string {
	l, ok := c.labels[level]
	switch {
	case !ok:
		return []string{level}
	case c.numberLabels:
		return []string{level, l.text}
	}
	return []string{level, l.text, l.code}
}

func (c *Column) fold(value string) string {
	if c.cased {
		return foldKeepingCase(value)
	}
	return Fold(value)
}

// IndexOfLevel finds a value among levels that are known only by name, as a result stores them, or gives −1.
// Another letter case will do where it fits only one level.
func IndexOfLevel(levels []string, value string) int {
	exact := foldKeepingCase(value)
	if at := slices.IndexFunc(levels, func(level string) bool { return foldKeepingCase(level) == exact }); at >= 0 {
		return at
	}
	alike := func(level string) bool { return Fold(level) == Fold(value) }
	at := slices.IndexFunc(levels, alike)
	if slices.ContainsFunc(levels[at+1:], alike) {
		return -1
	}
	return at
}

// Cased says that letter case keeps the column's levels apart.
func (c *Column) Cased() bool { return c.cased }

// FoldCased is like [Fold], but with cased, AA is not aa.
func FoldCased(text string, cased bool) string { return (&Column{cased: cased}).fold(text) }
