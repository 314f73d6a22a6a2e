package table

import (
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

func TestDatesWithoutADay(t *testing.T) {
	var cases []readCase
	for _, form := range []string{
		"1950-03", "1950/3", "03/1950", "3-1950", "03.1950", "195003", "19500300", "19500399", "1950-03-00", "00.03.1950", "03/00/1950",
		"Mar 1950", "1950-Mar", "mar1950", "1950m3", "1950M03",
	} {
		cases = append(cases, readCase{name: form, text: "birth,x\n" + form + ",1\n", columns: "birth:time",
			want: "1950-03-15", warning: "no day in 1 row|15th"})
	}
	const months = "time\n200101\n200102\n200103\n200104\n200112\n"
	checkReadings(t, append(cases, []readCase{
		{name: "among full dates", text: "time\n19500301\n19500000\n19500200\n", columns: "time:time",
			want: "1950-03-01 1950-07-01 1950-02-15", warning: "15th|no month in 1 row|1 July"},
		{name: "an exit beside a birth", text: "birth,time\n1950,200112\n", columns: "birth:time time:time",
			want: "1950|2001-12-15", warning: "15th"},
		{name: "an age beside a birth", text: "birth,time\n195003,5.2\n", columns: "birth:time time:time",
			want: "1950-03-15|5.2", warning: "15th"},
		{name: "no birth", text: months, columns: "time:time", want: "200101 200102 200103 200104 200112", warning: "plain numbers"},
		{name: "no dates", text: months, columns: "time:time", keys: `"dates":"none"`, want: "200101 200102 200103 200104 200112"},
		{name: "round numbers", text: "time\n20000000\n19000000\n200000\n", columns: "time:time", want: "20000000 19000000 200000"},
		{name: "decimal years", text: "birth\n1950.03\n1951.5\n", columns: "birth:time", want: "1950.03 1951.5"},
		{name: "seasons", text: "x\n2001-02\n2002-03\n", columns: "x:inferred", want: "2001-02 2002-03"},
		{name: "no month 13", text: "birth\n195003\n195013\n", columns: "birth:time", refusal: "line 3|195013|read.dates"},
		{name: "a day with no month", text: "birth\n1950-00-12\n", columns: "birth:time", refusal: "no date"},
		{name: "a spreadsheet's zero", text: "birth\n00.01.1900\n", columns: "birth:time", refusal: "no date"},
		// In turn the birth, the exit and the entry are the middle of the days that are left. The last rows have no such days.
		{name: "in order", columns: "birth:time entry:time time:time", warning: "moves within",
			text: "birth,entry,time\n1950-03,,1950-03-06\n,2001-03-20,2001-03\n,2001-00,2001-01-12\n1950-03,1950-03,1950-03\n" +
				",2001-03,2001-03-01\n,2001-03-31,2001-03\n,2001-04-02,2001-03\n",
			want: "1950-03-03||1950-03-06 |2001-03-20|2001-03-26 |2001-01-06|2001-01-12 1950-03-15|1950-03-15|1950-03-23 " +
				"|2001-03-01|2001-03-01 |2001-03-31|2001-03-31 |2001-04-02|2001-03-15"},
	}...))
}

func TestMonthsLeaveTheFilesCellsAlone(t *testing.T) {
	var file File
	for _, c := range [][2]string{{"birth", "1950-03-15"}, {"time", "195003"}} {
		got, err := file.Read(t.Context(), Source{Role: "data", Reader: strings.NewReader("x\n195003\n")}, spec.Reading{},
			func([]string) ([]Request, error) { return []Request{{"x", spec.Temporal, "columns." + c[0]}}, nil })
		if err != nil || show(got, 1) != c[1] {
			t.Fatalf("as %s: %v, %v", c[0], got, err)
		}
	}
}

func TestASurveyFindsBirthsInMonths(t *testing.T) {
	const text = "left,born\n200101,195001\n200102,195002\n200103,195003\n200104,195004\n200105,195005\n"
	s, err := ReadSurvey(t.Context(), Source{Role: "data", Reader: strings.NewReader(text)}, spec.Reading{}, func(string) bool { return true })
	if err != nil {
		t.Fatal(err)
	}
	if got := []string{s.Columns[0].Cell(0), s.Columns[1].Cell(0)}; !slices.Equal(got, []string{"200101", "1950-01-15"}) {
		t.Errorf("read %q", got)
	}
}
