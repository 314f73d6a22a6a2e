package result

// Basis says whom a figure is about, and how much data it rests on. Earlier releases stored none.
type Basis struct {
	Group
	// Reference is the group with which a ratio or a difference compares it.
	Reference Group `json:"reference,omitzero"`
	// Age is the age or time at which the figure holds, if it holds at one.
	Age Figure `json:"age,omitzero"`
	// Interval is the method of its interval or band. It is empty where there is none.
	Interval Interval `json:"interval,omitempty"`
	// Sampled says that the figure comes from a sample that the program drew. People and Events are then the sample's.
	Sampled bool `json:"sampled,omitempty"`
}

// Group is some of the people in a fit. Its counts take no weights.
type Group struct {
	// Name is such as "sex=F" or "MZ", and is empty for everyone.
	Name   string `json:"group,omitempty"`
	People int    `json:"people"`
	Events int    `json:"events"`
}

// Interval is a method of finding a confidence interval.
type Interval string

// The methods. The spec says which standard errors the first two take.
const (
	Wald       Interval = "wald"       // from the estimate's own standard error, on a scale that suits it
	Delta      Interval = "delta"      // the same, with the error carried over from the parameters
	Profile    Interval = "profile"    // from the profile likelihood
	Percentile Interval = "percentile" // from the bootstrap's replicates
	Exact      Interval = "exact"      // from the Poisson or the binomial distribution
	Inverted   Interval = "inverted"   // where the band of a curve crosses a level, as for a median
)

// RowBasis describes a row of a table.
type RowBasis struct {
	Basis
	// Kinds has one value a cell.
	Kinds []Kind `json:"kinds"`
	// Cells has one value a cell where they do not all have the row's basis, as when each column is a group.
	Cells []Basis `json:"cells,omitempty"`
}
