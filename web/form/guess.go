package form

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Guess fills the empty roles from the columns' names. It leaves the roles
// that are folded away, since a guess must be seen. A person's id is the exception, and is then shown.
func (f *Form) Guess() {
	if f.Preview == nil {
		return
	}
	for key := range f.guessed {
		f.tree.Set(key, nil)
	}
	clear(f.guessed)
	f.personGuessed = false
	taken := map[string]bool{}
	for _, name := range convert[map[string]string](f.tree.Get("columns")) {
		taken[name] = true
	}
	for _, m := range matches(f.Model, f.Preview) {
		key := "columns." + m.role
		if f.tree.Get(key) == nil && !f.settled[key] && !taken[m.column] && !f.excluded(m.role) {
			f.tree.Set(key, m.column)
			taken[m.column], f.guessed[key] = true, true
		}
	}
	f.withdrawHalfAPedigree()
	f.guessPerson()
}

// withdrawHalfAPedigree takes back the guesses of a pedigree that lacks a part, since "id" or "mother" alone means something else.
func (f *Form) withdrawHalfAPedigree() {
	parts := []string{"id", "father", "mother"}
	if !slices.ContainsFunc(parts, func(role string) bool { return f.tree.Get("columns."+role) == nil }) {
		return
	}
	for _, role := range parts {
		if key := "columns." + role; f.guessed[key] {
			f.tree.Set(key, nil)
			delete(f.guessed, key)
		}
	}
}

// WithdrawGuesses takes back the guesses of some roles for good.
func (f *Form) WithdrawGuesses(roles ...string) {
	for _, role := range roles {
		if key := "columns." + role; f.guessed[key] {
			f.tree.Set(key, nil)
			delete(f.guessed, key)
			f.settled[key] = true
		}
	}
}

// GuessJoin guesses the id alone, which is all that the data need where the pedigree is a file of its own.
func (f *Form) GuessJoin() {
	f.personGuessed = false // the join needs the id, whatever becomes of the entry
	if f.Preview == nil || f.Has("id") || f.settled[personKey] {
		return
	}
	if column := Likeliest(f.Model, f.Preview, "id"); column != "" {
		f.tree.Set(personKey, column)
		f.guessed[personKey] = true
	}
}

// Likeliest gives the column whose name best suits a role of a model, or "".
func Likeliest(d spec.Declaration, p *result.Preview, role string) string {
	for _, m := range matches(d, p) {
		if m.role == role {
			return m.column
		}
	}
	return ""
}

// Has says whether a role has a column.
func (f *Form) Has(role string) bool { return f.tree.Get("columns."+role) != nil }

// excluded says that a role's alternative is set: an exit and a length of follow-up never stand together.
func (f *Form) excluded(role string) bool {
	other := map[string]string{"time": "duration", "duration": "time", "onset": "ill", "ill": "onset"}[role]
	return other != "" && f.tree.Get("columns."+other) != nil
}

type match struct {
	role, column string
	rank         int
}

// matches lists the columns that could play each role, likeliest first.
func matches(d spec.Declaration, p *result.Preview) []match {
	var all []match
	for _, r := range d.Roles {
		for i, c := range p.Columns {
			if r.Name == "cluster" && strings.EqualFold(c.Name, "id") && !repeats(p.Rows, i) {
				continue // it names people
			}
			if rank, ok := rankOf(r, c.Name); ok && !r.Advanced && suits(r.Content, c.Type) {
				all = append(all, match{r.Name, c.Name, rank})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b match) int { return cmp.Compare(a.rank, b.rank) })
	return all
}

// repeats says whether two rows have the same value in a column.
func repeats(rows [][]string, column int) bool {
	seen := map[string]bool{}
	for _, row := range rows {
		seen[row[column]] = true
	}
	return len(seen) < len(rows)
}

// rankOf places a header that is a usual name before one that only has it beside filler, as "date of birth" has.
func rankOf(r spec.Role, header string) (int, bool) {
	parts := wordsOf(header)
	bare := slices.DeleteFunc(slices.Clone(parts), func(w string) bool { return slices.Contains(filler, w) })
	for pass, name := range []string{strings.Join(parts, ""), strings.Join(bare, "")} {
		if i := slices.IndexFunc(r.Headers, func(usual string) bool { return strings.Join(wordsOf(usual), "") == name }); i >= 0 {
			// "date of death" names a time, not whether there was an event.
			return 100*pass + i, pass == 0 || r.Content != spec.Categorical
		}
	}
	return 0, false
}

var filler = []string{"age", "date", "year", "at", "of", "id", "no", "nr", "number"}

func wordsOf(header string) []string {
	return strings.FieldsFunc(strings.ToLower(header), func(r rune) bool { return strings.ContainsRune(" _.-()", r) })
}

func suits(content spec.Content, columnType string) bool {
	switch content {
	case spec.Numeric:
		return columnType == "number"
	case spec.Temporal:
		return columnType == "number" || columnType == "date"
	}
	return columnType != "date"
}

// Suggest gives the model that finds a column for each required role and for most roles in all.
// A tie goes to the one that requires more, then to the likelier names, and then to the first.
func Suggest(models []spec.Declaration, p *result.Preview) spec.Declaration {
	best, highest := models[0], []int{0}
	for _, d := range models {
		f := New(d, spec.Spec{})
		f.Preview = p
		f.Guess()
		if f.personGuessed { // start-stop rows speak for no model
			f.tree.Set(personKey, nil)
			delete(f.guessed, personKey)
		}
		score := []int{len(f.guessed), 0, 0}
		for _, r := range d.Roles {
			rank, _ := rankOf(r, f.text("columns."+r.Name))
			score[2] -= rank
			if r.Required && f.guessed["columns."+r.Name] {
				score[1]++
			} else if r.Required {
				score[0] = -1
			}
		}
		if slices.Compare(score, highest) > 0 && score[0] > 0 {
			best, highest = d, score
		}
	}
	return best
}

// hints name the unused columns that look like a role which is folded away.
func (f *Form) hints() (hints []string) {
	if f.Preview == nil {
		return nil
	}
	uses := f.Uses()
	for _, r := range f.Model.Roles {
		for _, c := range f.Preview.Columns {
			if _, ok := rankOf(r, c.Name); ok && r.Advanced && uses[c.Name] == nil && f.tree.Get("columns."+r.Name) == nil {
				hints = append(hints, fmt.Sprintf("%q for %q", c.Name, r.Label))
			}
		}
	}
	return hints
}
