#!/bin/sh
# Nudges slide.ts, shows three lines of its stream, and stops the board.
# With `kabuki dev slide.ts --virtual` running: sh nudge.sh
set -e

call() {
  curl --silent --no-buffer --fail-with-body --header "Authorization: Bearer $KABUKI_TOKEN" \
    --data "$2" "${KABUKI_URL:-http://127.0.0.1:7373}/api/$1" && echo
}

call board.resume
call params.set '{"values": {"speed": 20}}'
call values.subscribe '{"nodes": ["angle"], "hz": 10}' | head -n 3
call board.stop
