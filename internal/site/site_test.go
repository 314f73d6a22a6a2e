package site

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/result"
)

var standIn = &Engine{Gzip: gzipped([]byte("module")), Glue: []byte("// glue")}

func write(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func refused(t *testing.T, err error, want string) {
	t.Helper()
	if _, ok := errors.AsType[*result.Refusal](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want a refusal with %q", err, want)
	}
}

func TestTheOfflineFileMayReachNoHostEvenBeforeTheLock(t *testing.T) {
	page, err := Offline(standIn, nil)
	_, policy, _ := strings.Cut(string(page), `"Content-Security-Policy" content="`)
	policy, _, _ = strings.Cut(policy, `"`)
	if err != nil || !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "'self'") {
		t.Errorf("the policy is %q (%v)", policy, err)
	}
}

func TestThePrivacyPageQuotesTheLock(t *testing.T) {
	page, err := os.ReadFile("../../docs/privacy.md")
	if err != nil || !strings.Contains(strings.Join(strings.Fields(string(page)), " "), lockPolicy) {
		t.Errorf("docs/privacy.md lacks %q (%v)", lockPolicy, err)
	}
}

func TestBadExamplesAreRefused(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "family.csv"), "id,father,mother\n1,0,0\n2,1,0\n")
	good := `{"name": "ours", "title": "Ours", "data": "family.csv", "spec": {"model": ` +
		`"kinship", "columns": {"id": "id", "father": "father", "mother": "mother"}}}`
	if examples, err := ReadExamples(t.Context(), []string{write(t, filepath.Join(dir, "e.json"), good)}); err != nil ||
		examples[0].Files[0].Name != "family.csv" {
		t.Fatal(examples, err)
	}
	for _, c := range [][3]string{
		{`"ours"`, `"psych"`, "already"}, {`"ours"`, `"a b"`, "letters"}, {`"title"`, `"titel"`, `"title"`},
		{"family.csv", "gone.csv", "gone.csv"}, {`: "father"`, `: "dad"`, `"dad"`},
	} {
		_, err := ReadExamples(t.Context(), []string{write(t, filepath.Join(dir, "e.json"), strings.Replace(good, c[0], c[1], 1))})
		refused(t, err, c[2])
	}
}

// A host may declare any encoding, and may put its footer at the first or at every closing tag.
func TestTheDocumentIsASCIIAndHasEachLandmarkOnce(t *testing.T) {
	page, err := Offline(standIn, []Example{{Name: "a", Title: "År 😀 </body>"}})
	if err != nil {
		t.Fatal(err)
	}
	if i := strings.IndexFunc(string(page), func(r rune) bool { return r > 127 }); i >= 0 {
		t.Errorf("the document has %.40q", page[i:])
	}
	for _, tag := range []string{"<head>", "</head>", "<body>", "</body>", "</html>"} {
		if n := strings.Count(string(page), tag); n != 1 {
			t.Errorf("the document has %s %d times", tag, n)
		}
	}
}
