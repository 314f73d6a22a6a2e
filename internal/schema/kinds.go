package schema

import (
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
)

func sharedDefinitions() object {
	return object{
		"value":  object{"description": "A cell's value.", "anyOf": []object{typed("string"), typed("number"), typed("boolean")}},
		"column": object{"description": "A column's name.", "type": "string", "minLength": 1},
		"set": object{
			"description": "Anything but a value that means the key is left out.",
			"not":         object{"enum": []any{false, "", []any{}, object{}}},
		},
	}
}

func typed(name string) object     { return object{"type": name} }
func reference(name string) object { return object{"$ref": "#/definitions/" + name} }
func listOf(item object) object    { return object{"type": "array", "items": item} }
func mapOf(value object) object    { return object{"type": "object", "additionalProperties": value} }

func option(o spec.Option) object {
	s := kind(o)
	s["title"], s["description"] = o.Label, o.Help
	if o.Min != 0 || o.Max != 0 {
		s["minimum"], s["maximum"] = o.Min, o.Max
	}
	if value, err := options.FromText(o, o.Default); err == nil && value != nil {
		s["default"] = value
	}
	return s
}

func kind(o spec.Option) object {
	switch o.Kind {
	case spec.KindChoice:
		return choice(o)
	case spec.KindNumber, spec.KindInteger:
		return typed(string(o.Kind))
	case spec.KindFlag, spec.KindAction:
		return typed("boolean")
	case spec.KindText, spec.KindColumn, spec.KindExpression:
		return typed("string")
	case spec.KindNumbers:
		return listOf(typed("number"))
	case spec.KindValues:
		return listOf(reference("value"))
	case spec.KindColumns:
		return listOf(reference("column"))
	case spec.KindCovariates:
		return listOf(object{"anyOf": []object{reference("column"), covariate(o), interaction(o)}})
	case spec.KindLevels:
		level := closed(object{"frailty": choice(o), "cluster": typed("string")})
		level["required"] = []string{"frailty"}
		return listOf(level)
	case spec.KindFilter:
		return mapOf(listOf(reference("value")))
	case spec.KindMatching:
		return object{"anyOf": []object{mapOf(reference("column")), listOf(reference("column"))}}
	case spec.KindFigures:
		return mapOf(typed("number"))
	case spec.KindExpressions:
		return mapOf(typed("string"))
	case spec.KindSettings:
		return mapOf(reference("value"))
	}
	return object{}
}

func choice(o spec.Option) object { return object{"enum": options.Values(o.Choices)} }

func covariate(o spec.Option) object {
	s := closed(object{
		"column": reference("column"), "reference": reference("value"),
		"type": object{"enum": []string{"number", "category"}}, "cuts": listOf(typed("number")),
		"spline": object{
			"description": "The degrees of freedom of a natural cubic spline.",
			"type":        "integer", "minimum": 1, "maximum": options.MaxSpline,
		},
	})
	return term(o, s, "column")
}

func interaction(o spec.Option) object {
	columns := listOf(reference("column"))
	columns["description"] = "The columns whose terms are multiplied."
	columns["minItems"], columns["maxItems"], columns["uniqueItems"] = 2, options.MaxInteracting, true
	return term(o, closed(object{"interaction": columns}), "interaction")
}

// term adds the key that a covariate's object must have, and its effect where the model offers a choice.
func term(o spec.Option, s object, required string) object {
	if len(o.Choices) > 0 {
		put(s, "effect", choice(o))
	}
	s["required"] = []string{required}
	return s
}
