# shellcheck shell=bash
# dev: build32               add the shim for 32-bit games, as build/lib32/
need build
if command -v dpkg >/dev/null && ! dpkg --print-foreign-architectures | grep -qx i386; then
  as_root dpkg --add-architecture i386
fi
install_packages g++-i686-linux-gnu libabsl-dev:i386 libhwy-dev:i386 libhwy1:i386
cmake -S . -B build32 -G Ninja --log-level=WARNING -DUNTILE_SHIM_ONLY=ON \
  -DCMAKE_C_COMPILER=i686-linux-gnu-gcc -DCMAKE_CXX_COMPILER=i686-linux-gnu-g++
cmake --build build32 -j "$(nproc)" --target product
cmake --install build32 --prefix build
