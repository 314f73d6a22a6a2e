package site

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/strictjson"
	"github.com/kinfrail/kinfrail/web/gallery"
	"github.com/kinfrail/kinfrail/web/link"
)

// Example is a teacher's own example, with its files.
type Example = gallery.Example

// maxExampleBytes bounds what examples add to the document, all of which loads before the lock.
const maxExampleBytes = 20 << 20

// exampleFile is an example as its author writes it. Paths are from its own folder.
type exampleFile struct {
	Name         string          `json:"name"`
	Title        string          `json:"title"`
	About        string          `json:"about"`
	Credit       string          `json:"credit"`
	Meaning      string          `json:"meaning"`
	Try          []gallery.Try   `json:"try"`
	Data         string          `json:"data"`
	LifeTable    string          `json:"life_table"`
	Pedigree     string          `json:"pedigree"`
	Relationship string          `json:"relationship"`
	Spec         estimators.Spec `json:"spec"`
}

// ReadExamples reads examples from their JSON files, and fits each, so that a class meets no broken one.
func ReadExamples(ctx context.Context, paths []string) ([]Example, error) {
	var examples []Example
	total := 0
	for _, path := range paths {
		e, err := readExample(ctx, path)
		if err != nil {
			return nil, fmt.Errorf("the example %s: %w", path, err)
		}
		if slices.ContainsFunc(slices.Concat(gallery.Examples(), examples), func(other Example) bool { return other.Name == e.Name }) {
			return nil, refuse.Field("bad-value", "name",
				"there is already an example named %q. Give the one in %s another \"name\".", say.Name(e.Name), say.Name(path))
		}
		for _, f := range e.Files {
			total += len(f.Data)
		}
		if total > maxExampleBytes {
			return nil, refuse.Field("too-large", "data", "the examples' files take more than %d MB compressed, "+
				"and every visitor would load them all. Use smaller ones.", maxExampleBytes>>20)
		}
		examples = append(examples, e)
	}
	return examples, nil
}

func readExample(ctx context.Context, path string) (Example, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return Example{}, refuse.Field("unreadable-file", "example", "%s.", say.Error(err))
	}
	var given exampleFile
	if err := strictjson.Decode(text, "example", &given); err != nil {
		return Example{}, err
	}
	if !link.IsName(given.Name) || given.Title == "" {
		return Example{}, refuse.Field("bad-value", "name", `it needs a "title", and a "name" of letters, digits and hyphens for its link.`)
	}
	e := Example{
		Name: given.Name, Title: given.Title, About: given.About, Credit: given.Credit,
		Meaning: given.Meaning, Try: given.Try, Spec: given.Spec,
	}
	contents := map[string][]byte{}
	for _, input := range []struct{ role, path string }{
		{"data", given.Data}, {"life_table", given.LifeTable}, {"pedigree", given.Pedigree}, {"relationship", given.Relationship},
	} {
		if input.path == "" {
			continue
		}
		if !filepath.IsAbs(input.path) {
			input.path = filepath.Join(filepath.Dir(path), input.path)
		}
		data, err := os.ReadFile(input.path)
		if err != nil {
			return e, refuse.Field("unreadable-file", input.role, "%s.", say.Error(err))
		}
		contents[input.role] = data
		e.Files = append(e.Files, gallery.File{Role: input.role, Name: filepath.Base(input.path), Data: gzipped(data)})
	}
	return e, fitAll(ctx, e, contents)
}

// fitAll fits an example, and each of its things to try, to the contents of its files by role.
func fitAll(ctx context.Context, e Example, contents map[string][]byte) error {
	specs, err := e.Specs()
	if err != nil {
		return err
	}
	for i, s := range specs {
		files := map[string]estimators.File{}
		for _, f := range e.Files {
			files[f.Role] = estimators.File{Name: f.Name, Reader: bytes.NewReader(contents[f.Role])}
		}
		in := estimators.Inputs{Data: files["data"], LifeTable: files["life_table"], Pedigree: files["pedigree"]}
		if i == 0 || s.Kinship { // as on the page, a change that drops the kinship effect drops its file
			in.Relationships = []estimators.File{files["relationship"]}
		}
		_, err := estimators.Fit(ctx, s, in)
		switch {
		case err != nil && i > 0:
			return fmt.Errorf("%q: %w", e.Try[i-1].Text, err)
		case err != nil:
			return err
		}
	}
	return nil
}
