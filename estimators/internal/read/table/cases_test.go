package table

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

// readCase is a file and what becomes of it. A refusal or a warning is given by its words, with | between them.
type readCase struct {
	name, file, text, columns, keys string
	// want is the last rows, up to nine.
	want, refusal, warning string
}

func checkReadings(t *testing.T, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			var how spec.Reading
			if err := json.Unmarshal([]byte("{"+c.keys+"}"), &how); err != nil {
				t.Fatal(err)
			}
			src := Source{Role: "data", Name: cmp.Or(c.file, "data"), Reader: strings.NewReader(c.text), Size: int64(len(c.text))}
			got, err := Read(t.Context(), src, how, func([]string) ([]Request, error) { return wanted(c.columns), nil })
			if c.refusal != "" {
				checkRefusal(t, err, strings.Split(c.refusal, "|")...)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if show(got, 9) != c.want {
				t.Errorf("read %.300q, want %.300q", show(got, 9), c.want)
			}
			for word := range strings.SplitSeq(c.warning, "|") {
				if !strings.Contains(fmt.Sprint(got.Warnings), word) || (word == "") != (len(got.Warnings) == 0) {
					t.Errorf("warned %v, want %q", got.Warnings, word)
				}
			}
		})
	}
}

// saved gives a file that testdata/scripts/formats.R or formats.py wrote.
func saved(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("../../../../testdata/inputs/formats", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
