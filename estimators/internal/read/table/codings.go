package table

import (
	"maps"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Sex is a person's sex, whatever its coding in the file.
type Sex int8

// The sexes.
const (
	UnknownSex Sex = iota
	Male
	Female
)

func (s Sex) String() string { return [...]string{"", "male", "female"}[s] }

// Zygosity is a twin's zygosity, whatever its coding in the file.
type Zygosity int8

// The zygosities.
const (
	UnknownZygosity Zygosity = iota
	MZ
	DZ
)

func (z Zygosity) String() string { return [...]string{"", "MZ", "DZ"}[z] }

// coding lists the words for "unknown" and for two meanings, in the order of the constants.
type coding struct {
	setting, example string
	meanings, words  [3]string
}

// bothSexes are the words that only a life table has for a sex.
const bothSexes = "total t both bothsexes all persons insgesamt zusammen unisex"

var (
	sexCoding = coding{"sex", `{"0": "female", "1": "male"}`, [3]string{"unknown", "male", "female"}, [3]string{
		"unknown u ? " + bothSexes,
		"m male males man men boy boys mand mann männer männlich männliches maennlich masculine",
		"f female females woman women girl girls w k kvinde kvinna kvinne frau frauen weiblich weibliches vrouw feminine",
	}}
	zygosityCoding = coding{"zygosity", `{"1": "MZ", "2": "DZ"}`, [3]string{"unknown", "MZ", "DZ"}, [3]string{
		"unknown u ? uz xz",
		"mz monozygotic monozygous identical mzm mzf mzmm mzff",
		"dz dizygotic dizygous fraternal nonidentical dzm dzf dzmm dzff dzmf dzfm dzss ssdz dzos osdz dzo dos os",
	}}
)

// meaning gives the place of a word's meaning, or −1.
func (k coding) meaning(word string) int {
	return slices.IndexFunc(k.words[:], func(list string) bool { return slices.Contains(strings.Fields(list), Loose(word)) })
}

// SexOf gives the sex that a word names. A word for both sexes gives UnknownSex.
func SexOf(word string) (Sex, bool) {
	at := sexCoding.meaning(word)
	return Sex(max(at, 0)), at >= 0
}

// ZygosityOf gives the zygosity that a word names.
func ZygosityOf(word string) Zygosity { return Zygosity(max(zygosityCoding.meaning(word), 0)) }

// Sexes gives the sex of each level of a categorical column. 1 and 2 are male
// and female, and beside them 0 and 9 are unknown. 0 and 1 alone are refused.
func Sexes(c *Column) ([]Sex, error) {
	return decode[Sex](c, sexCoding, c.table.how.Sex, c.sexNumbers())
}

// Zygosities gives the zygosity of each level of a categorical column. 1 and 2
// count the zygotes. Registries differ in any other number, which is refused.
func Zygosities(c *Column) ([]Zygosity, error) {
	var convention map[string]int
	if c.countsZygotes() {
		convention = map[string]int{"1": int(MZ), "2": int(DZ)}
	}
	return decode[Zygosity](c, zygosityCoding, c.table.how.Zygosity, convention)
}

func (c *Column) countsZygotes() bool {
	return c.table.how.Zygosity == nil && slices.Equal(slices.Sorted(slices.Values(c.storedCodes())), []string{"1", "2"})
}

// storedCodes gives each level as the file stores it.
func (c *Column) storedCodes() []string {
	codes := make([]string, len(c.Levels))
	for i, level := range c.Levels {
		codes[i] = c.CodeOf(level)
	}
	return codes
}

// sexNumbers gives the convention of ISO 5218 and PLINK, where the column may be following it.
func (c *Column) sexNumbers() map[string]int {
	isFam := cells.IsFam(c.table.source.Name, c.table.how)
	codes := c.storedCodes()
	if !isFam && (c.table.how.Sex != nil || (slices.Contains(codes, "0") && !slices.Contains(codes, "2"))) {
		return nil
	}
	convention := map[string]int{"1": int(Male), "2": int(Female), "0": 0, "9": 0, "-9": 0}
	for _, code := range codes {
		if isFam && convention[code] == 0 && sexCoding.meaning(code) <= 0 { // PLINK takes any other code as unknown
			convention[Fold(code)] = int(UnknownSex)
		}
	}
	return convention
}

// knownCodes gives the stored codes' meanings: by the column's name where that is such as "female", or else by a convention.
// A convention does not hold where a value label contradicts it, or is itself a number.
func (c *Column) knownCodes(k coding, convention map[string]int) map[string]int {
	known := map[string]int{}
	contradicted := c.numberLabels || slices.ContainsFunc(c.Levels, func(level string) bool {
		l, labelled := c.labels[level]
		usual, isUsual := convention[l.code]
		return labelled && isUsual && k.meaning(l.text) >= 0 && k.meaning(l.text) != usual
	})
	if !contradicted {
		maps.Copy(known, convention)
	}
	if named := k.meaning(strings.TrimPrefix(Loose(c.Name), "is")); named > 0 && len(c.Name) > 1 {
		if truths, err := Truths(c); err == nil {
			for code, level := range c.Levels {
				meaning := named
				if !truths[code] {
					meaning = 3 - named // the other of 1 and 2
				}
				known[Fold(c.CodeOf(level))] = meaning
			}
		}
	}
	return known
}

// decode takes a level's meaning from the first that gives one: the spec, its value label, its code, the word itself.
func decode[T ~int8](c *Column, k coding, given map[string]spec.Value, convention map[string]int) ([]T, error) {
	known, stated := c.knownCodes(k, convention), map[string]int{}
	for code, meaning := range given {
		stated[Fold(code)] = k.meaning(string(meaning))
	}
	meanings := make([]T, len(c.Levels))
	for code, level := range c.Levels {
		at, ok := known[Fold(c.CodeOf(level))]
		_, labelled := c.labels[level]
		if own := k.meaning(c.labelOf(level)); !ok || (labelled && own >= 0) {
			at, ok = own, false
		}
		for _, name := range c.namesOf(level) {
			if meaning, isStated := stated[Fold(name)]; isStated {
				at, ok = meaning, true
			}
		}
		if at < 0 || (!ok && c.table.source.Role != "life_table" && slices.Contains(strings.Fields(bothSexes), Loose(level))) {
			key := c.table.source.Key(k.setting)
			r := c.Refuse(c.firstRow(code), "unknown-coding", "%.60q has no certain meaning as a %s. "+
				"The column holds %s. Say what each means in %q, such as %s.",
				say.Cell(level), say.Name(k.setting), say.Quoted(say.Cell, slices.Sorted(slices.Values(c.Levels)), 8),
				say.Key(key), say.Setting(k.example))
			r.Field = key
			return nil, r
		}
		meanings[code] = T(at)
	}
	return meanings, nil
}

// checkCodings checks the spec's codings, and records how sex and zygosity in numbers are read.
func (t *Table) checkCodings() error {
	for i, given := range []map[string]spec.Value{t.how.Sex, t.how.Zygosity} {
		k := []coding{sexCoding, zygosityCoding}[i]
		for _, code := range slices.Sorted(maps.Keys(given)) {
			if key := t.source.Key(k.setting); k.meaning(string(given[code])) < 0 {
				return refuse.Field("bad-value", key, "%q gives the code %.60q the meaning %.60q. Choose from %s, as in %s.",
					say.Key(key), say.Setting(code), say.Setting(string(given[code])), say.Quoted(say.Setting, k.meanings[:], 3), say.Setting(k.example))
			}
		}
	}
	for _, c := range t.columns {
		if strings.HasSuffix(c.Field, "columns.sex") && c.Codes != nil {
			t.recordSexes(c)
		}
		if c.Field == "columns.zygosity" && c.countsZygotes() {
			t.recordZygosities(c)
		}
	}
	return nil
}

func (t *Table) recordZygosities(c *Column) {
	_, err := Zygosities(c)
	isUnsaid := func(level string) bool { return zygosityCoding.meaning(c.labelOf(level)) < 0 }
	if err != nil || !slices.ContainsFunc(c.Levels, isUnsaid) {
		return // the model refuses it, or the labels say it
	}
	key := t.source.Key("zygosity")
	t.Input.Reading = append(t.Input.Reading, result.Setting{Key: key, Label: "Zygosity", Value: "1 = MZ, 2 = DZ"})
	t.Warn("zygosity-coding", "The column %q of %q was read by the usual convention: 1 = MZ and 2 = DZ. If that is wrong, "+
		"set %q.",
		say.Name(c.Name), say.Name(t.source.Name), say.Key(key))
}

func (t *Table) recordSexes(c *Column) {
	sexes, err := Sexes(c)
	if err != nil { // the model refuses it, if it needs the sexes
		return
	}
	var read []string
	for code, level := range c.Levels {
		if _, isNumber := foldedNumber(c.CodeOf(level)); isNumber && sexCoding.meaning(c.labelOf(level)) < 0 {
			if stored := c.CodeOf(level); stored != level {
				level = stored + " (" + level + ")"
			}
			read = append(read, level+" = "+sexCoding.meanings[sexes[code]])
		}
	}
	if read == nil {
		return
	}
	slices.Sort(read)
	key := t.source.Key("sex")
	t.Input.Reading = append(t.Input.Reading, result.Setting{Key: key, Label: "Sex", Value: strings.Join(read, ", ")})
	if _, named := SexOf(strings.TrimPrefix(Loose(c.Name), "is")); t.how.Sex == nil && !named && !cells.IsFam(t.source.Name, t.how) {
		t.Warn("sex-coding", "The column %q of %q was read by the usual convention: %s. If that is wrong, set %q.",
			say.Name(c.Name), say.Name(t.source.Name), say.List(say.Each(say.Group, read)), say.Key(key))
	}
}
