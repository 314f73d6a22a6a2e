package expression

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"
)

// tree writes a node with every call in brackets.
func tree(n *Node) string {
	switch n.Kind {
	case Number, Date:
		return fmt.Sprint(n.Value)
	case Text:
		return "'" + n.Name + "'"
	case Missing:
		return "?"
	case Column:
		return n.Name
	}
	parts := []string{n.Name}
	for _, arg := range n.Args {
		parts = append(parts, tree(arg))
	}
	return "(" + strings.Join(parts, " ") + ")"
}

// The order of the operators is that of R's ?Syntax.
var trees = map[string]string{
	"a - b - c":                     "(- (- a b) c)",
	"a + b * c / d":                 "(+ a (/ (* b c) d))",
	"-2 ^ 2":                        "(negate (^ 2 2))",
	"2 ^ -a ^ 3":                    "(^ 2 (negate (^ a 3)))",
	"1e-3+.5-1E+2":                  "(- (+ 0.001 0.5) 100)",
	"not a == 1 AND b or c":         "(or (and (not (== a 1)) b) c)",
	"a or b and c":                  "(or a (and b c))",
	"a+1 not in (-1, 2)":            "(not (in (+ a 1) -1 2))",
	"`body mass`>=âge.2":            "(>= body mass âge.2)",
	`paste('it''s', "a", '', NA)`:   "(paste 'it's' 'a' ? ?)",
	"date - DATE('1970-01-31')":     "(- date 30)",
	"if(missing(x), 0, round(x,1))": "(if (missing x) 0 (round x 1))",
}

func TestParse(t *testing.T) {
	for source, want := range trees {
		node, err := Parse(source)
		if err != nil {
			t.Errorf("%s: %v", source, err)
		} else if got := tree(node); got != want {
			t.Errorf("%s is %s, want %s", source, got, want)
		}
	}
}

func TestFaultsNameTheirPlaceAndCure(t *testing.T) {
	for _, c := range []struct {
		source string
		at     int
		words  string
	}{
		{" ", 0, "empty"},
		{"âge +", 5, "ends where"},
		{"a + * b", 4, `missing before "*"`},
		{"log(a", 3, "never closed"},
		{"a)", 1, "closes no"},
		{"sex == 'F", 7, "never closed"},
		{"sex = 'F'", 4, `write "=="`},
		{"a & b", 2, `write "and"`},
		{"!a", 0, `write "not"`},
		{"a %in% (1)", 2, `write "in"`},
		{"days / 365,25", 10, "decimal point"},
		{"body mass", 5, "backticks"},
		{"2nd + 1", 0, "backticks"},
		{"1e999", 0, "not a number"},
		{"40 < age < 60", 9, `"and"`},
		{"a in (1, 'b')", 9, "only numbers"},
		{"a in (b)", 6, "only numbers"},
		{"a in ()", 2, "empty"},
		{"sqr(a)", 0, `"sqrt"`},
		{"is.na(a)", 0, "missing(x)"},
		{"if(a, b)", 0, "if(test, a, b)"},
		{"date('2021-02-30')", 5, "day of the calendar"},
		{strings.Repeat("(", MaxNesting+1) + "a", MaxNesting + 1, "limit of 50"},
		{strings.Repeat("-", MaxNesting+1) + "a", MaxNesting + 1, "limit of 50"},
		{strings.Repeat("a", MaxLength+1), MaxLength, "limit is 4,000"},
	} {
		_, err := Parse(c.source)
		if err == nil || err.At != c.at || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%.40s: got %#v, want %q at %d", c.source, err, c.words, c.at)
		}
	}
}

func FuzzParse(f *testing.F) {
	for source := range trees {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		node, err := Parse(source)
		if err != nil {
			if err.At < 0 || err.At > utf8.RuneCountInString(source) {
				t.Fatalf("the fault is at %d", err.At)
			}
			return
		}
		// Brackets round the whole change nothing, unless they pass a limit.
		bracketed, err := Parse("(" + source + ")")
		if err != nil && !strings.Contains(err.Error(), "limit") {
			t.Fatal(err)
		}
		if err == nil && tree(bracketed) != tree(node) {
			t.Fatalf("%s is %s in brackets", tree(node), tree(bracketed))
		}
	})
}
