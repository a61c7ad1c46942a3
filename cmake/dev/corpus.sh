# shellcheck shell=bash
# dev: corpus [NAME...]      record seven real programs, and check replays of them against apitrace's
need build run test bench
configure
build product
/usr/bin/python3 tests/corpus/check.py "$@"
