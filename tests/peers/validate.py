"""Validates a run's SigMF files and results, and the rig files beside it."""

import glob
import json
from pathlib import Path

import jsonschema
import sigmf
import yaml


def load(path):
    return json.loads(Path(path).read_bytes())


recordings = glob.glob("out/evidence/samples/*.sigmf-meta")
assert len(recordings) > 10
for path in recordings:
    recording = sigmf.sigmffile.fromfile(path)
    recording.validate()
    assert len(recording.read_samples()) > 100

jsonschema.validate(load("out/results.json"), load("results.schema.json"))
rig_schema = jsonschema.Draft202012Validator(load("rig.schema.json"))
for path in glob.glob("*.yaml") + ["out/evidence/rig.yaml"]:
    # Through JSON, so that a date is the text that it is to the rig.
    rig = json.loads(json.dumps(yaml.safe_load(Path(path).read_bytes()), default=str))
    rig_schema.validate(rig)
    assert not rig_schema.is_valid({**rig, "containmnet": "none"})
print("valid")
