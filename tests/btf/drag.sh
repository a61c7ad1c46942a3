#!/usr/bin/env bash
# usage: drag.sh UNTILE TEXTONS
# Opens the viewer, drags the light down and the mesh to the right, zooms in and quits.
set -euo pipefail
timeout 60 "$1" btf render "$2" --size 200x200 --light=0,0,1 &
viewer=$!
window=$(timeout 60 xdotool search --sync --onlyvisible --name '^untile btf')
move() { xdotool mousemove --window "$window" "$@"; }
xdotool windowfocus --sync "$window"
move 100 50 mousedown 3
move 100 150 mouseup 3
move 50 100 mousedown 1
move 150 100 mouseup 1 click 4 key q
wait "$viewer"
