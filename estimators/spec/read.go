package spec

// ReadOptions override what is detected about the files.
type ReadOptions struct {
	Read Reading `json:"read,omitzero"`
}

// Reading overrides what is detected about one file.
type Reading struct {
	Separator string `json:"separator,omitempty"`
}
