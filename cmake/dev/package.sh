# shellcheck shell=bash
# dev: package               write a .deb and a tarball to build/packages/
need build
install_packages dpkg-dev file
configure
build product
cpack --config build/CPackConfig.cmake -B build/packages
