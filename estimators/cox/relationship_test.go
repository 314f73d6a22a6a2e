package cox_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

const listed = `"model": "cox", "covariates": ["x", "z"],
	"columns": {"entry": "entry", "time": "exit", "event": "event", "strata": "stratum", "id": "id"}`

func fitListed(t *testing.T, keys, data string, files ...string) (*result.Result, error) {
	t.Helper()
	s, err := estimators.ParseSpec([]byte(keys))
	if err != nil {
		t.Fatal(err)
	}
	in := estimators.Inputs{Data: estimators.File{Name: "data.csv", Reader: strings.NewReader(data)}}
	for _, text := range files {
		in.Relationships = append(in.Relationships, estimators.File{Name: "pairs.txt", Reader: strings.NewReader(text)})
	}
	return estimators.Fit(t.Context(), s, in)
}

// pairs writes each related pair by a format, whose arguments are the two ids, the kinship and the two families.
func pairs(people []member, header, format string) string {
	a, text := relationship(people), &strings.Builder{}
	text.WriteString(header + "\n")
	for i := range people {
		for j := range i + 1 {
			if a.At(i, j) > 0 {
				fmt.Fprintf(text, format+"\n", i+1, j+1, a.At(i, j)/2, people[i].family, people[j].family)
			}
		}
	}
	return text.String()
}

// Identical twins make the matrix singular, and inbreeding raises its diagonal.
func TestRelationshipFileMatchesItsPedigree(t *testing.T) {
	people := tangle(rand.New(rand.NewPCG(2, 1)), 15, 12)
	ours := pairs(people, "id1,id2,kinship", "%[1]d,%[2]d,%[3]v")
	king := pairs(people, "FID\tID1\tID2\tN_SNP\tZ0\tPhi\tHetHet\tIBS0\tKinship\tError",
		"%[4]d\t%[1]d\t%[2]d\t9\t0\t0.25\t0.1\t0\t%[3]v\t0")
	between := "FID1\tID1\tFID2\tID2\tN_SNP\tHetHet\tIBS0\tKinship\n0\t1\t1\t13\t9\t0.1\t0.1\t0\n"
	plink := pairs(people, "#FID1\tIID1\tFID2\tIID2\tNSNP\tHETHET\tIBS0\tKINSHIP", "%[4]d\t%[1]d\t%[5]d\t%[2]d\t9\t0.1\t0\t%[3]v")
	mirrored := pairs(people, "#IID1\tIID2\tNSNP\tHETHET\tIBS0\tKINSHIP", "%[2]d\t%[1]d\t9\t0.1\t0\t%[3]v")
	for keys, forms := range map[string][][]string{
		`"intervals": "wald"`: {{ours}, {king, between}, {plink}, {ours, mirrored}},
		`"intervals": "wald", "integration": "ep", "compare": true`: {{ours}},
	} {
		keys = `, "kinship": true, "shared": ["family"], ` + keys + `}`
		want := fittest.Fit(t, `{`+tangled+keys, csv(people))
		for _, files := range forms {
			r, err := fitListed(t, `{`+listed+keys, csv(people), files...)
			if err != nil {
				t.Fatal(err)
			}
			// Inbred relatives may be close by the matrix and not by descent, so the pair correction differs a little.
			sameFit(t, r, want, map[string]float64{"laplace": 1e-3, "ep": 0.02}[r.Spec.Integration])
			if len(r.Inputs) != 1+len(files) || len(fittest.Table(t, r, "effects.kinship").Rows) != r.Counts.People {
				t.Errorf("inputs %v, for %d people", r.Inputs, r.Counts.People)
			}
		}
	}
}

func TestRelationshipFileCanBeResampled(t *testing.T) {
	people := tangle(rand.New(rand.NewPCG(2, 1)), 12, 8)
	keys := `, "kinship": true, "fixed": {"kinship.variance": 1}, "standard_errors": "bootstrap", "replicates": 20}`
	clustered := func(spec string) string {
		return strings.Replace(spec, `"id": "id"`, `"id": "id", "cluster": "family"`, 1)
	}
	r, err := fitListed(t, `{`+clustered(listed)+keys, csv(people), pairs(people, "id1,id2,kinship", "%[1]d,%[2]d,%[3]v"))
	if err != nil {
		t.Fatal(err)
	}
	sameFit(t, r, fittest.Fit(t, `{`+clustered(tangled)+keys, csv(people)), 1e-4)
}

func TestRelationshipFilesAreChecked(t *testing.T) {
	const (
		data    = "id,fam,t,dead\na,1,1,1\nb,1,2,1\nc,1,3,1\nd,2,4,1\ne,2,5,0\n"
		columns = `{"model": "cox", "columns": {"time": "t", "event": "dead", "id": "id"`
		keys    = `}, "kinship": true, "fixed": {"kinship.variance": 1}}`
		header  = "id1,id2,kinship\n"
	)
	for file, words := range map[string][]string{
		header + "a,b,0.5\nb,c,0.5\nd,e,0.25\n":     {"semidefinite", `"a"`, `"b"`, `"c"`},
		header + "a,a,1\nb,b,1\na,b,0.5\n":          {"Halve"},
		header + "a,b,25\n":                         {"line 2", "0.25 for siblings"},
		header + "a,b,0.25\nb,a,0.125\n":            {"twice", "0.125"},
		header + "a,b,0.25\nb,c,NA\n":               {"line 3", "no kinship"},
		header + "a,a,0\n":                          {"themselves"},
		header + "A1,B1,0.25\n":                     {"no id", `"A1"`},
		"first,second,kinship\na,b,0.25\n":          {`"id1"`, `"first"`},
		"FID ID1 ID2 Kinship\n1 a b 0.2\n2 a c 0\n": {`"a"`, "families"},
	} {
		_, err := fitListed(t, columns+keys, data, file)
		fittest.Refused(t, err, words...)
	}
	for file, code := range map[string]string{
		header + "a,b,0.25\n":                  "not-in-relationship",
		header + "a,b,0.25\na,z,0.25\n":        "not-in-data",
		header + "a,b,0.5\na,c,0.3\nb,c,0.2\n": "relationship-adjusted",
	} {
		if r, err := fitListed(t, columns+keys, data, file); err != nil || warning(r, code) == "" {
			t.Errorf("no warning %s: %v", code, err)
		}
	}
	byFamily := "FID ID1 ID2 Kinship\n1 a b 0.25\n2 a b 0.25\n"
	r, err := fitListed(t, columns+`, "family": "fam"`+keys,
		strings.NewReplacer("\nd,", "\na,", "\ne,", "\nb,").Replace(data), byFamily)
	if err != nil || r.Counts.Clusters != 3 {
		t.Errorf("ids within families: %v", err)
	}
	_, err = fitListed(t, columns+`}}`, data, header)
	fittest.Refused(t, err, "no effect", "kinship")
	_, err = fitListed(t, columns+`, "father": "fam"`+keys, data, header)
	fittest.Refused(t, err, "in place of a pedigree")

	var chain, many strings.Builder
	for i := range 3001 {
		fmt.Fprintf(&chain, "%d,%d,0.1\n", i, i+1)
		fmt.Fprintf(&many, "%d,1,%d,1\n", i, i+1)
	}
	_, err = fitListed(t, columns+keys, "id,fam,t,dead\n"+many.String(), header+chain.String())
	fittest.Refused(t, err, "3,001", "limit is 3,000")
}
