package kinship_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

// 3 and 5 have unknown fathers, so they are unrelated and their child 6 is not inbred.
const unknownFathers = "id,father,mother\n2,0,0\n3,M,2\n4,0,0\n5,M,4\n6,3,5\n"

func TestMarksOfAnUnknownParent(t *testing.T) {
	for _, mark := range []string{"-9", "-1", "-99.00", "0E+00", "?", "unknown", "Not known", "UNK", "000", "9999", "-", "x"} {
		file := strings.ReplaceAll(unknownFathers, "M", mark)
		if got := pairs(t, fittest.Fit(t, spec("", ""), file)); got["6 6"] != 0.5 || got["3 5"] != 0 {
			t.Errorf("%s: %v", mark, got)
		}
		s, _ := estimators.ParseSpec([]byte(`{"model": "kinship"}`))
		r, err := estimators.Fit(t.Context(), s, estimators.Inputs{
			Data:     estimators.File{Name: "data.csv", Reader: strings.NewReader("id,age\n6,50\n")},
			Pedigree: estimators.File{Name: "pedigree.csv", Reader: strings.NewReader(file)},
		})
		if err != nil || pairs(t, r)["6 6"] != 0.5 {
			t.Errorf("%s in a joined file: %v", mark, err)
		}
	}
}

func TestIDsThatOnlyLookLikeMarks(t *testing.T) {
	for id, further := range map[string]string{"99": "98,0,0\n", "999": "999,0,0\n", "000": "000,0,0\n", "-1": "7,-3,-2\n"} {
		if got := pairs(t, fittest.Fit(t, spec("", ""), strings.ReplaceAll(unknownFathers, "M", id)+further)); got["3 5"] != 0.125 {
			t.Errorf("%s: %v", id, got)
		}
	}
}

func TestAParentWithTooManyPartners(t *testing.T) {
	herd, town := "id,father,mother\n", "id,father,mother\n"
	for i := range 60 {
		herd += fmt.Sprintf("c%d,sire%d,m%d\n", i, i%5, i)
		town += fmt.Sprintf("c%d,f%d,m%d\nd%d,ABSENT,m%d\n", i, i, i, i, i)
	}
	if got := pairs(t, fittest.Fit(t, spec("", ""), herd)); got["c0 c5"] != 0.125 {
		t.Errorf("half-siblings in a herd have %v", got["c0 c5"])
	}
	_, err := fittest.Try(t, spec("", ""), town)
	fittest.Refused(t, err, "ABSENT", "60 known partners")
	if got := pairs(t, fittest.Fit(t, spec("", `, "read": {"missing": {"father": ["ABSENT"]}}`), town)); got["d0 d1"] != 0 {
		t.Errorf("strangers have %v", got["d0 d1"])
	}
}

func TestAParentInAnotherFamily(t *testing.T) {
	const file = "f,id,father,mother\nA,1,0,0\nA,2,1,0\nB,3,0,0\nB,4,3,2\n"
	_, err := fittest.Try(t, spec(`, "family": "f"`, ""), file)
	fittest.Refused(t, err, `"2"`, `"A"`, `"B"`)
	if got := pairs(t, fittest.Fit(t, spec("", ""), file)); got["1 4"] != 0.125 {
		t.Error(got)
	}
	s, _ := estimators.ParseSpec([]byte(`{"model": "kinship", "columns": {"family": ""}}`))
	fam := estimators.File{Name: "study.fam", Reader: strings.NewReader("A 1 0 0 1 1\nB 2 1 0 1 1\n")}
	if r, err := estimators.Fit(t.Context(), s, estimators.Inputs{Data: fam}); err != nil || pairs(t, r)["1 2"] != 0.25 {
		t.Errorf("a .fam file without its families: %v", err)
	}
}

func TestWhatIsNoColumnOfIdenticalTwins(t *testing.T) {
	const roles = `, "family": "f", "twin": "twin"`
	file := func(values string) string {
		text := "f,id,father,mother,twin\n"
		for i, value := range strings.Split(values, " ") {
			text += fmt.Sprintf("%d,%c,p,q,%s\n", i/4, 'a'+i%4, value)
		}
		return text
	}
	for _, values := range []string{
		"MZ MZ DZ DZ", "yes yes no no", "y y n n y y n n", "1 1 0 0 1 1", "1 1 0 0 2 2 0 0 1 1", "1 2 0 0 1 2",
	} {
		_, err := fittest.Try(t, spec(roles, ""), file(values))
		fittest.Refused(t, err, "flag", `"twin"`)
	}
	for _, values := range []string{"1 1 2 2 1 1", "7 7 -9 -9 8 8", "b a 0 0 b a", "0 a 0 0", "MZ MZ ? ? MZ MZ"} {
		if got := pairs(t, fittest.Fit(t, spec(roles, ""), file(values))); got["0:a 0:b"] != 0.5 || got["0:b 0:c"] != 0.25 {
			t.Errorf("%s: %v", values, got)
		}
	}
	_, err := fittest.Try(t, spec(`, "sex": "sex", "twin": "twin"`, ""), "id,father,mother,sex,twin\na,,,,1\nb,,,F,1\nc,,,M,1\n")
	fittest.Refused(t, err, `"b" is female and "c" is male`)
}
