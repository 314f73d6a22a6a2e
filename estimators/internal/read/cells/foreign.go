package cells

import (
	"bytes"
	"slices"

	"github.com/kinfrail/kinfrail/internal/say"
)

// foreignFormat recognises a file that cannot be read by its first bytes, and says how to export it.
func foreignFormat(start []byte) (what, advice say.Message) {
	begins := func(marks ...string) bool {
		return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) })
	}
	switch {
	case bytes.Contains(start, []byte("SPSS PORT FILE")):
		return say.Text("an SPSS portable file (.por)"), say.Text("In SPSS, save it as .sav.")
	case len(start) > 20 && string(start[8:20]) == "ENCRYPTEDSAV":
		return say.Text("an SPSS data set with a password"), say.Text("In SPSS, save it with no password.")
	case begins("HEADER RECORD*******LIB", "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\xc2\xea\x81\x60"):
		return say.Text("a SAS data set"),
			say.Text(`Export it as CSV in SAS: proc export data=mydata outfile="data.csv" dbms=csv; run;`)
	case begins("RDX2\n", "RDX3\n", "RDA2\n", "RDA3\n", "X\n\x00\x00\x00", "B\n\x02\x00\x00", "B\n\x03\x00\x00"):
		return say.Text("an R data file"), say.Text(`Export it as CSV in R: write.csv(mydata, "data.csv", row.names = FALSE)`)
	case begins("\xd0\xcf\x11\xe0"):
		return say.Text("an old Excel workbook (.xls), or one with a password"),
			say.Text("In Excel, save it as .xlsx with no password, or as CSV.")
	case begins("\xfd7zXZ", "\x28\xb5\x2f\xfd", "7z\xbc\xaf", "Rar!\x1a") || (begins("BZh") && bytes.Contains(start, []byte("1AY&SY"))):
		return say.Text("packed by another method than gzip"),
			say.Text("Unpack it, or if it is an R data file, export it as CSV with write.csv.")
	case begins("PAR1\x15", "ARROW1\x00"):
		return say.Text("a Parquet or Arrow file"), say.Text("Export it as CSV.")
	case begins("\x6c\x1b\x01"):
		return say.Text("a PLINK file of genotypes (.bed)"), say.Text("Give the .fam file that goes with it.")
	case begins("%PDF-"):
		return say.Text("a PDF"), say.Text("Give the table as CSV or .xlsx.")
	case begins("<?xml", "<!DOCTYPE", "<!doctype", "<html", "<HTML"):
		return say.Text("a web page or XML"),
			say.Text("Give the table as CSV or .xlsx. If it was downloaded, the site may have sent its login page.")
	case begins("{\"", "{\n", "{\r", "[{", "[\n", "[\r"):
		return say.Text("JSON"), say.Text("Give the table as CSV or .xlsx.")
	}
	return what, advice
}
