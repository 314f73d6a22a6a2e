package spec

// CoxOptions are the keys of the models "cox", "kinship" and "excess-longevity".
type CoxOptions struct {
	// Ties is "efron" or "breslow".
	Ties string `json:"ties,omitempty"`
	// Shared names columns whose values each have a normal random effect.
	Shared []string `json:"shared,omitempty"`
	// Kinship adds a normal random effect with covariance σ²·2K.
	Kinship bool `json:"kinship,omitempty"`
	// FamilialExcessLongevity adds that figure to the covariates of a Cox fit.
	FamilialExcessLongevity bool `json:"familial_excess_longevity,omitempty"`
	// Distribution is that of the accelerated failure time fit: "lognormal" or "weibull".
	Distribution string `json:"distribution,omitempty"`
	// MinAge is the age that a relative must have reached to count.
	MinAge *float64 `json:"min_age,omitempty"`
	// Pairs is "list" for a table of every related pair, or "count" for their numbers alone.
	Pairs string `json:"pairs,omitempty"`
}
