package lifetable

import (
	"strings"
	"testing"
)

// The layouts are those of Destatis's table 12621-0001 and of Statistik Austria's workbooks. The figures are invented:
// −log(0.99) = 0.01005, −log(0.98) = 0.0202, −log(0.97) = 0.03046 and −log(0.96) = 0.04082.
func TestTablesInGerman(t *testing.T) {
	const (
		women, men = "[0 1] [0.01005 0.0202] 2", "[0 1] [0.03046 0.04082] 2"
		measures   = "Sterbewahrscheinlichkeit [q(x)];;Überlebende [l(x)];;Durchlebte Jahre [L(x)];"
		genesis    = "Tabelle: 12621-0001\nSterbetafel: Deutschland, Jahre,;;;\n;Geschlecht;;;;;;;;;;;\n;männlich;;;;;;weiblich;;;;;\n" +
			";" + measures + ";" + measures + "\n;Ziffer;Ziffer;Anzahl;Anzahl;Jahre;Jahre;Ziffer;Ziffer;Anzahl;Anzahl;Jahre;Jahre\n"
		period = ";;;;;;;;;;;;\n0 Jahre;0,03;e;100000;e;98500;e;0,01;e;100000;e;99500;e\n1 Jahr;0,04;e;97000;e;95060;e;0,02;e;99000;e;98010;e\n"
		notes  = "__________\n\"q(x) = vom Alter x bis x+1\nl(x) = im Alter x\"\n© Amt, 2025\nStand: 09.12.2025 / 13:53:20\n"
		flat   = "time;2_variable_attribute_label;3_variable_attribute_label;value;value_variable_label\n" +
			"2020;weiblich;1 Jahr;0,02;Q\n2020;männlich;0 Jahre;0,03;Q\n2020;weiblich;0 Jahre;0,01;Q\n2020;männlich;1 Jahr;0,04;Q\n"
		austria = "Sterbetafel 2020\n\nGenaues Alter,Männer,,Frauen,,Männer und Frauen (Unisex-Tafel),,Genaues Alter\n" +
			"x,qx,lx,qx,lx,qx,lx,x\n0,0.03,1000,0.01,1000,0.01,1000,0\n1,0.04,970,0.02,990,0.02,990,1\nQ: Amt. Erstellt am: 24.07.2021\n"
		in2020 = "female 2020-2021: " + women + "; male 2020-2021: " + men
	)
	runExamples(t, []example{
		{name: "GENESIS", text: genesis + "2019/21" + period + notes, want: "female 2019-2022: " + women + "; male 2019-2022: " + men},
		{name: "GENESIS, two periods", text: genesis + "2016/18" + period + "2019/21" + period + notes,
			want: "female 2016-2019: " + women + "; female 2019-2022: " + women + "; male 2016-2019: " + men + "; male 2019-2022: " + men},
		{name: "GENESIS, flat", text: strings.ReplaceAll(flat, "Q", "Sterbewahrscheinlichkeit [q(x)]"), want: in2020},
		{name: "Austria", text: "== at.xlsx\n-- 2020\n" + austria, want: " 2020-2021: " + women + "; " + in2020 + "; total"},
		{name: "a sheet a sex", want: "female: " + women + "; male: " + men,
			text: "== at.xlsx\n-- männlich\nx,q(x)\n0,0.03\n1,0.04\n-- weiblich\nx,q(x)\n0,0.01\n1,0.02\n"},
		{name: "groups", want: "female 2020-2021: [0 1 5] [0.003 0.001 0.02] +Inf",
			text: "Jahr;Geschlecht;Alter;Sterbeziffer je 1 000\n2020;Frauen;unter 1 Jahr;3\n2020;Frauen;1 bis unter 5 Jahre;1\n" +
				"2020;Frauen;5 Jahre und mehr;20\n"},
		{name: "bare numbers are no ages", text: ",qx\n0,0.01\n1,0.02\n", refusal: `no column is named "age"`},
	})
}
