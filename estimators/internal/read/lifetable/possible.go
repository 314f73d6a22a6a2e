package lifetable

import (
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/say"
)

// band sums up the finite hazards of some ages.
type band struct {
	cells, above int
	sum          float64
	highest      hazard
}

// band counts the hazards from one age up to another, and those of them above a rate.
func (e *estimate) band(from, to, rate float64) band {
	var b band
	for _, series := range e.hazards {
		for _, h := range series {
			if !h.finite() || h.age.from < from || h.age.from >= to {
				continue
			}
			b.cells, b.sum = b.cells+1, b.sum+h.rate
			if h.rate > rate {
				b.above++
			}
			if b.cells == 1 || h.rate > b.highest.rate {
				b.highest = h
			}
		}
	}
	return b
}

func (b band) mean() float64 { return b.sum / float64(b.cells) }

// isCommutation knows an actuary's M(x), the discounted deaths from age x on: it falls with age, and never rises.
func (e *estimate) isCommutation() bool {
	if name := e.first.label().Text; e.measure != "rate" || plain(name) != "mx" || !strings.HasPrefix(name, "M") {
		return false
	}
	falls := false
	for _, series := range e.hazards {
		for i := 1; i < len(series); i++ {
			if series[i].rate > series[i-1].rate {
				return false
			}
			falls = falls || (series[i].rate < series[i-1].rate && series[i].age.from > 20)
		}
	}
	return falls
}

// checkPossible refuses figures that no human population has as death rates.
// The unit "per-year" in the spec vouches for figures of any size, as it must for animals.
func (f *file) checkPossible(e *estimate) error {
	e.commutation = e.isCommutation()
	if e.commutation {
		return e.first.refuse("impossible-rates", "%q falls with age all the way, so it is no death rate. It looks like an actuary's "+
			"commutation function, a sum of discounted deaths. Use a column q(x) or l(x), and name it in %q.",
			e.first.label(), f.setting("columns"))
	}
	if f.how.Unit == "per-year" {
		return nil
	}
	if all := e.band(0, sparseAge, 1); 10*all.above > all.cells {
		h := all.highest
		return h.refuse("impossible-rates", "%s gives a death rate of %s a year at the age %s, and many others are above 1, as in no "+
			"human population. If the figures are per 100, 1,000 or 100,000, set %q, or if they are no rates, %q. "+
			`If they are right, set the unit to "per-year".`,
			h.text(), say.Number(h.rate), h.ageText(), f.setting("unit"), f.setting("measure"))
	}
	if young := e.band(10, 50, 0.5); young.cells > 2 && 2*young.above > young.cells {
		h := young.highest
		return h.refuse("impossible-rates", "%s gives a death rate of %s a year at the age %s, and hardly anyone would reach 50. "+
			`If the figures are of survival, set %q to "px" or "lx". If they are right, set %q to "per-year".`,
			h.text(), say.Number(h.rate), h.ageText(), f.setting("measure"), f.setting("unit"))
	}
	if e.measure != "rate" || e.first.from.section.fromHMD { // a death in a tiny exposure gives any rate
		return nil
	}
	for _, b := range []band{e.band(1, sparseAge, 5), e.band(0, oldestAge+1, 50)} {
		if h := b.highest; b.above > 0 {
			return h.refuse("impossible-rates", "%s cannot be a death rate a year at the age %s. Mend it, or if it stands for a missing "+
				`value, list it in %q. If it is right, set %q to "per-year".`, h.text(), h.ageText(), f.setting("missing"), f.setting("unit"))
		}
	}
	return nil
}

// warnOfOddRates warns of rates that are possible, or vouched for, but unlike those of deaths from all causes.
func (f *file) warnOfOddRates(e *estimate) {
	all, young, old := e.band(0, oldestAge+1, 0), e.band(20, 50, 0), e.band(70, oldestAge+1, 0)
	key := f.key("unit")
	switch below := e.band(0, sparseAge, 1); {
	case 10*below.above > below.cells:
		f.warn("life-table-unit", "Many of the life table's rates are above 1 a year, and up to %s. "+
			"If they are per 1,000 or per 100,000, set %q: as it is, the expected deaths are far too many.",
			say.Number(all.highest.rate), say.Key(key))
	case old.cells > 0 && all.highest.rate < 0.01:
		f.warn("life-table-unit", "The life table's highest rate is %s a year, which is very low for deaths from all causes. "+
			"If the rates are per day, as in R's rate tables, set %q to \"per-day\".", say.Number(all.highest.rate), say.Key(key))
	case young.cells > 0 && old.cells > 0 && old.mean() < 0.9*young.mean():
		f.warn("life-table-shape", "The life table's rates are lower from the age of 70 (%s a year on average) "+
			"than from 20 to 49 (%s). Check that %q holds what it was read as, or set %q.",
			say.Number(old.mean()), say.Number(young.mean()), e.first.label(), f.setting("measure"))
	}
}

// warnOfSwappedSexes compares the sexes' latest cumulative hazards from 40 to 60, where men's is the higher nearly everywhere.
func (f *file) warnOfSwappedSexes(t *Table, strata [][]*schedule) {
	var sums [3]float64
	for _, stratum := range strata {
		sex, by := stratum[0].sex, stratum[0].by
		men, women := t.Surface(table.Male, by), t.Surface(table.Female, by)
		if !t.BySex || sex == table.UnknownSex || men == nil || women == nil {
			continue
		}
		year := min(men[len(men)-1].From, women[len(women)-1].From)
		for _, s := range (Path{Surface: t.Surface(sex, by), Year: year, Still: true}).Segments(nil, 40, 60) {
			if s.Outside {
				return
			}
			sums[sex] += s.Rate * (s.To - s.From)
		}
	}
	if sums[table.Male] < 0.8*sums[table.Female] {
		f.warn("life-table-sexes", "From the age of 40 to 60, the life table gives men lower death rates than women, which is rare. "+
			"Check that the sexes are not swapped in its titles, its files' names or %q.", f.setting("sex"))
	}
}
