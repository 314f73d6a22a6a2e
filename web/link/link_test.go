package link

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

var kidney = &spec.Spec{Kinfrail: 1, Model: "shared", Columns: map[string]string{"event": "död & #", "time": "time"}}

// stored are links of format 1, made with Python's base64 and zlib.crc32. Users keep such links: never change one.
var stored = map[string]Link{
	"v=1&check=b1188b1b&example=kidney&spec=eyJraW5mcmFpbCI6MSwibW9kZWwiOiJzaGFyZWQiLCJjb2x1bW5zIjp7ImV2ZW50IjoiZMO2ZCBcdTAwMjYgIyIsInRpbWUiOiJ0aW1lIn19":                                                               {Example: "kidney", Seed: 1, Spec: kidney},
	"v=1&check=2934076b&preset=song-table-2&seed=123&set.families=400&set.rate=9.9e-07&embed=1":                                                                                                                         {Preset: "song-table-2", Seed: 123, Values: map[string]float64{"families": 400, "rate": 9.9e-7}, Embed: true},
	"v=1&check=afffc047&sha256.data=abababababababababababababababababababababababababababababababab&spec=eyJraW5mcmFpbCI6MSwibW9kZWwiOiJzaGFyZWQiLCJjb2x1bW5zIjp7ImV2ZW50IjoiZMO2ZCBcdTAwMjYgIyIsInRpbWUiOiJ0aW1lIn19": {Seed: 1, Hashes: map[string]string{"data": strings.Repeat("ab", 32)}, Spec: kidney},
	"v=1&check=454670e8&explore=twins&set.shift=-0.5": {Explore: "twins", Seed: 1, Values: map[string]float64{"shift": -0.5}},
}

func TestStoredLinksAreReadAndWritten(t *testing.T) {
	for text, want := range stored {
		got, err := Parse(text)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("Parse(%q): %v (-want +got):\n%s", text, err, diff)
		}
		if written := want.String(); written != text {
			t.Errorf("got  %s\nwant %s", written, text)
		}
	}
}

func TestLinksWrittenByHand(t *testing.T) {
	for text, want := range map[string]Link{
		"":                           {Seed: 1},
		"example=psych":              {Example: "psych", Seed: 1},
		"explore=twins&set.rho=0.25": {Explore: "twins", Seed: 1, Values: map[string]float64{"rho": 0.25}},
		"embed=1&preset=a&seed=0":    {Preset: "a", Embed: true},
	} {
		if got, err := Parse(text); err != nil || !cmp.Equal(want, got) {
			t.Errorf("Parse(%q) = %+v, %v", text, got, err)
		}
	}
}

func TestALinkThatIsCutShortNeverShowsSomethingElse(t *testing.T) {
	for text := range stored {
		text = strings.TrimSuffix(text, "&embed=1")
		for end := len("v=1&c"); end < len(text); end++ {
			if l, err := Parse(text[:end]); err == nil {
				t.Errorf("%q is read as %+v", text[:end], l)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"v=2&anything=new":                       "newer kinfrail",
		"example=a&example=b":                    "twice",
		"example=a&explore=b":                    "more than one",
		"example=<b>":                            "cannot be",
		"exmple=psych":                           "unknown part",
		"example=psych&seed=3":                   "nothing that takes",
		"preset=a&seed=-1":                       "cannot be",
		"preset=a&set.n=NaN":                     "cannot be",
		"spec=%%%":                               "decoded",
		"spec=eyJtb2RsIjoxfQ":                    `"modl"`,
		"sha256.data=" + strings.Repeat("a", 64): "no spec",
		"spec=" + strings.Repeat("A", maxLength): "longer than",
	} {
		_, err := Parse(text)
		if _, refused := errors.AsType[*result.Refusal](err); !refused || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%.60q) gives %v, want a refusal with %q", text, err, want)
		}
	}
}

func FuzzWhatIsReadIsWrittenBack(f *testing.F) {
	f.Add(storedDemo)
	f.Add("file.data=a%20b.csv&spec=e30&theme=dark")
	f.Add("preset=a&set.n=1e300&spec=e30")
	for text := range stored {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		l, err := Parse(text)
		if err != nil {
			return
		}
		if again, err := Parse(l.String()); err != nil || again.String() != l.String() {
			t.Errorf("%q is written %q, which is read as %q, %v", text, l, again, err)
		}
	})
}
