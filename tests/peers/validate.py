"""Validates a run's SigMF files and results, and the rig files beside it."""

import glob
import json

import jsonschema
import sigmf
import yaml

recordings = glob.glob("out/evidence/samples/*.sigmf-meta")
assert len(recordings) > 10
for path in recordings:
    recording = sigmf.sigmffile.fromfile(path)
    recording.validate()
    assert len(recording.read_samples()) > 100

jsonschema.validate(json.load(open("out/results.json")), json.load(open("results.schema.json")))
rig_schema = jsonschema.Draft202012Validator(json.load(open("rig.schema.json")))
for path in glob.glob("*.yaml") + ["out/evidence/rig.yaml"]:
    # Through JSON, so that a date is the text that it is to the rig.
    rig = json.loads(json.dumps(yaml.safe_load(open(path)), default=str))
    rig_schema.validate(rig)
    assert not rig_schema.is_valid({**rig, "containmnet": "none"})
print("valid")
