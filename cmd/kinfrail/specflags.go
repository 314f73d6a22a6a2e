package main

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/present"
)

// specFlags has one flag for each role and option that any model declares.
type specFlags struct {
	keys []specFlag
	// values is a struct for kong to fill, with a pointer for each key, or a slice where a repeated flag adds.
	values reflect.Value
}

type specFlag struct {
	spec.Option
	name     string
	models   []string
	wordings []wording
	// choicesDiffer says that some model lacks one of the choices.
	choicesDiffer bool
}

// newSpecFlags declares the flags whose names are wanted. Hidden ones are left out of the help.
func newSpecFlags(models []spec.Declaration, wanted func(name string) bool, hidden bool) *specFlags {
	f := &specFlags{}
	choose := spec.Option{Key: "model", Kind: spec.KindChoice, Help: "The model to fit."}
	for _, d := range models {
		choose.Choices = append(choose.Choices, spec.Choice{Value: d.Name})
	}
	if wanted("model") {
		f.keys = []specFlag{{Option: choose, name: "model"}}
	}
	add := func(model string, o spec.Option) {
		if wanted(present.Flag(o.Key)) {
			f.add(model, o)
		}
	}
	for _, d := range models {
		for _, r := range d.Roles {
			add(d.Name, spec.Option{Key: "columns." + r.Name, Kind: spec.KindColumn, Help: r.Help})
		}
		for _, o := range d.Options {
			add(d.Name, o)
		}
	}
	var fields []reflect.StructField
	for i, k := range f.keys {
		fields = append(fields, k.field(i, options.Values(choose.Choices)))
		if hidden {
			fields[i].Tag += ` hidden:""`
		}
	}
	f.values = reflect.New(reflect.StructOf(fields)).Elem()
	return f
}

// add merges the declarations of one key by several models.
func (f *specFlags) add(model string, o spec.Option) {
	i := slices.IndexFunc(f.keys, func(k specFlag) bool { return k.Key == o.Key })
	if i < 0 {
		o.Choices = slices.Clone(o.Choices)
		i, f.keys = len(f.keys), append(f.keys, specFlag{Option: o, name: present.Flag(o.Key)})
	}
	k := &f.keys[i]
	k.models, k.wordings = append(k.models, model), addWording(k.wordings, model, o.Help)
	known := len(k.Choices)
	for _, c := range o.Choices {
		if !slices.Contains(options.Values(k.Choices), c.Value) {
			k.Choices = append(k.Choices, c)
		}
	}
	k.choicesDiffer = k.choicesDiffer || len(k.Choices) > min(known, len(o.Choices))
}

func (k specFlag) field(i int, allModels []string) reflect.StructField {
	help, group := k.Help, "Options"
	if k.wordings != nil {
		help = sharedHelp(k.Key, k.wordings)
	}
	var values []string
	if k.Kind == spec.KindChoice {
		values = options.Values(k.Choices)
		help += " One of: " + strings.Join(values, ", ") + "."
		if k.choicesDiffer {
			help = strings.TrimSuffix(help, ".") + ", as far as the model has them."
		}
	}
	if k.Kind == spec.KindCovariates { // a shell's completion shows the first sentence
		help = "Columns, and terms such as spline(age,4) or interaction(sex,age). " + help + " A spline's number is its degrees " +
			"of freedom. An interaction is R's sex:age, so list its columns too. Quote the brackets from the shell."
	}
	if len(k.models) > 0 && len(k.models) < len(allModels) {
		help += " [" + whichModels(k.models, allModels) + "]"
	}
	if strings.HasPrefix(k.Key, "columns.") {
		group = "Columns"
	} else if strings.HasPrefix(k.Key, "read") {
		group = "Reading the files"
	}
	field := reflect.StructField{Name: fmt.Sprint("Flag", i), Type: reflect.TypeFor[*string]()}
	if k.Kind == spec.KindFlag || k.Kind == spec.KindAction {
		field.Type = reflect.TypeFor[*bool]()
	} else if options.Adds(k.Kind) {
		field.Type = reflect.TypeFor[[]string]()
	}
	field.Tag = reflect.StructTag(fmt.Sprintf("name:%q help:%q group:%q placeholder:%q choices:%q sep:%q",
		k.name, help, group, options.Syntax(k.Kind), strings.Join(values, ","), "none"))
	return field
}

// over reads the spec in a file, if one is named, and applies the flags to it.
func (f *specFlags) over(c *console, path string) (s spec.Spec, err error) {
	if path != "" {
		data, err := readDocument(c, path, "spec")
		if err != nil {
			return s, err
		}
		if s, err = estimators.ParseSpec(data); err != nil {
			return s, err
		}
	}
	return f.apply(s)
}

// emptiedRoles lists the roles whose flags were given an empty name.
func (f *specFlags) emptiedRoles() (roles []string) {
	for i, k := range f.keys {
		role, isRole := strings.CutPrefix(k.Key, "columns.")
		if given := f.values.Field(i); isRole && !given.IsNil() && given.Elem().String() == "" {
			roles = append(roles, role)
		}
	}
	return roles
}

// apply sets the keys whose flags were given. An empty value removes a key.
func (f *specFlags) apply(s spec.Spec) (spec.Spec, error) {
	tree, err := options.TreeOf(s)
	if err != nil {
		return s, err
	}
	for i, k := range f.keys {
		given := f.values.Field(i)
		if given.IsNil() {
			continue
		}
		texts, repeats := given.Interface().([]string)
		if !repeats {
			texts = []string{fmt.Sprint(given.Elem().Interface())}
		}
		value, err := options.FromTexts(k.Option, texts)
		if err != nil {
			return s, err
		}
		tree.Set(k.Key, value)
	}
	return tree.Spec()
}
