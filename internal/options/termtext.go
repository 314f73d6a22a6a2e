package options

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// In a line of covariates, a term is written spline(age,4) or interaction(sex,age). Each has a comma
// within its brackets, and a column's name in such a line has none. So no name is ever taken for a term,
// as "dose:day" or "ns(age)" would be with the marks of R's formulas.

// termsHelp says how the terms are written.
const termsHelp = "Write spline(age,4) for a natural spline with 4 degrees of freedom, and interaction(sex,age) for R's sex:age."

// covariates reads "sex, spline(age,4), interaction(sex,age)".
func covariates(o spec.Option, text string) (any, error) {
	var list []any
	for items := split(text, ","); len(items) > 0; {
		function, _, hasBracket := strings.Cut(items[0], "(")
		function = strings.TrimSpace(function)
		if !hasBracket || (function != "spline" && function != "interaction") || unclosed(items[0]) <= 0 {
			list, items = append(list, items[0]), items[1:]
			continue
		}
		n := 1
		for depth := unclosed(items[0]); depth > 0 && n < len(items); n++ {
			depth += unclosed(items[n])
		}
		term, err := termOf(o, function, strings.Join(items[:n], ","))
		if err != nil {
			return nil, err
		}
		list, items = append(list, term), items[n:]
	}
	if list == nil {
		return nil, nil
	}
	return list, nil
}

func unclosed(text string) int { return strings.Count(text, "(") - strings.Count(text, ")") }

func termOf(o spec.Option, function, text string) (map[string]any, error) {
	_, inside, _ := strings.Cut(text, "(")
	inside, closed := strings.CutSuffix(inside, ")")
	arguments := split(inside, ",")
	if !closed || unclosed(text) != 0 || len(arguments) < 2 {
		return nil, refuse.Field("bad-value", o.Key, "%.80q is not a whole term. %s", say.Setting(text), termsHelp)
	}
	if function == "interaction" {
		var columns []any
		for _, name := range arguments {
			if unclosed(name) != 0 {
				return nil, refuse.Field("bad-value", o.Key, "%.80q must name only columns. List a spline by itself, "+
					"as in sex,spline(age,4),interaction(sex,age): the interaction then uses it.", say.Setting(text))
			}
			columns = append(columns, name)
		}
		return map[string]any{"interaction": columns}, nil
	}
	df, err := strconv.Atoi(strings.TrimPrefix(strings.ReplaceAll(arguments[1], " ", ""), "df="))
	if err != nil || len(arguments) > 2 || df < 1 || df > MaxSpline {
		return nil, refuse.Field("bad-value", o.Key,
			"%.80q must give a column and from 1 to %d degrees of freedom, as in spline(age,4).", say.Setting(text), MaxSpline)
	}
	return map[string]any{"column": arguments[0], "spline": json.Number(strconv.Itoa(df))}, nil
}

// termText writes a spline or an interaction, without any other key that it has.
func termText(term map[string]any) string {
	columns, isInteraction := term["interaction"].([]any)
	if !isInteraction {
		return fmt.Sprintf("spline(%v,%v)", term["column"], term["spline"])
	}
	var names []string
	for _, name := range columns {
		names = append(names, fmt.Sprint(name))
	}
	return "interaction(" + strings.Join(names, ",") + ")"
}
