package browsertest

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"
)

// The files are the kidney data, with the event coded 1 and 2 and labelled. testdata/scripts/formats.R writes them.
func TestStataAndSPSSFilesAreFittedByTheirLabels(t *testing.T) {
	page, b := servePage(t), openChromium(t)
	want := fitOnCommandLine(t, testdata(t, "kidney.csv"), "--model=shared", "--time=time", "--event=status", "--cluster=id",
		"--covariates=female")
	for _, name := range []string{"kidney.dta", "kidney.sav", "kidney.zsav"} {
		b.open(page.URL)
		b.openInForm(testdata(t, "inputs/formats/"+name))
		b.expect("#preview", "Infected", "Removed", "GN")
		b.set("#f-model", "shared")
		b.answer("Infected")
		b.answer("id is a cluster")
		b.set("#f-covariates-add", "female")
		b.click("#fit")
		sameFigures(t, want, b.result())
	}
}

func TestAPsamFileNeedsNoRoles(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL)
	b.openInForm(writeFile(t, "study.psam", "#IID\tPAT\tMAT\tSEX\nAnn\t0\t0\t2\nBo\t0\t0\t1\nCy\tBo\tAnn\tNA\n"))
	b.set("#f-model", "kinship")
	b.click("#fit")
	b.expect("#result", "Cy", "0.25")
}

// The page has no tables of the East Asian encodings, and asks the browser.
func TestAnEastAsianEncodingIsNamedAndThenRead(t *testing.T) {
	var text strings.Builder
	text.WriteString("time,dead,town\n")
	for i := range 20 {
		fmt.Fprintf(&text, "%d,1,%s\n", i+1, []string{"東京都", "大阪府"}[i%2])
	}
	b := openChromium(t)
	b.open(servePage(t).URL)
	b.openInForm(writeFile(t, "towns.csv", must[string](t)(japanese.ShiftJIS.NewEncoder().String(text.String()))))
	b.set("#f-model", "cox")
	b.set("#f-covariates-add", "town")
	b.click("#fit")
	b.expect("body", `"東京都" in Japanese (Shift JIS)`)
	b.set("#f-read-encoding", "shift_jis")
	b.expect("#preview", "大阪府")
	b.click("#fit")
	b.expect("#result", "東京都")
}
