package app

import (
	"strings"
	"testing"
)

func (b *tab) expectSpec(parts ...string) {
	b.t.Helper()
	for _, part := range parts {
		if absent, ok := strings.CutPrefix(part, "!"); ok == strings.Contains(b.spec(), absent) {
			b.t.Fatalf("want %q in the spec %s", part, b.spec())
		}
	}
}

func TestOneRowAPairIsNoticedAndCanBeOverruled(t *testing.T) {
	const pairs = "zygosity,age1,age2,dead1,dead2\nMZ,71.2,80.5,1,0\nDZ,60,75,1,1\n"
	b := open(t, "")
	b.do(b.file("pairs.csv", pairs))
	b.expect("both twins of a pair")
	b.expectSpec(`"model":"twins"`, `"pairs":true`, `"time":"age"`, `"event":"dead"`, `"cluster":"pair"`)
	b.do(edit("read.pairs", "false"))
	b.expectSpec(`!"pairs"`)
	b.expect("dead2")

	b.do(b.file("again.csv", pairs), Event{Action: "model", Value: "cox"})
	b.expectSpec(`!"pairs"`, `!"dead"`)
	b.expect("dead2")
}

func TestAPedigreeDroppedSecondJoinsTheData(t *testing.T) {
	b := open(t, "")
	b.do(b.file("people.csv", "id,age,dead\n1,70,1\n2,80,1\n3,60,0\n4,65,1\n"))
	b.expectSpec(`"model":"cox"`, `!"cluster"`)
	b.do(b.file("study.fam", "A 1 0 0 1 -9\nA 2 0 0 2 -9\nA 3 1 2 1 2\nA 4 1 2 2 1\n"))
	b.expect("people.csv", "study.fam")
	b.expectSpec(`"id":"id"`, `"kinship":true`)
	b.do(Event{Action: "model", Value: "kinship"}, fitEvent)
	b.expect("5 pairs of blood relatives")
}

func TestAMotherAloneIsASibshipAndNoPedigree(t *testing.T) {
	b := open(t, "")
	b.do(b.file("sibs.csv", "id,mother,age,dead\n1,7,70,1\n2,7,80,1\n3,8,60,0\n"))
	b.expectSpec(`"model":"shared"`, `"cluster":"mother"`)
	b.do(Event{Action: "model", Value: "cox"})
	b.expectSpec(`!"mother":`, `!"id":`)
}

func TestARefusalNamesControlsAsTheFormDoes(t *testing.T) {
	b := open(t, "")
	b.do(b.file("dates.csv", "sex;born;entry;exit;dead\nM;01/02/1920;03/04/1980;05/06/1990;1\n"), fitEvent)
	b.expect("Set &#34;Date order&#34;", "!&#34;read.dates&#34;")
}

func TestTheFirstFitOfAFamilyModelUsesTheFamilies(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("kindreds.csv"))
	b.expectSpec(`"kinship":true`)
	b.do(b.testdata("infants.csv"), Event{Action: "model", Value: "hierarchical"})
	b.expectSpec(`"compound-poisson"`, `"cluster":"mother"`)
}
