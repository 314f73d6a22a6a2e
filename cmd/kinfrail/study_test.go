package main

import (
	"crypto/sha256"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestSimulatedDataFitTheirSpec(t *testing.T) {
	spec := filepath.Join(t.TempDir(), "spec.json")
	data := runWith(t, "", "simulate", "--preset", "song-table-4", "--set",
		"families=30,beta=-1", "--set", "members=2", "--spec-out", spec).done(t).out
	r := runWith(t, data, "fit", "-", "--spec", spec, "--json").result(t)
	if r.Counts.Rows != 60 || r.Warnings[0].Code != "simulated" || r.Inputs[0].SHA256 != fmt.Sprintf("%x", sha256.Sum256([]byte(data))) {
		t.Errorf("%+v, %+v", r.Counts, r.Warnings)
	}
	runWith(t, "", "simulate", "--list").done(t, "giard-prostate")
	runWith(t, "", "simulate", "--list", "--preset", "pedigree", "--set", "generations=2").done(t, "kinship.variance", "About 506 rows")
}

func TestSimulateAndStudyRefuse(t *testing.T) {
	for args, want := range map[string]string{
		"simulate": "no --preset",
		"simulate --preset pedigree --set families":              "NAME=NUMBER",
		"simulate --preset pedigree --set families=1,families=2": "twice",
		"simulate --preset pedigree --spec-out no/such/folder":   "cannot write",
		"study --preset pedigree --replicates 0":                 "from 1 to",
		"study --preset pedigree --methods boht":                 `"both"`,
		"study --preset pedigree --shard 0/4":                    "K from 1 to N",
		"study --preset pedigree --shard 5/4":                    "K from 1 to N",
		"study --preset pedigree --table powr":                   `"power"`,
		"study pedigree":                                         "--preset NAME",
		"study --merge - --seed 2":                               "from its files",
		"study --merge -":                                        "no replicate",
		"study --merge " + kidneyFile:                            "line 1",
	} {
		if o := runWith(t, "", strings.Fields(args)...); o.status != exitRefused || !strings.Contains(o.err, want) || o.out != "" {
			t.Errorf("%s: status %d, %q; want %q", args, o.status, o.err, want)
		}
	}
}

func TestShardsUnderGNUParallel(t *testing.T) {
	if version, err := exec.Command("parallel", "--version").Output(); err != nil ||
		!strings.Contains(string(version), "GNU") || testing.Short() {
		t.Skip("this builds the program, and needs GNU parallel")
	}
	program := filepath.Join(t.TempDir(), "kinfrail")
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", program, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	study := "study --preset song-table-3 --set families=30 --replicates 10 --seed 5"
	records, err := exec.CommandContext(t.Context(), "parallel",
		strings.Fields("-j 3 "+program+" "+study+" --shard {}/3 ::: 1 2 3")...).Output()
	if err != nil {
		t.Fatal(err)
	}
	merged := runWith(t, string(records), "study", "--merge", "-", "--json").done(t, "10 times")
	if single := runWith(t, "", strings.Fields(study+" --json")...).done(t); merged.out != single.out {
		t.Errorf("merged:\n%.2000s\nsingle:\n%.2000s", merged.out, single.out)
	}
}
