package spec

// CoxOptions are the keys of the models "cox" and "excess-longevity".
type CoxOptions struct {
	// Ties is "efron" or "breslow".
	Ties string `json:"ties,omitempty"`
	// Shared names columns whose values each have a normal random effect.
	Shared []string `json:"shared,omitempty"`
	// Kinship adds a normal random effect with covariance σ²·2K.
	Kinship bool `json:"kinship,omitempty"`
	// Distribution is that of the accelerated failure time fit: "lognormal" or "weibull".
	Distribution string `json:"distribution,omitempty"`
	// MinAge is the age that a relative must have reached to count.
	MinAge *float64 `json:"min_age,omitempty"`
}
