#!/usr/bin/env bash
# Waits for a free labgrid place, runs on it, makes it safe and releases it, even if the job is cancelled.
#
#   run-shard.sh TAG=VALUE RIGS OPTION...
#
# RIGS is a folder with a rig file for each place, named after it. The options are those of `gmdss-rig run`.
set -euo pipefail
filter=$1 rigs=$2
shift 2
unset LG_TOKEN LG_PLACE
child=

finish() {
    local status=$?
    trap '' INT TERM HUP
    set +e
    if [ -n "$child" ]; then
        kill -TERM "$child" 2>/dev/null
        wait "$child"
    fi
    [ -z "${LG_TOKEN:-}" ] || {
        # Our reservation keeps others off the place, so whoever holds it is this job.
        if [ -n "${LG_PLACE:-}" ] && [[ $(labgrid-client show) != *"acquired: None"* ]]; then
            if gmdss-rig safe --rig "$rigs/$LG_PLACE.yaml"; then
                labgrid-client release || status=4
            else
                echo "$LG_PLACE COULD NOT BE MADE SAFE, and stays acquired so that no other job uses it." >&2
                status=4
            fi
        fi
        labgrid-client cancel-reservation
    }
    exit "$status"
}
trap finish EXIT
trap 'exit 4' INT TERM HUP

# The shell takes a signal at once only while it is in `wait`.
interruptibly() {
    "$@" &
    child=$!
    wait "$child"
    child=
}

reservation=$(labgrid-client reserve --shell "$filter")
export LG_TOKEN=${reservation#*=}
interruptibly labgrid-client wait >/dev/null
LG_PLACE=$(labgrid-client -p + show | sed -n "1s/^Place '\(.*\)':$/\1/p")
export LG_PLACE
[ -f "$rigs/$LG_PLACE.yaml" ] || { echo "There is no $rigs/$LG_PLACE.yaml." >&2; exit 2; }
labgrid-client acquire
interruptibly gmdss-rig run --rig "$rigs/$LG_PLACE.yaml" "$@"
