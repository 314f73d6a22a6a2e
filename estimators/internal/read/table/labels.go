package table

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// label is what a Stata or SPSS file stores for a level that has a value label.
type label struct{ code, text string }

// valueLabels are those of one column of a Stata or SPSS file, by their codes.
type valueLabels map[string]string

// inFigures says that some label is a number other than its code, as when R saves a factor of 0 and 1 as 1 and 2.
func (l valueLabels) inFigures() bool {
	for code, text := range l {
		if _, isNumber := foldedNumber(Fold(text)); isNumber && Fold(text) != Fold(code) {
			return true
		}
	}
	return false
}

// readLabels fetches the column's labels, and makes missing the cells whose label the spec lists as such.
func (b *builder) readLabels(c *Column) (err error) {
	b.labels, err = b.file.Labels(b.at)
	isMark := func(code string) bool {
		text, labelled := b.labels[code]
		_, isNumber := foldedNumber(Fold(text)) // a number in the spec has been taken for a code
		return labelled && !isNumber && slices.Contains(b.marks, Fold(text))
	}
	if b.labels == nil || b.marks == nil {
		return err
	}
	if c.Codes != nil {
		c.recode(func(code string) (string, bool) { return code, !isMark(code) })
	}
	for code := range b.labels {
		if x, ok := foldedNumber(code); ok && isMark(code) {
			for row := range c.Values {
				if c.Values[row] == x {
					c.Values[row] = math.NaN()
				}
			}
		}
	}
	return nil
}

// labelNumbers makes a category of a covariate whose values all have labels.
// In a number, a value with a label is often a code such as 99 for "unknown", so it brings a warning.
func (b *builder) labelNumbers(c *Column) error {
	texts := map[float64]string{}
	for code, text := range b.labels {
		if x, ok := foldedNumber(code); ok {
			texts[x] = text
		}
	}
	labelled, bare := map[float64]int32{}, map[float64]bool{}
	for _, x := range c.Values {
		if _, ok := texts[x]; ok {
			labelled[x] = 0
		} else if !math.IsNaN(x) && len(bare) <= len(texts) {
			bare[x] = true
		}
	}
	codes := slices.Sorted(maps.Keys(labelled))
	var shown []say.Message
	for _, x := range codes[:min(len(codes), 4)] {
		shown = append(shown, say.Text("%s is %.60q", say.Value(x, 0), say.Group(texts[x])))
	}
	switch inferred := b.Content == spec.Inferred; {
	case len(codes) == 0:
	case inferred && len(bare) == 0:
		c.codeValues()
	case inferred && len(codes) > len(bare):
		return refuse.Column("mixed-column", b.Field, b.Name, "in the column %q most values have a label (%s), but %s has none. "+
			`Give the covariate the "type" "category" or "number", or list a code for a missing value in %q.`,
			say.Name(b.Name), say.List(shown), say.Value(slices.Min(slices.Collect(maps.Keys(bare))), 0), b.table.key("missing"))
	case len(bare) > 0 || b.labels.inFigures():
		b.table.Warn("labelled-numbers",
			"The column %q was read as the numbers that it stores, though some have a label: %s. "+
				"If one stands for a missing value, list it in %q.", say.Name(b.Name), say.List(shown), b.table.key("missing"))
	}
	return nil
}

// codeValues makes a level of each distinct number.
func (c *Column) codeValues() {
	codes := map[float64]int32{}
	c.Codes = slices.Repeat([]int32{-1}, len(c.Values))
	for row, x := range c.Values {
		if math.IsNaN(x) {
			continue
		}
		if _, ok := codes[x]; !ok {
			codes[x] = int32(len(c.Levels))
			c.Levels = append(c.Levels, string(dataset.AppendNumber(nil, x)))
		}
		c.Codes[row] = codes[x]
	}
	c.Values = nil
}

// labelLevels names the levels by their labels. Different codes stay different levels, as in "Other (8)" and "Other (9)".
func (c *Column) labelLevels(labels valueLabels) {
	texts := make(map[string]string, len(labels))
	for code, text := range labels {
		texts[foldKeepingCase(code)] = foldKeepingCase(text)
	}
	uses, folded := map[string]int{}, map[string]string{}
	for _, level := range c.Levels {
		name := cmp.Or(texts[level], level)
		uses[name]++
		if other, met := folded[Fold(name)]; met && other != name {
			c.cased = true
		}
		folded[Fold(name)] = name
	}
	c.labels, c.numberLabels = map[string]label{}, labels.inFigures()
	for i, code := range c.Levels {
		text := texts[code]
		if text == "" {
			continue
		}
		name := text
		for taken := uses[text] > 1; taken; taken = uses[name] > 0 {
			name += " (" + code + ")"
		}
		c.Levels[i], c.labels[name] = name, label{code, text}
	}
}

// labelOf gives a level's label, or the level itself if it has none.
func (c *Column) labelOf(level string) string { return cmp.Or(c.labels[level].text, level) }
