#!/bin/sh
# One night's run. Its arguments are the rig file, the build's name, and any more options of `gmdss-rig run`.
rig=$1 build=$2
shift 2
gmdss-rig run --rig "$rig" --contained --unattended --firmware "$build" --out "nightly/$build" "$@"
verdict=$?
# A bench that cannot be made safe must not leave the job green.
gmdss-rig safe --rig "$rig" || verdict=4
# The first night has no history yet.
[ "$(ls nightly | wc -l)" -lt 2 ] || gmdss-rig diff nightly
exit "$verdict"
