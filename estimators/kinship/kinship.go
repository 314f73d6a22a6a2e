// Package kinship gives the kinship coefficients of a pedigree.
package kinship

import (
	"context"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// maxPairs bounds the table of pairs, which takes about 100 bytes a row.
const maxPairs = 1_000_000

// Model is the model "kinship".
var Model = &fitting.Model{
	Declaration: spec.Declaration{
		Name: "kinship", Title: "Kinship coefficients", Situation: "I want to check a pedigree, and see who is related to whom",
		Summary:  "Finds the families from the parents' ids, checks the links, and gives the kinship coefficient of each related pair.",
		Citation: pedigree.Citation,
		Roles: append(pedigree.Roles(true), spec.Role{Name: "birth", Label: "Birth", Content: spec.Temporal, Advanced: true,
			Help:    "The date or year of birth, to check that parents are of an age to have their children.",
			Headers: []string{"birth", "born", "dob", "birthdate", "birth_date", "yob", "birth_year"}}),
		Options: []spec.Option{
			{Key: "pairs", Label: "Related pairs", Kind: spec.KindChoice, Default: "list",
				Help:    "The list may have up to 1,000,000 rows. Counting has no limit.",
				Choices: declare.Choices("list", "List every pair", "count", "Only count them, by degree")},
			declare.WhereOption(),
		},
		Files:   []string{"pedigree"},
		Sliders: sliders,
	},
	Prepare: func(s *spec.Spec) error { return pedigree.CheckRoles(*s) },
	Fit:     fit,
	Explore: explore,
}

func fit(ctx context.Context, job *fitting.Job) (*report.Findings, error) {
	selection, err := frame.Select(job)
	if err != nil {
		return nil, err
	}
	p, err := pedigree.Read(ctx, job)
	if err != nil {
		return nil, err
	}
	selection.Warnings = append(selection.Warnings, p.Warnings...)
	people := chosen(job, p, selection)
	if len(people) == 0 {
		return nil, refuse.Column("no-rows", "columns.id", job.Role("id").Name,
			"no row has an id in the column %q. Choose another column.", say.Name(job.Role("id").Name))
	}
	r := &report.Findings{Converged: true}
	pairs := result.Table{Name: "kinship", Title: "Kinship coefficients", Individual: true, Columns: []string{"id1", "id2", "kinship"},
		NoteParts: say.Text("Each related pair once, and each person with themselves. A pair that is not listed has kinship 0.")}
	ids := make([]any, p.Len())
	for _, person := range people {
		ids[person] = p.IDs[person]
	}
	degrees := &pedigree.PairCounts{}
	progress := func(done int) { job.Progress("Finding relatives", done, len(people)) }
	err = p.Pairs(ctx, people, progress, func(a, b int32, kinship float64) error {
		degrees.Add(p, a, b, kinship)
		if job.Spec.Pairs == "count" {
			return nil
		}
		if len(pairs.Rows) == maxPairs {
			return refuse.Field("too-many-pairs", "pairs", `the table of related pairs would pass its limit of %s rows. `+
				`Choose some families or people with "where", or set "pairs" to "count". `+
				`The models "cox" and "excess-longevity" need no such table.`, say.Whole(maxPairs))
		}
		pairs.Rows = append(pairs.Rows, []any{ids[a], ids[b], kinship})
		return nil
	})
	if err != nil {
		return nil, err
	}
	describe(r, job.Spec, p, people, degrees)
	if job.Spec.Pairs != "count" {
		r.Tables = append(r.Tables, pairs)
	}
	return selection.Account(r), nil
}

// chosen gives the rows that have an id. With no "where" it adds the people who have no data row.
func chosen(job *fitting.Job, p *pedigree.Pedigree, s *frame.Selection) []int32 {
	before := len(s.Rows)
	s.Drop("no id or no family", func(row int32) bool { return p.IDs[row] == "" })
	if dropped := before - len(s.Rows); dropped > 0 {
		s.Warn("rows-dropped", "Dropped %s with no id or no family.", say.Plural(dropped, "row", "rows"))
	}
	people := s.Rows
	for person := job.Table.Rows; person < p.Len() && len(job.Spec.Where) == 0 && job.Spec.Filter == ""; person++ {
		if p.IDs[person] != "" {
			people = append(people, int32(person))
		}
	}
	return people
}

func describe(r *report.Findings, s spec.Spec, p *pedigree.Pedigree, people []int32, degrees *pedigree.PairCounts) {
	families, largest, sizes := p.Sizes(people)
	r.Counts.Clusters, r.Counts.People = families, len(people)
	related, inbred, highest := 0, 0, 0.0
	for _, pairs := range degrees.Pairs {
		related += pairs
	}
	for _, person := range people {
		if f := p.Inbreeding[p.Node[person]]; f > 0 {
			inbred, highest = inbred+1, max(highest, f)
		}
	}
	whole := say.Text("The pedigree")
	if len(s.Where) > 0 || s.Filter != "" {
		whole = say.Text("The chosen part of the pedigree")
	}
	r.Say("%s has %s in %s, the largest of %s, and %s of blood relatives.", whole,
		say.Plural(len(people), "person", "people"),
		say.Plural(families, "family", "families"), say.Count(largest), say.Plural(related, "pair", "pairs"))
	if inbred > 0 {
		r.Say("The parents of %s are related. The highest inbreeding coefficient is %s. "+
			"For comparison, a child of first cousins has 1/16.", say.Plural(inbred, "person", "people"), say.Value(highest, 3))
	}
	r.Method = say.Text("Families were found from the links to parents. Kinship coefficients were computed from the whole pedigree, " +
		"allowing for inbreeding and for identical twins. Founders and unknown parents were taken to be unrelated and not inbred.")
	everyone := p.People([]string{"inbreeding"}, func(person int32, row []any) []any { return append(row, p.Inbreeding[p.Node[person]]) })
	everyone.NoteParts = say.Text("Everyone in the pedigree. The inbreeding coefficient is the kinship of a person's parents.")
	r.Tables = append(r.Tables, degrees.Table(), sizes, everyone)
}
