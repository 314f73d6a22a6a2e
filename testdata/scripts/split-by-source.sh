#!/bin/sh
# Writes estimators/multistate/testdata/split-by-source.json: a result of release 050ba28, which split the cross
# correlations of unlike genetic models by source. It prints that release's answer to the test's question.
# Run it from the project's root, with that release's program as its argument.
set -eu
out=estimators/multistate/testdata/split-by-source.json
"$1" fit testdata/ageing-twins.csv --model multistate --cluster pair --zygosity zygosity --time age --event dead --onset onset \
  --illness-genetic DE --death-genetic AE --intervals wald --json |
  python3 -c 'import json, sys; r = json.load(sys.stdin); r["curves"] = r["tables"] = []; print(json.dumps(r))' >"$out"
question=$(mktemp)
echo '{"age": 60, "ages": [85], "relatives": [{"relation": "MZ", "age": 70, "event": true, "onset": 64}]}' >"$question"
"$1" predict "$out" --question "$question" --json |
  python3 -c 'import json, sys; print([(t["name"], t["rows"]) for t in json.load(sys.stdin)["tables"]])'
rm "$question"
