package strictjson

import (
	"strings"
	"testing"
)

type document struct {
	Model string             `json:"model"`
	Seed  *int               `json:"seed"`
	Fixed map[string]float64 `json:"fixed"`
}

func TestEncodings(t *testing.T) {
	for _, text := range []string{
		`{"model":"ø"}`,
		"\ufeff" + `{"$schema": "x", "model":"ø"}`,
		"\xff\xfe" + strings.ReplaceAll(`{_"_m_o_d_e_l_"_:_"_`+"\xf8"+`_"_}_`, "_", "\x00"),
		strings.ReplaceAll(`_{_"_m_o_d_e_l_"_:_"_`+"\xf8"+`_"_}`, "_", "\x00"),
	} {
		var got document
		if err := Decode([]byte(text), "spec", &got); err != nil || got.Model != "ø" {
			t.Errorf("%q gave %+v, %v", text, got, err)
		}
	}
}

func TestWholeNumberWithPoint(t *testing.T) {
	var got document
	if err := Decode([]byte(`{"seed": 20.00, "model": "1.0"}`), "spec", &got); err != nil || *got.Seed != 20 || got.Model != "1.0" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"{\n\"model\": \"\xf8\"}":    "line 2: the spec is not in UTF-8",
		"{\n\"model\": \"a\",\n}":    "line 3",
		`{"modle": "a"}`:             `Did you mean "model"?`,
		`{"model": "a", "model": 1}`: "twice",
		`{"seed": 1.5}`:              "whole number",
		`{"model": 1}`:               "text in quotes",
		`{"fixed": {"a": null}}`:     `"fixed.a"`,
		strings.Repeat(" ", 2<<20):   "limit",

		strings.Repeat("[", 99) + strings.Repeat("]", 99): "deep",
	} {
		if err := Decode([]byte(text), "spec", new(document)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gave %v, want %q", text, err, want)
		}
	}
}
