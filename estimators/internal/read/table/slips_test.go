package table

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

func TestDittoMarks(t *testing.T) {
	checkReadings(t, []readCase{
		{name: "last column", text: "a,b,c\n1,2,x\n2,2,\"\n3,2,y\n4,2,\"\n5,2,\"", columns: "a:number", want: "1 2 3 4 5"},
		{name: "first column", text: "b;a\r\nx;1\r\n\";2\r\n \" ;3\r\n\"y;z\";4\r\n", columns: "a:number", want: "1 2 3 4"},
		{name: "two in a row", text: "b,c,a\nx,y,1\n\",\",2\nx,y,3\n", columns: "a:number", want: "1 2 3"},
		{name: "between spaces", text: "a b c\n1 x y\n2 \" y\n3 \" \"p q\"\n", columns: "a:number", want: "1 2 3"},
		{name: "late", text: "a,b\n" + filler("1,x") + strings.Repeat("2,\"\n3,\"\n", 5), columns: "a:number",
			want: "3 2 3 2 3 2 3 2 3"},
		{name: "needed", text: "a,b\n1,x\n2,\"\n3,\"\n", columns: "b:id", refusal: `line 3|"b"|ditto`},
		{name: "as a spreadsheet saves it", text: "a,b\n1,5\n2,\"\"\"\"\n", columns: "b:inferred", refusal: "line 3|ditto"},
		{name: "typeset", text: "a,b\n1,x\n2,〃\n3,y\n", columns: "b:inferred", refusal: "line 3|ditto"},
		{name: "stray quote", text: "a,b,c,d\n1,1,1,\"big\n2,1,1,x\n3,1,1,5\"\n", columns: "a:number", refusal: "line 2|quote"},
		{name: "text after a break", text: "a,b,c\n1,2,\"\nnote\"\n2,2,x\n", columns: "a:number c:id", want: "1|note 2|x"},
		{name: "text after a separator", text: "a,b,c\n1,\",\",3\n2,\", x\",3\n", columns: "b:id", want: ", , x"},
	})
}

func TestSummaryRows(t *testing.T) {
	const people = "id,age,town\n1,50,Oslo\n2,60,Bergen\n3,70,Oslo\n"
	checkReadings(t, []readCase{
		{name: "mean", text: people + "Mean,60,\n", columns: "age:number", refusal: `line 5|"Mean"|to 4|to 5`},
		{name: "several", text: people + "\nMin,50,\nMean (SD),60,\nSource: a registry,,\n", columns: "age:number",
			refusal: `line 6|"Min"|to 8`},
		{name: "count", text: people + "N = 3,60,\n", columns: "age:number", refusal: "line 5"},
		{name: "German", text: people + "Mittelwert:,60,\n", columns: "age:number", refusal: "line 5"},
		{name: "after row names", text: "row,id,age\n1,F1,50\n2,F2,60\n3,F3,60\n4,Total,170\n", columns: "age:number",
			refusal: `"Total"`},
		{name: "long file", text: "id,age\n" + filler("F1,50") + "AVERAGE,50\n", columns: "age:number", refusal: "AVERAGE"},
		{name: "kept", text: people + "Mean,60,\n", columns: "id:id", keys: `"last_line":5`, want: "1 2 3 Mean"},
		{name: "amid", text: people + "Subtotal,60,\n4,1,\n", columns: "id:id", want: "1 2 3 Subtotal 4", warning: "Line 5"},
		{name: "a name", text: "name,age\nAnn,50\nBo,60\nMax,70\n", columns: "name:id", want: "Ann Bo Max"},
		{name: "an id", text: "id,age\nM 1,50\nN 2,60\n", columns: "id:id", want: "M 1 N 2"},
		{name: "a level", text: "health,age\nAverage,50\nGood,60\nAverage,70\n", columns: "age:number", want: "50 60 70"},
		{name: "a level elsewhere", text: "id,operation\n1,partial\n2,total\n", columns: "id:id", want: "1 2"},
	})
}

func TestStandInDates(t *testing.T) {
	dates := func(cells ...string) string { return "d;x\n" + strings.Join(cells, ";1\n") + ";1\n" }
	const listed = `"missing":{"d":["9999-12-31"]}`
	checkReadings(t, []readCase{
		{name: "9999", text: dates("2001-01-31", "9999-12-31"), columns: "d:time",
			refusal: "line 3|stand-in|read.missing|derive"},
		{name: "Oracle's", text: dates("31.12.4712"), columns: "d:time", refusal: "31.12.4712"},
		{name: "2099", text: dates("2001-01-31", "2099-12-31"), columns: "d:time", refusal: "line 3|2099-12-31"},
		{name: "pandas's", text: dates("2001-01-31", "2262-04-11 23:47:16"), columns: "d:time", refusal: "2262-04-11"},
		{name: "mostly compact", text: dates("99991231", "20010131", "99991231"), columns: "d:time", refusal: "line 2|stand-in"},
		{name: "listed", text: dates("31/01/2001", "31/12/9999 23:59"), columns: "d:time", keys: listed, want: "2001-01-31 "},
		{name: "listed, month first", text: dates("12/31/9999", "1/31/2001"), columns: "d:time", keys: listed,
			want: " 2001-01-31"},
		{name: "listed, compact", text: dates("20010131", "99991231"), columns: "d:time", keys: listed, want: "2001-01-31 "},
		{name: "1900", text: dates("1931-05-02", "1900-01-01"), columns: "d:time",
			want: "1931-05-02 1900-01-01", warning: "1900-01-01|line 3"},
		{name: "a true 1900", text: dates("1901-05-02", "1900-01-01"), columns: "d:time", want: "1901-05-02 1900-01-01"},
		{name: "a projection", text: dates("2090-05-02", "2099-12-31"), columns: "d:time", want: "2090-05-02 2099-12-31"},
	})
}

func TestErrorsInText(t *testing.T) {
	checkReadings(t, []readCase{
		{name: "id", text: "a,b\n1,1\n#BEZUG!,1\n", columns: "a:id", refusal: "line 3|#BEZUG!"},
		{name: "covariate", text: "a,b\nx,1\n#VALUE!,1\ny,1\n", columns: "a:inferred", refusal: "line 3|#VALUE!"},
		{name: "listed", text: "a,b\n1,1\n#REF!,1\n", columns: "a:id a:category a:number", keys: `"missing":{"a":["#REF!"]}`,
			want: "1|1|1 ||"},
		{name: "no error", text: "a,b\n#12,1\n#B,1\n", columns: "a:id", want: "#12 #B"},
		{name: "rounded", text: "a\n1234567890123450\n2234567890123450\n3234567890123450\n", columns: "a:id",
			want: "1234567890123450 2234567890123450 3234567890123450", warning: "15th digit"},
	})
}

func TestCodePages(t *testing.T) {
	in := func(e encoding.Encoding, text string) string {
		stored, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return stored
	}
	const russian, towns = "номер;город\n1;Москва\n2;Тверь\n3;Новосибирск\n", "Москва Тверь Новосибирск"
	// In Shift JIS the second byte of ポ is a pipe, and that of 表 a backslash.
	tokyo := in(japanese.ShiftJIS, "n|a\n1|東京\n2|ポ\n3|\"表\"\n")
	cases := []readCase{
		{name: "Windows", text: in(charmap.Windows1251, russian), columns: "город:id", want: towns, warning: "windows-1251"},
		{name: "KOI8", text: in(charmap.KOI8R, russian), columns: "город:id", want: towns, warning: "koi8-r"},
		{name: "DOS", text: in(charmap.CodePage866, russian), columns: "город:id", want: towns, warning: "ibm866"},
		{name: "too little", text: in(charmap.Windows1251, "n,a\n1,муж\n2,жен\n"), columns: "a:category",
			refusal: `read.encoding|"муж" in windows-1251`},
		{name: "initials", text: in(charmap.Windows1251, "n,a\n1,м\n2,ж\n"), columns: "a:category",
			refusal: `"м" in windows-1251`},
		{name: "one character", text: in(traditionalchinese.Big5, "n,a\n1,男\n2,女\n"), columns: "a:category",
			refusal: `"男" in big5`},
		{name: "Greek", text: in(charmap.Windows1253, "n,a\n1,Αθήνα\n2,Θεσσαλονίκη\n3,Πάτρα\n"), columns: "a:id",
			refusal: `"Θεσσαλονίκη" in windows-1253`},
		{name: "Icelandic", text: in(charmap.Windows1252, "n,a\n1,Þórður\n2,Ærø\n"), columns: "a:id",
			want: "Þórður Ærø", warning: "windows-1252"},
		{name: "given", text: tokyo, columns: "a:id", keys: `"encoding":"shift_jis"`, want: "東京 ポ 表"},
		{name: "given wrongly", text: tokyo, columns: "a:id", keys: `"encoding":"euc-jp"`, refusal: "line 2|euc-jp"},
		{name: "header", text: in(simplifiedchinese.GBK, "n,年龄\n1,2\n"), columns: "年龄:number", refusal: `"年龄" in gbk`},
		{name: "not needed", text: in(simplifiedchinese.GBK, "n,a\n1,北京\n"), columns: "n:number", want: "1"},
		{name: "many blocks", text: in(korean.EUCKR, "n,a\n"+filler("1,서울")), columns: "a:id", keys: `"encoding":"euc-kr"`,
			want: strings.TrimSpace(strings.Repeat("서울 ", 9))},
	}
	for name, text := range map[string]string{
		"shift_jis": in(japanese.ShiftJIS, "東京都"), "euc-jp": in(japanese.EUCJP, "東京都"), "gbk": in(simplifiedchinese.GBK, "北京市"),
		"big5": in(traditionalchinese.Big5, "高雄市"), "euc-kr": in(korean.EUCKR, "서울특별시"),
	} {
		cases = append(cases, readCase{name: name, text: "n,a\n1," + text + "\n", columns: "a:id",
			refusal: "line 2|read.encoding|in " + name})
	}
	checkReadings(t, cases)
}

func TestLetterCase(t *testing.T) {
	column := func(cells string) string { return "a\n" + strings.ReplaceAll(cells, " ", "\n") }
	checkReadings(t, []readCase{
		{name: "merged", text: column("GN gn GN x"), columns: "a:category",
			want: "GN GN GN x", warning: `"GN" and "gn" as "GN"|read.case`},
		{name: "kept", text: column("GN gn x"), columns: "a:inferred", keys: `"case":"keep"`, want: "GN gn x"},
		{name: "genotypes", text: column("AA Aa aa other"), columns: "a:inferred", want: "AA Aa aa other"},
		{name: "with a stroke", text: column("B/B B/b C/C"), columns: "a:category", want: "B/B B/b C/C"},
		{name: "two loci", text: column("AaBb AABB x"), columns: "a:category", want: "AaBb AABB x"},
		{name: "ignored", text: column("AA Aa AA x"), columns: "a:category", keys: `"case":"ignore"`, want: "AA AA AA x"},
		{name: "stages", text: column("I II ii II"), columns: "a:category", want: "I II II II", warning: `"ii"`},
		{name: "the only levels", text: column("D d"), columns: "a:category", want: "D d", warning: "different levels"},
		{name: "all dead", text: column("Dead dead dead"), columns: "a:category", want: "dead dead dead", warning: "one level"},
		{name: "a missing genotype", text: column("AA aa Aa"), columns: "a:category a:inferred",
			keys: `"missing":{"a":["aa"]}`, want: "AA|AA | Aa|Aa"},
	})
}

func TestPedigreeFormats(t *testing.T) {
	const roles = "family:id id:id father:id mother:id sex:category"
	// 3 and 4 are siblings with a child. makeped has split 4 into 4 and 6.
	looped := func(original, duplicate string) string {
		return "1 1 0 0 3 0 0 1 0\n1 2 0 0 3 0 0 2 0\n1 3 1 2 5 4 4 1 0\n1 4 1 2 0 0 0 2 " + original +
			"\n1 5 3 6 0 0 0 0 0\n1 6 0 0 5 0 0 2 " + duplicate + "\nend\n"
	}
	const joined = "1|0|0 2|0|0 3|1|2 4|1|2 5|3|4"
	checkReadings(t, []readCase{
		{name: "psam", file: "a.psam",
			text:    "##a remark\n#FID\tIID\tSID\tPAT\tMAT\tSEX\tage\nF\t1\t0\t0\t-9\tM\t50\nF\t2\t0\t1\t0\tNA\t20\n",
			columns: roles + " age:number IID:id", want: "F|1|0||M|50|1 F|2|1|0||20|2"},
		{name: "no family or sex", file: "a.psam", text: "#IID PAT MAT\na 0 0\nb a 0\n", columns: roles, want: "a|0|0 b|a|0"},
		{name: "no header", file: "a.psam", text: "F 1 0 0 1 -9\n", columns: roles, want: "F|1|0|0|1"},
		{name: "no parents", file: "a.psam", text: "#IID SEX\na 1\n", columns: roles, refusal: "PAT"},
		{name: "parents of -9", file: "a.fam", text: "F 1 -9 -9 1 -9\nF 2 1 -9 2 -9\nEND\n", columns: roles,
			want: "F|1|||1 F|2|1||2"},
		{name: "loop", file: "a.ped", text: looped("2", "2"), columns: "id:id father:id mother:id",
			want: joined, warning: "1:6 as 1:4"},
		{name: "loop at the proband", file: "a.ped", text: looped("1", "2"), columns: "id:id father:id mother:id",
			want: joined, warning: "1:6"},
		{name: "half a loop", file: "a.ped", text: looped("0", "3"), columns: "id:id", refusal: "line 6|loop"},
	})
	got, err := read(t, "F 1 0 0 -1\nF 2 0 0 other\nF 3 0 0 F\nF 4 0 0 1\nF 5 0 0 3\n", "sex:category", `"format":"fam"`)
	if err != nil {
		t.Fatal(err)
	}
	sexes, err := Sexes(got.columns[0])
	if want := []Sex{UnknownSex, UnknownSex, Female, Male, UnknownSex}; err != nil || !slices.Equal(sexes, want) {
		t.Errorf("got %v, %v; want %v", sexes, err, want)
	}
}
