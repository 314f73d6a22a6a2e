package options

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Syntax shows how a value of each kind is typed as one line.
func Syntax(k spec.Kind) string {
	return map[spec.Kind]string{
		spec.KindNumber: "NUMBER", spec.KindInteger: "N", spec.KindNumbers: "N,N,...", spec.KindValues: "VALUE,...",
		spec.KindChoice: "NAME", spec.KindText: "TEXT", spec.KindColumn: "COLUMN", spec.KindColumns: "COLUMN,...",
		spec.KindCovariates: "COLUMN,spline(A,N),interaction(A,B),...",
		spec.KindLevels:     "FRAILTY[:COLUMN],...", spec.KindFilter: "COLUMN=VALUE|VALUE,...",
		spec.KindMatching: "THEIRS=OURS,...", spec.KindFigures: "NAME=NUMBER,...", spec.KindSettings: "NAME=VALUE,...",
		spec.KindExpression: "TEST", spec.KindExpressions: "NAME=EXPRESSION",
	}[k]
}

// FromText reads an option's value from one line, as typed in a flag or a
// form. A list or an object may also be typed as JSON. Empty text gives nil.
func FromText(o spec.Option, text string) (any, error) {
	if o.Kind == spec.KindText && text != "" {
		return text, nil
	}
	if text = strings.TrimSpace(text); text == "" {
		return nil, nil
	}
	switch o.Kind {
	case spec.KindChoice, spec.KindColumn, spec.KindExpression:
		return text, nil
	case spec.KindNumber, spec.KindInteger:
		return number(o, text)
	case spec.KindFlag, spec.KindAction:
		on, err := strconv.ParseBool(text)
		if err != nil {
			return nil, refuse.Field("bad-value", o.Key, "%q takes true or false, not %q.", say.Key(o.Key), say.Setting(text))
		}
		if !on {
			return nil, nil
		}
		return true, nil
	}
	if strings.ContainsAny(text[:1], "[{") && json.Valid([]byte(text)) {
		return Convert[any](json.RawMessage(text))
	}
	switch o.Kind {
	case spec.KindExpressions:
		return definitions(o, text)
	case spec.KindCovariates:
		return covariates(o, text)
	}
	return collection(o, split(text, ","))
}

func collection(o spec.Option, items []string) (any, error) {
	list, object := []any{}, map[string]any{}
	for _, item := range items {
		name, text, paired := strings.Cut(item, "=")
		if o.Kind == spec.KindFigures { // a coefficient's own name may hold "="
			at := strings.LastIndex(item, "=")
			name, text = item[:max(at, 0)], item[at+1:]
		}
		name, text = strings.TrimSpace(name), strings.TrimSpace(text)
		if !paired && slices.Contains([]spec.Kind{spec.KindFigures, spec.KindSettings, spec.KindFilter}, o.Kind) {
			return nil, refuse.Field("bad-value", o.Key, "%q is written %s, but %q has no \"=\".",
				say.Key(o.Key), say.Name(Syntax(o.Kind)), say.Setting(item))
		}
		var err error
		switch o.Kind {
		case spec.KindNumbers:
			var x any
			x, err = number(o, item)
			list = append(list, x)
		case spec.KindLevels:
			frailty, cluster, _ := strings.Cut(item, ":")
			list = append(list, map[string]any{"frailty": strings.TrimSpace(frailty), "cluster": strings.TrimSpace(cluster)})
		case spec.KindFigures:
			object[name], err = number(o, text)
		case spec.KindFilter:
			values, _ := object[name].([]any)
			for _, v := range split(text, "|") {
				values = append(values, v)
			}
			object[name] = values
		case spec.KindSettings, spec.KindMatching:
			object[name] = text
			if !paired {
				object[name] = name
			}
		default:
			list = append(list, item)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(object) > 0 {
		return object, nil
	}
	if len(list) == 0 {
		return nil, nil
	}
	return list, nil
}

func split(text, separator string) []string {
	var items []string
	for item := range strings.SplitSeq(text, separator) {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

func number(o spec.Option, text string) (any, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return nil, refuse.Field("bad-value", o.Key, "%q takes a number, with a decimal point if any, not %q.",
			say.Key(o.Key), say.Setting(text))
	}
	if o.Kind == spec.KindInteger && x != math.Trunc(x) {
		return nil, refuse.Field("bad-value", o.Key, "%q takes a whole number, not %q.", say.Key(o.Key), say.Setting(text))
	}
	spelt, err := json.Marshal(x) // as it stands in a Tree
	return json.Number(spelt), err
}

// ToText writes a value of a [Tree] so that [FromText] reads it back.
func ToText(o spec.Option, value any) string {
	var items []string
	switch v := value.(type) {
	case nil:
		return ""
	case []any:
		for _, item := range v {
			if level, ok := item.(map[string]any); ok && o.Kind == spec.KindLevels {
				cluster, _ := level["cluster"].(string)
				item = strings.TrimSuffix(fmt.Sprint(level["frailty"], ":", cluster), ":")
			}
			if term, ok := item.(map[string]any); ok && o.Kind == spec.KindCovariates {
				item = termText(term)
			}
			items = append(items, fmt.Sprint(item))
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(v)) {
			text := fmt.Sprint(v[name])
			if values, ok := v[name].([]any); ok {
				text = strings.ReplaceAll(ToText(spec.Option{Kind: spec.KindValues}, values), ",", "|")
			}
			items = append(items, name+"="+text)
		}
	default:
		return fmt.Sprint(v)
	}
	// The short form serves only where it loses nothing.
	text := strings.Join(items, ",")
	exact, _ := json.Marshal(value) // a Tree holds only JSON values
	back, err := FromText(o, text)
	short, _ := json.Marshal(back)
	if err != nil || strings.ReplaceAll(string(short), `"cluster":"",`, "") != string(exact) {
		return string(exact)
	}
	return text
}
