package lifetable

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// example is a life table and what comes of it: a description, or the words of a refusal.
type example struct {
	name, keys, want, refusal string
	// text is one file, or several that each start with a line "== NAME". In an .xlsx file, "-- NAME" starts a sheet.
	text string
}

func (c example) read(t *testing.T) (*Table, error) {
	var how spec.Reading
	if err := json.Unmarshal([]byte("{"+c.keys+"}"), &how); err != nil {
		t.Fatal(err)
	}
	if !strings.HasPrefix(c.text, "== ") {
		c.text = "== rates.csv\n" + c.text
	}
	var sources []table.Source
	for _, part := range strings.Split(c.text, "== ")[1:] {
		name, text, _ := strings.Cut(part, "\n")
		if strings.HasSuffix(name, ".xlsx") {
			text = workbook(t, text)
		}
		sources = append(sources, table.Source{Role: "life_table", Name: name, Reader: strings.NewReader(text)})
	}
	return ReadAll(t.Context(), sources, how, nil)
}

func workbook(t *testing.T, text string) string {
	book := excelize.NewFile() // its first sheet stays empty
	for _, part := range strings.Split(text, "-- ")[1:] {
		lines := strings.Split(part, "\n")
		_, err := book.NewSheet(lines[0])
		for i, line := range lines[1:] {
			for k, cell := range strings.Split(line, ",") {
				err = errors.Join(err, book.SetCellDefault(lines[0], fmt.Sprintf("%c%d", 'A'+k, i+1), cell))
			}
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	data, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func runExamples(t *testing.T, all []example) {
	for _, c := range all {
		t.Run(c.name, func(t *testing.T) {
			got, err := c.read(t)
			if c.refusal == "" {
				if err != nil {
					t.Fatal(err)
				}
				if describe(got) != c.want {
					t.Errorf("got  %s\nwant %s\n%v", describe(got), c.want, got.Warnings)
				}
				return
			}
			for word := range strings.SplitSeq(c.refusal, "|") {
				if refusal := new(result.Refusal); !errors.As(err, &refusal) || !strings.Contains(refusal.Message, word) {
					t.Errorf("got %v, want a refusal with %q", err, word)
				}
			}
		})
	}
}

const (
	men       = "age,mx\n0,0.03\n1,0.04\n"
	women     = "age,mx\n0,0.01\n1,0.02\n"
	bothSexes = "female: [0 1] [0.01 0.02] 2; male: [0 1] [0.03 0.04] 2"
	bothYears = " 2018-2019: [0 1] [0.03 0.04] 2;  2019-2020: [0 1] [0.01 0.02] 2"
	twoBlocks = "age,mx,ex,age,mx,ex\n0,0.03,70,0,0.01,80\n1,0.04,69,1,0.02,79\n"
)

var layouts = []example{
	{name: "side by side", text: "Males,,,Females,,\n" + twoBlocks, want: bothSexes},
	{name: "centred over the blocks", text: ",,Men,,,Women\n" + twoBlocks, want: bothSexes},
	{name: "titles over the blocks", text: "Males and females\nTable 1: males,,,Table 2: females\n" + twoBlocks, want: bothSexes},
	{name: "header line given", text: "Males,,,Females,,\n" + twoBlocks, keys: `"header_line":2`, want: bothSexes},
	{name: "between spaces", text: "Male Female\n" + strings.ReplaceAll(twoBlocks, ",", " "), want: bothSexes},
	{name: "sums beside the blocks", text: "Males,,Females,,\nage,mx,age,mx,rate\n0,0.03,0,0.01,0.5\n1,0.04,1,0.02,0.6\n",
		want: bothSexes},
	{name: "sums beside a table", text: "age,qx,mx_raw\n0,0.1,0.3\n", want: ": [0] [0.1054] 1"},
	{name: "no cohort table", text: "Rates for a birth cohort\nyear,age,mx\n2018,0,0.1\n", want: " 2018-2019: [0] [0.1] 1"},
	{name: "a cohort table", text: "Born in 1918\nage,mx\n0,0.1\nBorn in 1919\n0,0.2\n",
		want: " 1918-1919: [0] [0.1] 1;  1919-1920: [0] [0.2] 1; cohort"},
	{name: "blocks with no sex", text: twoBlocks, refusal: `line 2|"Males"|read_life_table.columns`},
	{name: "one block with no sex", text: "Males,,,,,\n" + twoBlocks, refusal: "row above"},
	{name: "measures over sexes", text: "Age,mx,,ex,\n,Male,Female,Male,Female\n0,0.03,0.01,70,80\n1,0.04,0.02,69,79\n",
		want: bothSexes},
	{name: "age over x", text: "Age,Males,,Females,\nx,mx,ex,mx,ex\n0,0.03,70,0.01,80\n1,0.04,69,0.02,79\n", want: bothSexes},
	{name: "units below the names", text: "Age,qx,ex\nyears,rate,years\n0,0.1,70\n1,0.5,69\n", want: ": [0 1] [0.1054 0.6931] 2"},
	{name: "stacked", text: "Males\n" + men + "\nNote: females follow\nFemales\n" + women, want: bothSexes},
	{name: "stacked below one header", text: "age,mx\nMales,\n0,0.03\n1,0.04\nFemales,\n0,0.01\n1,0.02\n", want: bothSexes},
	{name: "stacked years", text: "2018\n" + men + "2019\n" + women, want: bothYears},
	{name: "stacked with no sex", text: men + women, refusal: "line 5|line 2|Females|header_line"},
	{name: "stacked, one with no sex", text: men + "Females\n" + women, refusal: "line 2|which sex"},
	{name: "merged cells", text: "sex,age,mx\nMale,0,0.03\n,1,0.04\nFemale,0,0.01\n,1,0.02\n", want: bothSexes},
	{name: "an empty sex", text: "sex,age,mx\nM,0,0.03\nM,1,0.04\n,0,0.01\nF,1,0.02\n", refusal: "line 4|empty"},
	{name: "years across", text: "Death rates\nage,X2018,X2019\n0,0.03,0.01\n1,0.04,0.02\n", want: bothYears},
	{name: "no measure named", text: "age,2018,2019\n0,0.03,0.01\n1,0.04,0.02\n", want: bothYears + "; life-table-measure"},
	{name: "a title of something else", text: "Life expectancy\nage,Male,Female\n0,70,80\n",
		refusal: "title|read_life_table.measure"},
	{name: "a unit in the name", text: "age,Death rate per 1000\n0,30\n1,40\nAll ages,9\n", want: ": [0 1] [0.03 0.04] 2"},
	{name: "decimal commas", text: "Males;;Females;\nage;mx;age;mx\n0;0,03;0;0,01\n1;0,04;1;0,02\n", want: bothSexes},
	{name: "a comma too many", text: "age,mx\n0,0.03\n1,0,04\n2,0.05\n", refusal: "line 3|3 cells"},
	{name: "row names", text: "\"age\" \"mx\"\n\"1\" 0 0.03\n\"2\" 1 0.04\n", want: ": [0 1] [0.03 0.04] 2"},
	{name: "a slip in the figures", text: "Males\n" + men + "Females\nage,mx\n0,0.01\n1,O.02\n", refusal: `line 8|"O.02"`},
	{name: "a slip in others", text: "age,mx,lx\n0,0.03,many\n1,0.04,9\n", want: ": [0 1] [0.03 0.04] 2"},
	{name: "a slip in an age", text: "age,mx\nbirth,.03\n1,0.04\n", refusal: `line 2|"birth"`},
	{name: "codes with labels", text: "indic_de,sex,age,OBS_VALUE\nDEATHRATE:Death rate,M:Males,Y_LT1:Less than 1 year,0.03\n",
		want: "male: [0] [0.03] 1"},
	{name: "stacked, own names", text: "what,age,n\nrisk,0,0.1\nleft,0,70\n",
		keys: `"columns":{"indicator":"what","value":"n","qx":"risk"}`,
		want: ": [0] [0.1054] 1"},
	{name: "the WHO's portal", text: "IndicatorCode,Period,Dim1 type,Dim1,Dim2,FactValueNumeric,Value\n" +
		"LIFE_0000000029,2019,Sex,Male,<1 year,0.0312,0.03\nLIFE_0000000035,2019,Sex,Male,<1 year,70,70\n",
		want: "male 2019-2020: [0] [0.0312] 1"},
	{name: "percentiles", text: "yearofbirth,sex,age,percentile,llx,lx,mx\n1990,male,0,5,9,10,0.01\n1990,male,0,median,9,10,0.02\n",
		want: "male 1990-1991: [0] [0.02] 1; cohort"},
	{name: "symbols below descriptions", text: "Life table for males: 2019\n" +
		"Age (years),Probability of dying between ages x and x + 1,Number surviving to age x,Person-years lived\n,qx,lx,Lx\n" +
		"0–1,0.1,\"100,000\",95000\n1–2,0.5,\"90,000\",70000\n2 and over,1,\"45,000\",9\nSOURCE: invented.\n",
		want: "male: [0 1] [0.1054 0.6931] 2"},
	{name: "a margin of error", text: "REF_DATE,Age group,Sex,Element,VALUE\n" +
		"2017/2019,0 years,Males,Death probability between age x and x+1 (qx),0.1\n" +
		"2017/2019,0 years,Males,Margin of error of the death probability (m.e.(qx)),0.01\n", want: "male 2017-2020: [0] [0.1054] 1"},
	{name: "stacked by sex", text: "measure,age,male,female\nmx,0,0.03,0.01\nmx,1,0.04,0.02\nex,0,70,80\n", want: bothSexes},
	{name: "a block a measure", text: "Life expectancy\nage,Male,Female\n0,70,80\n1,69,79\n" +
		"Death rates\nage,Male,Female\n0,0.03,0.01\n1,0.04,0.02\n", want: bothSexes},
	{name: "stacked deaths", text: "item,age,value\nDeaths,60,1\nPopulation,60,50\n", want: ": [60] [0.02] 61"},
	{name: "several countries", text: "indic_de,age,geo\\time\t2018 \nDEATHRATE,Y1,AT\t0.1 \nDEATHRATE,Y1,BE\t0.2 e\n",
		refusal: `("geo")|table_by`},
	{name: "an unknown name", text: men, keys: `"columns":{"rate":"mz"}`, refusal: `no column "mz"|"mx"`},
	{name: "an absent measure", text: men, keys: `"measure":"qx"`, refusal: `"qx"|read_life_table.measure`},
	{name: "rolling periods", text: "period,age,mx\n2016-18,0,0.1\n2017-19,0,0.2\n",
		want: " 2016-2019: [0] [0.1] 1;  2018-2020: [0] [0.2] 1"},

	{name: "a sheet a sex", text: "== a.xlsx\n-- Males\n" + men + "-- F\n" + women, want: bothSexes},
	{name: "years in the titles", text: "== a.xlsx\n-- T1\nRates in 2018\n" + men + "-- T2\nRates in 2019\n" + women,
		want: bothYears},
	{name: "a sheet with no year", text: "== a.xlsx\n-- 2018\n" + men + "-- 2019\n" + women + "-- Latest\n" + women,
		refusal: `sheet "Latest"|which years|read_life_table.sheet`},
	{name: "a sheet a country", text: "== a.xlsx\n-- England\n" + men + "-- Wales\n" + women,
		want: ": [0 1] [0.03 0.04] 2; other-sheets"},
	{name: "two sheets for one sex", text: "== a.xlsx\n-- Men\n" + men + "-- Women\n" + women + "-- Rural women\n" + women,
		refusal: `sheet "Rural women"|sheet "Women"|read_life_table.sheet`},
	{name: "periods and cohorts", text: "== a.xlsx\n-- period qx\nage,2018\n0,0.1\n-- cohort qx\nage,2018\n0,0.1\n",
		refusal: "year of birth"},
	{name: "numbers in any country", text: "== a.xlsx\n-- A\n" + men, keys: `"decimal":"comma"`, want: ": [0 1] [0.03 0.04] 2"},

	{name: "a file a sex", text: "== females/LifeMale.csv\n" + men + "== fltper_1x1.txt\n" + women, want: bothSexes},
	{name: "a file a year", text: "== lt2019.csv\n" + women + "== lt2018.csv\n" + men, want: bothYears},
	{name: "one file's name says nothing", text: "== male-2018.csv\n" + men, want: ": [0 1] [0.03 0.04] 2"},
	{name: "a file with no sex", text: "== men.csv\n" + men + "== b.csv\n" + women, refusal: `file "b.csv"|which sex`},
	{name: "files with no sex", text: "== a.csv\n" + men + "== b.csv\n" + women, refusal: `file "b.csv"|overlap|"a.csv"`},
	{name: "a name against a title", text: "== men.csv\nFemales\n" + men + "== b.csv\nMales\n" + women, refusal: "name says male"},
	{name: "overlapping years", text: "== 2015-2019.csv\n" + men + "== 2018.csv\n" + women, refusal: "2018 overlap|2015-2019"},
	{name: "an edition's year", text: "== a.csv\nMales\nPublished 2020\n" + men + "== b.csv\nFemales\nPublished 2021\n" + women,
		want: bothSexes},
}

func TestLayouts(t *testing.T) { runExamples(t, layouts) }

// atAges writes a table with the rate 0.01 at each age.
func atAges(name, ages string) string {
	return name + ",rate\n" + strings.ReplaceAll(ages+" ", " ", ",0.01\n")
}

func TestMidpoints(t *testing.T) {
	const three, warned = " [0.01 0.01 0.01] ", "; life-table-midpoints"
	runExamples(t, []example{
		{name: "five years", text: atAges("age", "2.5 7.5 12.5"), want: ": [0 5 10]" + three + "15" + warned},
		{name: "single years", text: atAges("age", "40.5 41.5 42.5"), want: ": [40 41 42]" + three + "43" + warned},
		{name: "completed years", text: atAges("age", "42 47 52"), want: ": [40 45 50]" + three + "55" + warned},
		{name: "ten completed years", text: atAges("age", "4.5 14.5 24.5"), want: ": [0 10 20]" + three + "30" + warned},
		{name: "abridged", text: atAges("age", "0.5 3 7.5 12.5"), want: ": [0 1 5 10] [0.01 0.01 0.01 0.01] 15" + warned},
		{name: "abridged loosely", text: atAges("age", "0 2.5 7.5 12.5"), want: ": [0 1 5 10] [0.01 0.01 0.01 0.01] 15" + warned},
		{name: "an open group", text: atAges("age", "77.5 82.5 85+"), want: ": [75 80 85]" + three + "+Inf" + warned},
		{name: "decimal commas", text: "age;qx\n2,5;0,5\n7,5;0,5\n", want: ": [0 5] [0.1386 0.1386] 10" + warned},
		{name: "by the column's name", text: atAges("mid_age", "25 35 45"), want: ": [20 30 40]" + three + "50"},
		{name: "either", text: atAges("age", "5 15 25"), want: ": [5 15 25]" + three + "35" + warned},
		{name: "uneven", text: atAges("age", "24.5 29.5 34.5"), refusal: `midpoints|{"midpoint": "age"}|{"age_start": "age"}`},
		{name: "said to be", text: atAges("age", "24.5 29.5 34.5"), keys: `"columns":{"midpoint":"age"}`,
			want: ": [22 27 32]" + three + "37"},
		{name: "said not to be", text: atAges("age", "2 7 12"), keys: `"columns":{"age_start":"age"}`,
			want: ": [2 7 12]" + three + "17"},
		{name: "half years", text: atAges("age", "0.5 1 1.5"), want: ": [0.5 1 1.5]" + three + "2"},
		{name: "periods", text: "year,age,rate\n1992.5,0,0.1\n1997.5,0,0.2\n",
			want: " 1990-1995: [0] [0.1] 1;  1995-2000: [0] [0.2] 1" + warned},
	})
}

// The rates are worked by hand: −log(1 − 0.01) = 0.01005, −log(1 − 0.02) = 0.0202.
func TestFiguresAreCheckedAndCompared(t *testing.T) {
	const fromQx = ": [60 61] [0.01005 0.0202] 62"
	runExamples(t, []example{
		{name: "commutation", text: "x,q(x),D(x),M(x)\n60,0.01,17000,9000\n61,0.02,16400,8800\n", want: fromQx},
		{name: "commutation of one birth", text: "x,qx,Mx\n60,0.01,0.09\n61,0.02,0.088\n", want: fromQx},
		{name: "commutation beside rates", text: "x,M(x),m(x)\n60,9000,0.01\n61,8800,0.02\n", want: ": [60 61] [0.01 0.02] 62"},
		{name: "commutation alone", text: "x,Dx,Mx,Nx\n60,170,90,999\n61,164,88,829\n", refusal: "commutation|q(x)"},
		{name: "a demographer's Mx", text: "x,Nx,Dx,Mx\n60,900,9,0.01\n61,800,16,0.02\n", want: ": [60 61] [0.01 0.02] 62"},
		{name: "per 1,000", text: "age,rate\n60,12\n70,30\n", refusal: "line 3|read_life_table.unit"},
		{name: "a wrong unit", text: "age,rate\n60,1200\n70,3000\n", keys: `"unit":"per-1000"`, refusal: "read_life_table.unit"},
		{name: "per 1,000 beside qx", text: "age,mx,qx\n60,10,0.01\n61,20,0.02\n", want: fromQx + "; life-table-columns"},
		{name: "a unit of one column", text: "age,mx,qx\n60,10,0.01\n61,20,0.02\n", keys: `"unit":"per-1000"`,
			want: ": [60 61] [0.01 0.02] 62"},
		{name: "survival for rates", text: "age,Male,Female\n20,0.99,0.99\n30,0.98,0.99\n40,0.97,0.98\n", refusal: `"px"`},
		{name: "a mark for no figure", text: atAges("age", "0 1 2 3 4 5 6 7 8 9 10") + "11,999\n",
			refusal: "line 13|read_life_table.missing"},
		{name: "swapped sexes", text: "age,mx_male,mx_female\n40+,0.01,0.02\n",
			want: "female: [40] [0.02] +Inf; male: [40] [0.01] +Inf; life-table-sexes"},
		{name: "falling rates", text: "age,rate\n20,0.2\n70,0.1\n", want: ": [20 70] [0.2 0.1] 120; life-table-shape"},
		{name: "disagreement", text: "age,mx,qx\n60,0.101,0.0100\n61,0.202,0.0201\n",
			refusal: `"mx" and "qx" disagree|read_life_table.measure`},
		{name: "disagreement settled", text: "age,mx,qx\n60,0.101,0.0100\n61,0.202,0.0201\n", keys: `"measure":"rate"`,
			want: ": [60 61] [0.101 0.202] 62; life-table-columns"},
		{name: "one year's qx at every fifth age", text: "age,qx,lx\n60,0.0101,90000\n65,0.0202,85000\n70,0.03,75000\n",
			refusal: "disagree"},
		{name: "rounding", text: "age,mx,lx\n10,0.00011,999\n11,0.00012,999\n12,0.00013,998\n",
			want: ": [10 11 12] [0.00011 0.00012 0.00013] 13"},
		{name: "one slip", text: "age,mx,qx\n60,0.00401,0.00100\n61,0.10001,0.09517\n",
			want: ": [60 61] [0.00401 0.1] 62; life-table-columns"},
	})
}
