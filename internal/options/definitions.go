package options

import (
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// definitions reads derived columns: "years = days / 365.25, old = age >= 65".
func definitions(o spec.Option, text string) (any, error) {
	object := map[string]any{}
	for _, item := range splitOutsideBrackets(text) {
		name, expression, paired := strings.Cut(item, "=")
		isComparison := strings.HasPrefix(expression, "=") || strings.TrimRight(name, "<>!") != name
		name = strings.Trim(strings.TrimSpace(name), "`")
		switch {
		case !paired || isComparison || name == "":
			return nil, refuse.Field("bad-value", o.Key,
				"%q is written %s, as in years = days / 365.25, but %.80q does not start with a name and \"=\".",
				say.Key(o.Key), say.Name(Syntax(o.Kind)), say.Setting(strings.TrimSpace(item)))
		case object[name] != nil:
			return nil, givenTwice(o, name)
		}
		object[name] = strings.TrimSpace(expression)
	}
	return object, nil
}

// splitOutsideBrackets splits at the commas that no bracket or quote encloses.
func splitOutsideBrackets(text string) []string {
	var items []string
	var quote rune
	start, depth := 0, 0
	for i, c := range text {
		switch {
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
		case strings.ContainsRune("'\"`", c):
			quote = c
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ',' && depth == 0:
			items, start = append(items, text[start:i]), i+1
		}
	}
	return append(items, text[start:])
}

// ToTexts writes a value of a [Tree] so that [FromTexts] reads it back, with a text of its own for each derived column.
func ToTexts(o spec.Option, value any) []string {
	if object, ok := value.(map[string]any); ok && o.Kind == spec.KindExpressions {
		var texts []string
		for _, name := range slices.Sorted(maps.Keys(object)) {
			expression, _ := object[name].(string)
			texts = append(texts, name+" = "+expression)
		}
		if back, err := FromTexts(o, texts); err == nil && reflect.DeepEqual(back, value) {
			return texts
		}
	}
	return []string{ToText(o, value)}
}
