package simulate

import (
	"crypto/sha256"
	"fmt"
	"math"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/draw"
	"github.com/kinfrail/kinfrail/estimators/internal/portable"
)

// released holds the start of the SHA-256 of each preset at its defaults, with
// seed 1. Links depend on these bytes: add a preset, and never change a line.
var released = map[string]string{
	"song-table-2":            "7a79eb448a7fc513",
	"song-table-3":            "f8efab21a5fc9f50",
	"song-table-4":            "e105f070962e8e0c",
	"yashin-example-1":        "7c60464082844285",
	"yashin-example-2":        "b19f19c91fd41160",
	"moger-cohort":            "5cf845f6404fee02",
	"garibotti-table-3":       "a953c92837391563",
	"garibotti-table-4":       "927bc347ad4abe4e",
	"giard-prostate":          "dd63b5f9e3f1cd8b",
	"relative-gamma":          "d72d992fdc6e71fe",
	"relative-stable":         "39da6f5d8180e596",
	"shared-gamma":            "51f8265108fdb7c8",
	"shared-inverse-gaussian": "1cf6624957423a19",
	"shared-stable":           "9aff5484f01cd98b",
	"shared-pvf":              "75a35ecbdf698406",
	"shared-compound-poisson": "dbdc8604a2edd43a",
	"shared-lognormal":        "0a459ee66ff707a9",
	"hierarchical-siblings":   "8445979c30fb8556",
	"hierarchical-villages":   "0ef44b50a2841c61",
	"hierarchical-twins":      "d591989a1f0ae66f",
	"hierarchical-parents":    "d21122fe65915461",
	"twin-registry":           "99a2aedb2437921e",
	"ageing-twins":            "87b545e51cf97a5b",
	"pedigree":                "c0445b11c8a74314",
}

func TestReleasedBytes(t *testing.T) {
	for _, p := range Presets() {
		changed := values{}
		if p.Name == "moger-cohort" {
			changed["infants"] = 50000
		}
		if got := fmt.Sprintf("%.8x", sha256.Sum256([]byte(written(t, p.Name, changed, 1)))); got != released[p.Name] {
			t.Errorf("%q: %q,", p.Name, got)
		}
	}
	if len(released) != len(Presets()) {
		t.Error("a released preset has gone")
	}
}

// The files' seven digits would hide a difference in the last bit. This does not.
func TestReleasedBits(t *testing.T) {
	r, hash := draw.New(math.MaxUint64, 1), sha256.New()
	for range 3000 {
		for _, name := range []string{"gamma", "inverse-gaussian", "stable", "pvf", "lognormal"} {
			z := r.Frailty(draw.Law{Name: name, Variance: 0.7, Index: 0.4}, r.Frailty(draw.Law{Name: "compound-poisson", Variance: 0.1, Index: -0.6}, 1))
			h := inPerson(inPopulation(endurance(&r, z, r.Normal(1)), 0.3), 0.2)
			_, _ = fmt.Fprintf(hash, "%b %b %b", gompertz{1e-5, 0.1, 0.002}.age(h), weibull{0.01, 1.3}.age(h), portable.NormalTail(r.Normal(2)))
		}
	}
	if got := fmt.Sprintf("%.8x", hash.Sum(nil)); got != "a5e8557d22f39df1" {
		t.Errorf("the hash is %s", got)
	}
}
