package spec

import (
	"bytes"
	"encoding/json"
	"errors"
)

// Value is a cell's value. In JSON it is text, a number, true or false.
type Value string

// UnmarshalJSON keeps a number's digits as they are written.
func (v *Value) UnmarshalJSON(data []byte) error {
	switch {
	case bytes.HasPrefix(data, []byte(`"`)):
		return json.Unmarshal(data, (*string)(v))
	case bytes.ContainsAny(data, "[{") || string(data) == "null":
		return errors.New("a value is text, a number, true or false")
	}
	*v = Value(data)
	return nil
}

// Covariate is a column that enters the regression. In JSON it may also be
// the column's name alone.
type Covariate struct {
	// Column is empty for an interaction.
	Column string `json:"column,omitempty"`
	// Reference is the level that the others are compared with.
	Reference Value `json:"reference,omitempty"`
	// Type is "number" or "category". By default a text column is a category.
	Type string `json:"type,omitempty"`
	// Cuts make categories of a number: each starts at a cut and ends before the next.
	Cuts []float64 `json:"cuts,omitempty"`
	// Spline gives a number a natural cubic spline with that many degrees of freedom.
	Spline int `json:"spline,omitempty"`
	// Interaction names two or more columns, whose terms' columns are multiplied.
	Interaction []string `json:"interaction,omitempty"`
	// Effect says where the covariate acts, in models that offer a choice.
	Effect string `json:"effect,omitempty"`
}

type covariateFields Covariate

// UnmarshalJSON reads a name or an object.
func (c *Covariate) UnmarshalJSON(data []byte) error {
	*c = Covariate{}
	if bytes.HasPrefix(data, []byte(`"`)) {
		return json.Unmarshal(data, &c.Column)
	}
	return json.Unmarshal(data, (*covariateFields)(c))
}

// MarshalJSON writes the name alone where nothing else is set.
func (c Covariate) MarshalJSON() ([]byte, error) {
	if c.Reference == "" && c.Type == "" && len(c.Cuts) == 0 && c.Spline == 0 && len(c.Interaction) == 0 && c.Effect == "" {
		return json.Marshal(c.Column)
	}
	return json.Marshal(covariateFields(c))
}

// Matching maps the columns of one file to those of another. In JSON it may
// also be a list of names that both files use.
type Matching map[string]string

// UnmarshalJSON reads an object or a list.
func (m *Matching) UnmarshalJSON(data []byte) error {
	if !bytes.HasPrefix(data, []byte("[")) {
		return json.Unmarshal(data, (*map[string]string)(m))
	}
	var names []string
	if err := json.Unmarshal(data, &names); err != nil {
		return err
	}
	*m = Matching{}
	for _, name := range names {
		(*m)[name] = name
	}
	return nil
}
