package site

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestAnExampleTakesARelationshipFileAndALesson(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "people.csv"), "id,t,d,x\n1,1,1,0\n2,2,1,1\n3,3,1,1\n4,4,0,0\n5,5,1,0\n6,6,1,1\n")
	write(t, filepath.Join(dir, "pairs.csv"), "id1,id2,kinship\n1,2,0.25\n3,4,0.25\n5,6,0.25\n")
	good := `{"name": "ours", "title": "Ours", "data": "people.csv", "relationship": "pairs.csv", "meaning": "Little.",
		"spec": {"model": "cox", "kinship": true, "covariates": ["x"], "columns": {"id": "id", "time": "t", "event": "d"}},
		"try": [{"text": "Leave out kinship", "change": {"kinship": null}}]}`
	examples, err := ReadExamples(t.Context(), []string{write(t, filepath.Join(dir, "e.json"), good)})
	if err != nil {
		t.Fatal(err)
	}
	if e := examples[0]; len(e.Files) != 2 || e.Files[1].Role != "relationship" || e.Meaning != "Little." || len(e.Try) != 1 {
		t.Errorf("%+v", e)
	}
	for _, c := range [][3]string{
		{`"relationship": "pairs.csv",`, "", "pedigree"},
		{`{"kinship": null}`, `{"covariates": ["y"]}`, `"y"`},
	} {
		_, err := ReadExamples(t.Context(), []string{write(t, filepath.Join(dir, "e.json"), strings.Replace(good, c[0], c[1], 1))})
		refused(t, err, c[2])
	}
}
