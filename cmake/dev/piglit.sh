# shellcheck shell=bash
# dev: piglit                run Piglit's texturing tests without, beside and through the shim
need build run
install_packages piglit
configure
build product
xvfb-run -a -s '-screen 0 1280x1024x24 -noreset' /usr/bin/python3 tests/piglit/compare.py "$@"
