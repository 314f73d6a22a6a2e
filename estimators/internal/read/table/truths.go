package table

import (
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/internal/say"
)

// truthCodings lists the words for no and for yes, in each way of saying them. [IsYesOrNo] relies on their order.
var truthCodings = [][2][]string{
	{{"0"}, {"1"}}, {{"false", "f"}, {"true", "t"}}, {{"no", "n"}, {"yes", "y"}},
	{{"alive", "living", "censored"}, {"dead", "died", "deceased", "death"}},
}

// truthOf gives the coding that has a word, or −1, and whether the word says yes.
func truthOf(word string) (coding int, truth bool) {
	word = Fold(word)
	coding = slices.IndexFunc(truthCodings, func(k [2][]string) bool {
		return slices.Contains(k[0], word) || slices.Contains(k[1], word)
	})
	return coding, coding >= 0 && slices.Contains(truthCodings[coding][1], word)
}

// Truths gives the truth of each level of a categorical column that says yes or no. All levels must be of one coding.
// Where value labels are of none, the codes decide, unless a label starts with a word that says the opposite.
func Truths(c *Column) ([]bool, error) {
	truths, odd := c.truthsBy(c.labelOf)
	if odd < 0 {
		return truths, nil
	}
	if truths, oddCode := c.truthsBy(c.CodeOf); oddCode < 0 && !c.numberLabels && !c.labelsDeny(truths) {
		return truths, nil
	}
	return nil, c.Refuse(c.firstRow(odd), "unknown-coding", "%.60q does not say yes or no in the way of the other rows. "+
		"Use 0 and 1, true and false, or yes and no.", say.Cell(c.Levels[odd]))
}

// truthsBy reads one name of each level. odd is the first level that is not of the others' coding, or −1.
func (c *Column) truthsBy(name func(level string) string) (truths []bool, odd int) {
	truths = make([]bool, len(c.Levels))
	for code, level := range c.Levels {
		coding, truth := truthOf(name(level))
		if first, _ := truthOf(name(c.Levels[0])); coding < 0 || coding != first {
			return nil, code
		}
		truths[code] = truth
	}
	return truths, -1
}

// labelsDeny finds such as a code 0 with the label "Died of cancer".
func (c *Column) labelsDeny(truths []bool) bool {
	for code, level := range c.Levels {
		word, _, _ := strings.Cut(strings.NewReplacer(",", " ", "/", " ").Replace(c.labelOf(level)), " ")
		if coding, truth := truthOf(word); coding >= 0 && len(word) > 1 && truth != truths[code] {
			return true
		}
	}
	return false
}

// SaysNo says that a level, or the code that it labels, is a word for no event, such as 0 or "alive".
func (c *Column) SaysNo(level string) bool {
	return slices.ContainsFunc([]string{c.labelOf(level), c.CodeOf(level)}, func(word string) bool {
		coding, truth := truthOf(word)
		return coding >= 0 && !truth
	})
}

// IsYesOrNo says whether a word is one for yes or for no, such as "true" or "n".
func IsYesOrNo(word string) bool {
	coding, _ := truthOf(word)
	return coding == 1 || coding == 2
}
