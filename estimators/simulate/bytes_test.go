package simulate

import (
	"crypto/sha256"
	"fmt"
	"math"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/portable"
)

// released holds the start of the SHA-256 of each preset at its defaults, with
// seed 1. Links depend on these bytes: add a preset, and never change a line.
var released = map[string]string{
	"song-table-2":            "c636e25ee65ec90b",
	"song-table-3":            "e2d5f0d18558b4d0",
	"song-table-4":            "7db8708d8b759609",
	"yashin-example-1":        "5e7ec0baeb236f56",
	"yashin-example-2":        "27d475d24162eb79",
	"moger-cohort":            "9a76d21927f4c4d8",
	"garibotti-table-3":       "47f50f333d6f4e89",
	"garibotti-table-4":       "49001c9f90ab5466",
	"giard-prostate":          "f9a034cf52e018ec",
	"relative-gamma":          "0bde9f3d49c067c0",
	"relative-probands":       "1e2b19e4c71b2bdb",
	"relative-stable":         "17068ef529a425f0",
	"shared-gamma":            "5e3c72caf02b881b",
	"shared-inverse-gaussian": "c2b60ba5777e5be3",
	"shared-stable":           "992d20688f7cbf48",
	"shared-pvf":              "7fd87ec17c7ffe6c",
	"shared-compound-poisson": "eee7e1aa0e54a805",
	"shared-lognormal":        "47dd459d94365475",
	"shared-probands":         "3ec92b8725406886",
	"shared-visits":           "f9bdae709c313bec",
	"shared-spline":           "f5d7cce934e3e923",
	"hierarchical-probands":   "b0f95b0b78a1cc16",
	"hierarchical-siblings":   "ca24cc0db4c49314",
	"hierarchical-villages":   "65d50213286272c0",
	"hierarchical-twins":      "e8d8e3470846fe59",
	"hierarchical-parents":    "d122f96b94bc936e",
	"twin-registry":           "f18325221c46c48b",
	"twin-probands":           "a8fa07ae9447cfd9",
	"twin-visits":             "74dff1d526f6d824",
	"twin-spline":             "1ba0b22bc4a2bf3d",
	"triplets":                "087197a122b4681a",
	"ageing-twins":            "da34320586ee11b6",
	"twin-disease":            "c68efa2b27b3459d",
	"competing-causes":        "a986bd6fbf27721b",
	"ageing-unlike-genes":     "ad0bfb2a5725601c",
	"pedigree":                "6b840fc97930ffc2",

	"several-probands-shared":       "8602da65252e4978",
	"several-probands-hierarchical": "46ecc750c4629d10",
	"several-probands-twins":        "bdbf8b89be1c4aa4",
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
			z := r.Frailty(draw.Law{Name: name, Variance: 0.7, Index: 0.4},
				r.Frailty(draw.Law{Name: "compound-poisson", Variance: 0.1, Index: -0.6}, 1))
			h := inPerson(inPopulation(endurance(&r, z, r.Normal(1)), 0.3), 0.2)
			_, _ = fmt.Fprintf(hash, "%b %b %b", gompertz{1e-5, 0.1, 0.002}.age(h),
				weibull{0.01, 1.3}.age(h), portable.NormalTail(r.Normal(2)))
		}
	}
	if got := fmt.Sprintf("%.8x", hash.Sum(nil)); got != "a5e8557d22f39df1" {
		t.Errorf("the hash is %s", got)
	}
}
