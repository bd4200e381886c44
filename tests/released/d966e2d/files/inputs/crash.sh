#!/bin/sh
read -r _; echo "ValueError: no such edge" >&2; exit 3
