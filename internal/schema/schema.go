// Package schema writes the JSON Schema of a spec from the models' declarations.
package schema

import (
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
)

type object = map[string]any

// Of gives the schema, in draft 7, of a spec for any of the models. It checks
// keys, types, ranges and declared conditions. A fit may still refuse a spec that passes.
func Of(models []spec.Declaration) map[string]any {
	var names []string
	var branches []object
	definitions := sharedDefinitions()
	for _, d := range models {
		names = append(names, d.Name)
		definitions[d.Name] = model(d)
		branches = append(branches, object{"if": has("model", object{"const": d.Name}), "then": reference(d.Name)})
	}
	return object{
		"$schema": "http://json-schema.org/draft-07/schema#", "title": "kinfrail spec",
		"description": "One analysis: a model, its columns and its options.",
		"type":        "object", "required": []string{"model"},
		"properties": object{"model": object{"description": "The model to fit.", "enum": names}},
		"allOf":      branches, "definitions": definitions,
	}
}

func model(d spec.Declaration) object {
	root := closed(object{"$schema": object{"type": "string"}, "kinfrail": object{"const": spec.Version}, "model": object{"const": d.Name}})
	root["title"], root["description"] = d.Title, d.Summary
	var required []string
	for _, r := range d.Roles {
		put(root, "columns."+r.Name, object{"title": r.Label, "description": r.Help, "type": "string", "minLength": 1})
		// A PLINK pedigree fixes these columns, so its spec names none.
		if r.Required && !slices.Contains([]string{"id", "father", "mother"}, r.Name) {
			required = append(required, r.Name)
		}
	}
	var rules []object
	if required != nil {
		rules = append(rules, has("columns", object{"type": "object", "required": required}))
	}
	for _, o := range d.Options {
		put(root, o.Key, option(o))
		for _, c := range o.When {
			rules = append(rules, object{"if": isSet(o.Key), "then": condition(d, c)})
		}
	}
	if rules != nil {
		root["allOf"] = rules
	}
	return root
}

// closed is an object with no keys but the given ones.
func closed(properties object) object {
	return object{"type": "object", "properties": properties, "additionalProperties": false}
}

// put declares a key such as "illness.baseline", and the objects that lead to it.
func put(parent object, key string, value object) {
	properties, _ := parent["properties"].(object)
	group, rest, nested := strings.Cut(key, ".")
	if !nested {
		properties[key] = value
		return
	}
	inner, ok := properties[group].(object)
	if !ok {
		inner = closed(object{})
		properties[group] = inner
	}
	put(inner, rest, value)
}

// has holds where a key is present and its value passes.
func has(key string, value object) object {
	group, rest, nested := strings.Cut(key, ".")
	if nested {
		value = has(rest, value)
	}
	return object{"type": "object", "required": []string{group}, "properties": object{group: value}}
}

func isSet(key string) object { return has(key, reference("set")) }

func condition(d spec.Declaration, c spec.Condition) object {
	holds := isSet(c.Key)
	other, _ := options.Find(d, c.Key)
	if len(c.Values) > 0 && other.Kind != spec.KindFlag {
		holds = has(c.Key, object{"enum": c.Values})
	}
	// A default that itself depends on a condition may not apply, and the spec gets the benefit of the doubt.
	if other.Default != "" && (len(c.Values) == 0 || slices.Contains(c.Values, other.Default)) && (!c.Not || len(other.When) == 0) {
		holds = object{"anyOf": []object{holds, {"not": isSet(c.Key)}}}
	}
	if c.Not {
		return object{"not": holds}
	}
	return holds
}
