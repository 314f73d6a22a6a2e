package spec

import "encoding/json"

// Question asks a fitted model for one person's risk, given their relatives' fates.
type Question struct {
	// Covariates holds a value for each field that the result's calculator lists.
	Covariates map[string]Value `json:"covariates,omitempty"`
	// Age is the age or time that the person is known to have reached without the event.
	Age       float64    `json:"age,omitempty"`
	Relatives []Relative `json:"relatives,omitempty"`
	// Ages are those to tabulate. The default spans the data's.
	Ages []float64 `json:"ages,omitempty"`
}

// Relative is what is known of one relative.
type Relative struct {
	// Relation is one that the result's calculator lists. The default is its first.
	Relation string `json:"relation,omitempty"`
	// Age is the age at the event, or the age last known to be free of it.
	Age   float64 `json:"age"`
	Event bool    `json:"event"`
	// By says that the event came at or before Age, at a time that is not known.
	By bool `json:"by,omitempty"`
	// Onset is the age at diagnosis, in an illness-death model.
	Onset *float64 `json:"onset,omitempty"`
	// Covariates are the relative's own. A value left out is the person's.
	Covariates map[string]Value `json:"covariates,omitempty"`
	// EventOmitted says that the JSON had no "event", which the answer warns of.
	EventOmitted bool `json:"-"`
}

// UnmarshalJSON notes whether the event is given.
func (r *Relative) UnmarshalJSON(data []byte) error {
	type plain Relative
	if err := json.Unmarshal(data, (*plain)(r)); err != nil {
		return err
	}
	var given struct {
		Event *bool `json:"event"`
	}
	err := json.Unmarshal(data, &given)
	r.EventOmitted = given.Event == nil
	return err
}
