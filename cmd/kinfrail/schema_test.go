package main

import (
	"strings"
	"testing"
)

func TestThePublishedSchemaIsCurrent(t *testing.T) {
	if runWith(t, "", "schema").done(t).out != strings.ReplaceAll(contentOf(t, "../../docs/spec.schema.json"), "\r\n", "\n") {
		t.Error("docs/spec.schema.json is out of date. Run: go generate ./cmd/kinfrail")
	}
}

func TestTheSchemaOfOneModelHasNoOther(t *testing.T) {
	if o := runWith(t, "", "schema", "twins").done(t, `"zygosity"`); strings.Contains(o.out, `"ties"`) {
		t.Error("the schema of twins has a key of cox")
	}
}
