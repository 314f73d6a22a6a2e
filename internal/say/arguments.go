package say

import (
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Name is that of a column, a file, a parameter or a choice.
func Name(text string) Message { return Message{Kind: result.KindName, Text: text} }

// Key is a key of the spec.
func Key(text string) Message { return Message{Kind: result.KindKey, Text: text} }

// Setting is a value that the spec or a question gives.
func Setting(text string) Message { return Message{Kind: result.KindSetting, Text: text} }

// Group is a level of a category.
func Group(text string) Message { return Message{Kind: result.KindGroup, Text: text} }

// ID is that of a person or a cluster.
func ID(text string) Message { return Message{Kind: result.KindID, Text: text} }

// Cell is a cell's own text.
func Cell(text string) Message { return Message{Kind: result.KindCell, Text: text} }

func number(kind result.Kind, x float64, text string) Message {
	return Message{Kind: kind, Text: text, Value: result.Of(x)}
}

// Line is the number of a line of a file.
func Line(line int) Message { return number(result.KindLine, float64(line), strconv.Itoa(line)) }

// Count counts rows, people, events or clusters of the data.
func Count(n int) Message { return number(result.KindCount, float64(n), words.Count(n)) }

// Whole is a limit, or counts things that are not in the data, such as columns or replicates.
func Whole(n int) Message { return number(result.KindSetting, float64(n), words.Count(n)) }

// Plural is a [Count] with its noun: "1 row", "2 rows".
func Plural(n int, one, many string) Message { return withNoun(Count(n), one, many) }

// Several is a [Whole] number with its noun.
func Several(n int, one, many string) Message { return withNoun(Whole(n), one, many) }

func withNoun(n Message, one, many string) Message {
	if n.Value.Value == 1 {
		many = one
	}
	return Message{Template: "%s " + many, Arguments: []Message{n}}
}

// Given is a number that the spec or a question gives, as it would be typed.
func Given(x float64) Message { return number(result.KindSetting, x, words.Exact(x)) }

// Integer is a whole number that is written with no commas, such as a version or a place in a list.
func Integer(n int) Message { return Given(float64(n)) }

// Level is a confidence level: "95%".
func Level(level float64) Message { return number(result.KindSetting, level, words.Level(level)) }

// Value is one person's value, such as the last exit, with that many significant digits. With 0 it has them all.
func Value(x float64, digits int) Message {
	if digits == 0 {
		return number(result.KindCell, x, words.Exact(x))
	}
	return number(result.KindCell, x, words.Digits(x, digits))
}

// Digits is a figure with that many significant digits.
func Digits(x float64, digits int) Message {
	return number(result.KindFigure, x, words.Digits(x, digits))
}

// Number is a figure with three significant digits.
func Number(x float64) Message { return Digits(x, 3) }

// Percent is a share as a percentage.
func Percent(share float64) Message { return number(result.KindFigure, share, words.Percent(share)) }

// P is a p-value: "p = 0.032".
func P(p float64) Message { return number(result.KindFigure, p, words.P(p)) }

// Estimate is some text that gives an estimate. It keeps the estimate's basis.
func Estimate(e result.Estimate, text string) Message {
	return Message{Kind: result.KindFigure, Text: text, Value: e.Estimate, Basis: &e.Basis}
}

// Interval is an estimate with its interval: "2.46 (95% interval 1.46 to 4.15)".
func Interval(e result.Estimate, level float64) Message { return Estimate(e, words.Interval(e, level)) }

// Suggest ends a refusal of a name: it offers the nearest valid one, or lists them. Those are of that kind.
func Suggest(kind func(string) Message, name string, valid []string) Message {
	if near, ok := words.Nearest(name, valid); ok {
		return Text("Did you mean %q?", kind(near))
	}
	if len(valid) == 0 {
		return Text("There is none to choose from.")
	}
	return Text("Choose from %s.", Quoted(kind, valid, 24))
}
