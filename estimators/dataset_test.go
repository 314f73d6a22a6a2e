package estimators_test

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

// counted is a file that counts the bytes taken from it.
type counted struct {
	*strings.Reader
	bytes atomic.Int64
}

func (c *counted) ReadAt(p []byte, offset int64) (int, error) {
	n, err := c.Reader.ReadAt(p, offset)
	c.bytes.Add(int64(n))
	return n, err
}

func asJSON(r *estimators.Result, err error) string {
	if err != nil {
		return "refused: " + err.Error()
	}
	text, _ := json.Marshal(r)
	return string(text)
}

// storedSpecs gives the specs of testdata/stored, which cover every model, by the name of their data file.
func storedSpecs(t *testing.T) map[string][]estimators.Spec {
	paths, _ := filepath.Glob("../testdata/stored/*/*.spec.json")
	specs := map[string][]estimators.Spec{}
	for _, path := range paths {
		var stored estimators.Result
		text, err := os.ReadFile(strings.Replace(path, ".spec", "", 1))
		if err != nil || json.Unmarshal(text, &stored) != nil {
			t.Fatal(path, err)
		}
		specs[stored.Inputs[0].Name] = append(specs[stored.Inputs[0].Name], stored.Spec)
	}
	if len(specs) == 0 {
		t.Fatal("no stored specs")
	}
	return specs
}

// checkServes fits each spec to one dataset twice, all at once, and then once more. Each must give what it gives alone.
func checkServes(t *testing.T, inputs func(data io.Reader) estimators.Inputs, data string, specs []estimators.Spec) {
	file := &counted{Reader: strings.NewReader(data)}
	dataset, err := estimators.NewDataset(inputs(file))
	if err != nil {
		t.Fatal(err)
	}
	var alone []string
	for _, s := range specs {
		alone = append(alone, asJSON(estimators.Fit(t.Context(), s, inputs(strings.NewReader(data)))))
	}
	check := func(k int) {
		if got := asJSON(dataset.Fit(t.Context(), specs[k], nil)); got != alone[k] || strings.HasPrefix(got, "refused") {
			t.Errorf("the dataset gives spec %d, of the model %q, as\n%.300s\nand alone it gives\n%.300s", k, specs[k].Model, got, alone[k])
		}
	}
	var fits sync.WaitGroup
	for k := range 2 * len(specs) {
		fits.Go(func() { check(k % len(specs)) })
	}
	fits.Wait()
	read := file.bytes.Load()
	for k := range specs {
		check(k)
	}
	if again := file.bytes.Load() - read; read == 0 || again != 0 {
		t.Errorf("the first fits read %d bytes, and the same fits again %d", read, again)
	}
}

func TestOneDatasetServesEveryModel(t *testing.T) {
	for name, specs := range storedSpecs(t) {
		t.Run(name, func(t *testing.T) {
			inputs := func(data io.Reader) estimators.Inputs {
				return estimators.Inputs{Data: estimators.File{Name: name, Reader: data}}
			}
			checkServes(t, inputs, fittest.Data(t, name), specs)
		})
	}
}

func parsedSpecs(t *testing.T, texts ...string) (specs []estimators.Spec) {
	for _, text := range texts {
		s, err := estimators.ParseSpec([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		specs = append(specs, s)
	}
	return specs
}

// Joining a pedigree lengthens the columns, and respells the ids. The pedigree and the life table come as streams.
func TestADatasetWithFurtherFiles(t *testing.T) {
	stream := func(name, text string) estimators.File {
		return estimators.File{Name: name, Reader: io.MultiReader(strings.NewReader(text))}
	}
	kindreds := fittest.Data(t, "six-kindreds.csv")
	lines := strings.SplitAfter(kindreds, "\n")
	withPedigree := func(data io.Reader) estimators.Inputs {
		return estimators.Inputs{Data: estimators.File{Name: "some.csv", Reader: data}, Pedigree: stream("all.csv", kindreds)}
	}
	checkServes(t, withPedigree, lines[0]+strings.Join(lines[20:], ""), parsedSpecs(t,
		`{"model": "cox", "columns": {"time": "age", "event": "dead"}, "covariates": ["church"], "kinship": true}`,
		`{"model": "excess-longevity", "columns": {"time": "age", "event": "dead"}, "covariates": ["church"]}`,
		`{"model": "kinship"}`))

	withTable := func(data io.Reader) estimators.Inputs {
		return estimators.Inputs{Data: estimators.File{Name: "all.csv", Reader: data}, LifeTable: stream("rates.csv", "age,rate\n0,0.02\n")}
	}
	checkServes(t, withTable, kindreds, parsedSpecs(t,
		`{"model": "relative", "columns": {"time": "age", "event": "dead"}, "derive": {"late": "born > 1850"}, "covariates": ["late"]}`,
		`{"model": "relative", "columns": {"time": "age", "event": "dead"}, "filter": "church == 1"}`))
}
