package spec

// TwinOptions are the keys of the models "twins" and "multistate".
type TwinOptions struct {
	// Dependence is "correlated", "shared" or "none".
	Dependence string `json:"dependence,omitempty"`
	// Margin is "tied", "free" or "kaplan-meier".
	Margin string `json:"margin,omitempty"`
	// Genetic is a genetic model such as "ACE", or "best".
	Genetic string     `json:"genetic,omitempty"`
	Illness Transition `json:"illness,omitzero"`
	Death   Transition `json:"death,omitzero"`
	// BeforeEntry is "unknown" where a diagnosis before entry would have been missed.
	BeforeEntry string `json:"before_entry,omitempty"`
}

// Transition describes the hazard of illness or of death.
type Transition struct {
	Baseline string    `json:"baseline,omitempty"`
	Breaks   []float64 `json:"breaks,omitempty"`
	Margin   string    `json:"margin,omitempty"`
	Genetic  string    `json:"genetic,omitempty"`
}
