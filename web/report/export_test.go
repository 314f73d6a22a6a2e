package report

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/shell"
)

const hostile = `</title><script>alert("x")</script>&'../`

func TestTextIsNeverMarkup(t *testing.T) {
	r := sample(hostile + "\x1b[2J\x00\u202e\xff")
	outputs := []string{
		html(t, Comparison([]*result.Result{r, r})), string(export(t, r, "html", "").Data), html(t, View(sample(hostile), "fit")),
	}
	for _, name := range []string{"forest", "curve:survival", "pedigree:" + r.Tables[1].Rows[0][2].(string)} {
		f := export(t, r, "svg", name)
		outputs = append(outputs, string(f.Data))
		if strings.ContainsAny(f.Name, `/\<"`) || strings.Contains(f.Name, "..") {
			t.Errorf("the file's name is %q", f.Name)
		}
		for decoder := xml.NewDecoder(bytes.NewReader(f.Data)); ; {
			if _, err := decoder.Token(); errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatalf("%s is not XML: %v", f.Name, err)
			}
		}
	}
	for i, out := range outputs {
		if strings.Contains(out, "<script") || strings.ContainsAny(out, "\x1b\x00\u202e") || !strings.Contains(out, "&lt;script") {
			t.Errorf("output %d: %.300s", i, out)
		}
	}
}

func TestNoCellIsAFormula(t *testing.T) {
	for cell, want := range map[any]string{
		"=1+1": "'=1+1", "+A1": "'+A1", "-A1": "'-A1", "@SUM(A1)": "'@SUM(A1)",
		" =1": "' =1", "\n=1": "' =1", "\t=1": "\ufffd=1", "＝1": "'＝1",
		"-1-1": "'-1-1", "-Inf": "'-Inf", "a;=1": "a;'=1", "sex=F": "sex=F",
		"-9": "-9", "007": "007", -0.125: "-0.125", true: "true", nil: "",
	} {
		if got := csvCell(cell); got != want {
			t.Errorf("%q became %q, want %q", cell, got, want)
		}
	}
	f := export(t, sample("=a,b"), "csv", "groups")
	if want := "\"'=a,b\",deaths\n\"'=a,b\",3\nother,\n"; string(f.Data) != want || f.Name != "kinfrail-made-up-groups.csv" {
		t.Errorf("%s holds %s", f.Name, f.Data)
	}
}

func TestCSVOfEstimatesAndCurves(t *testing.T) {
	r := sample("age")
	r.Tables[0].Name = "survival"
	inOrder(t, string(export(t, r, "csv", "estimates").Data), "kind,name,label,estimate",
		"coefficient,age,,0.6931471805599453,0.2,", ",2,", "parameter,frailty.variance")
	inOrder(t, string(export(t, r, "csv", "curve:survival").Data), "series,x,y,lower,upper\nage,0,1,1,1\n")
	inOrder(t, string(export(t, r, "csv", "survival").Data), "age,deaths\n")
	if _, err := Export(r, "csv", "peple"); !strings.Contains(fmt.Sprint(err), `Did you mean "people"?`) {
		t.Error(err)
	}
}

func TestTheReportHoldsNoRowsAboutIndividuals(t *testing.T) {
	f := export(t, sample("age"), "html", "")
	inOrder(t, string(f.Data), "<!doctype html>", "default-src &#39;none&#39;", "leaves out the table &#34;people&#34;",
		"Groups of age", "The method used", "Citation")
	for _, banned := range []string{"secret", "data-action", "<script", "<select", "src=", "href=", "url("} {
		if f.Individual || bytes.Contains(f.Data, []byte(banned)) {
			t.Errorf("the report holds %q", banned)
		}
	}
}

func TestAShellReadsBackWhatIsQuoted(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("bash is not installed")
	}
	want := []string{
		"plain.csv", "", "two words", "it's", `"$HOME" \ ` + "`pwd`", "*", "~",
		"a|b;c&d", "#x", "!x", "{a,b}", "âge", "line\nbreak", "\t1", "\x1b[0m",
	}
	script := `printf '%s\0'`
	for _, word := range want {
		script += " " + shell.Quote(word)
	}
	out, err := exec.Command("bash", "-c", script).Output()
	if diff := cmp.Diff(append(want, ""), strings.Split(string(out), "\x00")); err != nil || diff != "" {
		t.Error(err, diff)
	}
}
