package frame

import (
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// CheckWithin refuses free covariates that are constant or collinear within
// strata, whose own baselines would absorb them. stratum has one value a person.
func (d *Design) CheckWithin(stratum []int32, strata int, fixed map[string]float64) error {
	p := d.Width()
	means, sizes := make([]float64, strata*p), make([]float64, strata)
	for i, s := range stratum {
		sizes[s]++
		for j, x := range d.Row(i) {
			means[int(s)*p+j] += x - d.Mean[j]
		}
	}
	cross, centred := make([]float64, p*p), make([]float64, p)
	for i, s := range stratum {
		for j, x := range d.Row(i) {
			centred[j] = x - d.Mean[j] - means[int(s)*p+j]/sizes[s]
			for k, other := range centred[:j+1] {
				cross[j*p+k] += centred[j] * other
			}
		}
	}
	var free []int
	for j, name := range d.Names {
		if _, isFixed := fixed[name]; isFixed {
			continue
		}
		if cross[j*p+j] <= 1e-12*float64(len(stratum))*d.SD[j]*d.SD[j] {
			return refuse.Column("collinear", "covariates", name, "the covariate %q does not vary within any stratum, so the strata's baselines absorb it. Leave it out, or the strata.", name)
		}
		free = append(free, j)
	}
	if names := d.collinear(cross, free); names != nil {
		return refuse.Column("collinear", "covariates", names[0], "the covariates %s are collinear within the strata, so their effects cannot be told apart. Leave one out.", words.Quoted(names, 12))
	}
	return nil
}
