package options

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

var covariateList = spec.Option{Key: "covariates", Kind: spec.KindCovariates}

func TestTermsAreReadAndWrittenBack(t *testing.T) {
	for text, want := range map[string]string{
		"sex, spline(age, df = 4) ,interaction(sex,age)": `["sex",{"column":"age","spline":4},{"interaction":["sex","age"]}]`,
		"spline(bmi (kg/m2),3),interaction(a:b,c,d)":     `[{"column":"bmi (kg/m2)","spline":3},{"interaction":["a:b","c","d"]}]`,
		"a:b,a*b,spline(age),interaction(x),ns(age,4)":   `["a:b","a*b","spline(age)","interaction(x)","ns(age","4)"]`,
	} {
		value, err := FromText(covariateList, text)
		if got, _ := json.Marshal(value); err != nil || string(got) != want {
			t.Errorf("%s gives %s, %v", text, got, err)
		}
		short := ToText(covariateList, value)
		if back, _ := FromText(covariateList, short); short[0] == '[' || !reflect.DeepEqual(back, value) {
			t.Errorf("%s is written back as %s", text, short)
		}
	}
}

func TestTermsThatTheShortFormWouldChangeStayJSON(t *testing.T) {
	for _, text := range []string{
		`["spline(age,4)"]`, `["spline(age","4)"]`, `[{"interaction":["a,b","c"]}]`, `[{"column":"a","type":"category"}]`,
		`[{"column":"age","effect":"family","spline":3}]`, `[{"effect":"family","interaction":["a","b"]}]`,
	} {
		value, _ := FromText(covariateList, text)
		if got := ToText(covariateList, value); got != text {
			t.Errorf("%s is written as %s", text, got)
		}
	}
}

func TestABrokenTermIsRefusedWithItsCure(t *testing.T) {
	for text, want := range map[string]string{
		"spline(age,4":                   "not a whole term",
		"spline(age,4)x":                 "not a whole term",
		"interaction(sex,)":              "not a whole term",
		"spline(age,0)":                  "from 1 to 12",
		"spline(age,2.5)":                "from 1 to 12",
		"spline(age,3,4)":                "from 1 to 12",
		"interaction(sex,spline(age,4))": "List a spline by itself",
	} {
		if _, err := FromText(covariateList, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", text, err)
		}
	}
}
