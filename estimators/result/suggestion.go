package result

import "github.com/kinfrail/kinfrail/estimators/spec"

// Suggestion is a first spec for a file, with what the file leaves open.
type Suggestion struct {
	// Spec holds only what the names and the values together make plain.
	Spec spec.Spec `json:"spec"`
	// Questions are in the order in which to answer them. An answer can settle or raise later ones.
	Questions []Doubt `json:"questions"`
	Facts     Facts   `json:"facts"`
}

// Doubt is a question about a file, on which a fit depends.
type Doubt struct {
	// Code names the question, and is unique in a suggestion.
	Code string `json:"code"`
	// Field is the key of the spec that it concerns, such as "columns.time".
	Field   string `json:"field"`
	Message string `json:"message"`
	// Answers is empty where the file offers no candidate.
	Answers []Reply `json:"answers"`
}

// Reply is one answer to a [Doubt].
type Reply struct {
	Label string `json:"label"`
	// Change holds the keys that the answer sets. Its columns, derive and where are added to the spec's.
	// An empty name takes a role's column away.
	// The change is empty where the answer is that the spec is right as it stands.
	Change spec.Spec `json:"change"`
}

// Facts say which analyses a file can serve, with the columns that the suggested spec names.
type Facts struct {
	Rows int `json:"rows"`
	// People counts the ids, or with no id the rows.
	People int `json:"people"`
	// Clusters is 0 with no cluster.
	Clusters int `json:"clusters"`
	// Pairs says that no cluster has more than two people, and most have two.
	Pairs    bool `json:"pairs"`
	Zygosity bool `json:"zygosity"`
	// Pedigree says that the rows name fathers and mothers.
	Pedigree bool `json:"pedigree"`
	// SeveralRows says that some person has several rows, and RepeatedEvents that some person has several events.
	SeveralRows    bool `json:"several_rows"`
	RepeatedEvents bool `json:"repeated_events"`
	// Dates says that a birth or a date of entry places the follow-up in the calendar.
	Dates bool `json:"dates"`
	// Ages says that the time scale is age. A comparison with a life table needs that.
	Ages bool `json:"ages"`
	// EventValues are those of the event column, if it has few.
	EventValues []string `json:"event_values,omitempty"`
	// ID is the column that is named as the person, whether or not a role needs it.
	ID string `json:"id,omitempty"`
	// Sex and Onset name the columns for those roles, which only some models have.
	Sex   string `json:"sex,omitempty"`
	Onset string `json:"onset,omitempty"`
	// Groupings are the columns left over that could be a cluster, such as a hospital.
	Groupings []string `json:"groupings"`
	// Covariates are the columns left over that could be one.
	Covariates []string `json:"covariates"`
}
