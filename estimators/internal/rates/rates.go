// Package rates names the reference rates that a fit of relative mortality
// stores, and finds those that go with a person's sex and the like.
package rates

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Field is the calculator's field that chooses the rates.
const Field = "reference rates"

// Name gives a level of the field, as in "female / north born 1915". birth is 0 where it plays no part.
func Name(stratum string, birth float64) string {
	if birth != 0 {
		return strings.TrimSpace(stratum + " born " + words.Exact(birth))
	}
	if stratum == "" {
		return "everyone"
	}
	return stratum
}

// kind is a person, as far as a life table tells people apart. What is not known is zero.
type kind struct {
	sex table.Sex
	// by has a value for each column of "table_by", in the order of their names in the life table.
	by    []string
	birth float64
}

func kindNamed(name string, columns int) (k kind) {
	if at := strings.LastIndex(name, "born "); at >= 0 {
		if year, err := strconv.ParseFloat(name[at+len("born "):], 64); err == nil {
			name, k.birth = strings.TrimSpace(name[:at]), year
		}
	}
	first, rest, _ := strings.Cut(name, " / ")
	if sex, _ := table.SexOf(first); sex != table.UnknownSex && strings.Count(name, " / ") >= columns {
		k.sex, name = sex, rest
	}
	k.by = make([]string, columns)
	copy(k.by, strings.SplitN(name, " / ", columns))
	return k
}

// kindOf reads a person's covariates. doubt names one that bears on their rates, but does not say how.
func kindOf(s spec.Spec, values terms.Values) (k kind, doubt string) {
	values = maps.Clone(values)
	born, _ := values.Of(s.Columns["birth"])
	k.birth, _ = strconv.ParseFloat(string(born), 64) // a range of years tells nothing
	maps.DeleteFunc(values, func(_ string, value spec.Value) bool { return IsMean(value) })
	deciding := []string{s.Columns["sex"]}
	for _, theirs := range slices.Sorted(maps.Keys(s.TableBy)) {
		value, _ := values.Of(s.TableBy[theirs])
		k.by = append(k.by, string(value))
		if value == "" {
			deciding = append(deciding, s.TableBy[theirs])
		}
	}
	k.sex = SexOf(s, values)
	if k.sex != table.UnknownSex {
		deciding = deciding[1:]
	}
	for _, column := range slices.Sorted(maps.Keys(values)) {
		used := strings.FieldsFunc(s.Derive[column], func(c rune) bool { return strings.ContainsRune(" `()=!<>,+-*/", c) })
		for _, name := range append(used, column) {
			if slices.ContainsFunc(deciding, func(d string) bool { return table.Loose(d) == table.Loose(name) }) {
				doubt = column
			}
		}
	}
	return k, doubt
}

// IsMean says that the value of a coded column is no code, but the mean that stands for the typical person.
func IsMean(value spec.Value) bool {
	x, err := strconv.ParseFloat(string(value), 64)
	return err == nil && x != math.Round(x)
}

// SexOf gives the sex that a person's covariates tell, if any does.
func SexOf(s spec.Spec, values terms.Values) table.Sex {
	for _, column := range slices.Sorted(maps.Keys(values)) {
		name, value := strings.TrimPrefix(table.Loose(column), "is"), table.Fold(string(values[column]))
		isRole := table.Loose(column) == table.Loose(s.Columns["sex"])
		for code, meaning := range s.Read.Sex {
			if isRole && table.Fold(code) == value {
				value = string(meaning)
				break
			}
		}
		sex, _ := table.SexOf(value)
		named, _ := table.SexOf(name)
		switch isFlag := named != table.UnknownSex && len(name) > 1; {
		case sex != table.UnknownSex && (isRole || IsSexColumn(column)):
			return sex
		case isFlag && slices.Contains([]string{"1", "true", "yes", "y"}, value):
			return named
		case isFlag && slices.Contains([]string{"0", "false", "no", "n"}, value):
			return table.Male + table.Female - named
		case isRole && s.Read.Sex == nil && value == "2":
			return table.Female
		case isRole && s.Read.Sex == nil && value == "1":
			return table.Male
		}
	}
	return table.UnknownSex
}

// IsSexColumn says that a column has one of the usual names for a person's sex.
func IsSexColumn(name string) bool {
	return slices.Contains(strings.Fields("sex gender sexe sexo geschlecht kjønn kön køn geslacht"), table.Loose(name))
}

func (k kind) allows(level kind) bool {
	for j, value := range k.by {
		if value != "" && table.Fold(value) != table.Fold(level.by[j]) {
			return false
		}
	}
	return k.sex == table.UnknownSex || level.sex == table.UnknownSex || k.sex == level.sex
}

// distance orders the levels that a person allows: by their own birth, and for the rest by likeness to the usual level.
func (k kind) distance(level, usual kind) (d float64) {
	if level.sex != usual.sex {
		d += 1e4
	}
	for j := range level.by {
		if level.by[j] != usual.by[j] {
			d += 1e4
		}
	}
	if k.birth != 0 {
		return d + math.Abs(level.birth-k.birth)
	}
	return d + math.Abs(level.birth-usual.birth)
}

// Choose gives the level that agrees with someone's covariates, and is otherwise most like the usual one.
// The usual one is values[Field]. If it is stated, it is checked and kept.
func Choose(s spec.Spec, levels []string, values terms.Values, stated bool) (spec.Value, error) {
	given, _ := values.Of(Field)
	at := table.IndexOfLevel(levels, string(given))
	if at < 0 {
		return given, nil // the field refuses it
	}
	own, doubt := kindOf(s, values)
	usual := kindNamed(levels[at], len(s.TableBy))
	if stated && own.allows(usual) {
		return given, nil
	}
	best, least, differ := "", math.Inf(1), false
	for _, name := range levels {
		level := kindNamed(name, len(s.TableBy))
		differ = differ || level.sex != usual.sex || !slices.Equal(level.by, usual.by)
		if d := own.distance(level, usual); own.allows(level) && d < least {
			best, least = name, d
		}
	}
	kept := say.Quoted(say.Group, levels, 8)
	switch who := strings.Join(strings.Fields(own.sex.String()+" "+strings.Join(own.by, " ")), " / "); {
	case best == "":
		return "", refuse.Field("no-rates", "covariates", "the result keeps no reference rates for %q, only %s. "+
			`Fit such people alone, with "where".`, say.Setting(who), kept)
	case stated:
		return "", refuse.Field("bad-value", "covariates", "the covariates describe someone who is %q, but %q is %q. "+
			"Change the covariates, or choose %q.", say.Setting(who), Field, say.Setting(string(given)), say.Group(best))
	case doubt != "" && differ:
		return "", refuse.Field("missing-value", "covariates", "%q bears on which reference rates apply, but does not say which. "+
			"Give %q too: %s.", say.Name(doubt), Field, kept)
	}
	return spec.Value(best), nil
}
