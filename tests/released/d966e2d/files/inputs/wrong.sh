#!/bin/sh
while read -r _; do echo "thinking" >&2; sleep 0.2; echo "POLYGON ((3 3, 57 3, 57 37, 3 35, 3 3))"; done
