package table

// Sex is a person's sex, whatever its coding in the file.
type Sex int8

// The sexes.
const (
	UnknownSex Sex = iota
	Male
	Female
)

func (s Sex) String() string { return [...]string{"", "male", "female"}[s] }

// Sexes gives the sex of each level of a categorical column.
func Sexes(c *Column) ([]Sex, error) {
	return decode(c, "sex", "male and female, M and F, or 1 and 2", map[string]Sex{
		"m": Male, "male": Male, "1": Male, "f": Female, "female": Female, "2": Female,
	})
}

// Zygosity is a twin's zygosity, whatever its coding in the file.
type Zygosity int8

// The zygosities.
const (
	UnknownZygosity Zygosity = iota
	MZ
	DZ
)

func (z Zygosity) String() string { return [...]string{"", "MZ", "DZ"}[z] }

// Zygosities gives the zygosity of each level of a categorical column.
func Zygosities(c *Column) ([]Zygosity, error) {
	return decode(c, "zygosity", "MZ and DZ", map[string]Zygosity{"mz": MZ, "dz": DZ})
}

// Truths gives the truth of each level of a categorical column that says yes or no.
func Truths(c *Column) ([]bool, error) {
	return decode(c, "yes or no", "0 and 1, true and false, or yes and no", map[string]bool{
		"1": true, "true": true, "yes": true, "dead": true, "0": false, "false": false, "no": false, "alive": false,
	})
}

func decode[T any](c *Column, what, advice string, known map[string]T) ([]T, error) {
	meanings := make([]T, len(c.Levels))
	for code, level := range c.Levels {
		meaning, ok := known[Fold(level)]
		if !ok {
			row := 0
			for int(c.Codes[row]) != code {
				row++
			}
			return nil, c.Refuse(row, "unknown-coding", "%q is not a known code for %s. Use %s.", level, what, advice)
		}
		meanings[code] = meaning
	}
	return meanings, nil
}
