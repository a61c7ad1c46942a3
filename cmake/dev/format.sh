# shellcheck shell=bash
need lint
(($#)) || set -- .
sources "$@" | grep -E '\.(c|cc|h)$' | xargs -r clang-format -i
