# shellcheck shell=bash
# dev: fuzz NAME [SECONDS]   run tests/fuzz/NAME.cc under libFuzzer and the sanitizers
name=${1:?usage: ./dev fuzz NAME [SECONDS]}
need build test fuzz
cmake -S . -B build-fuzz -G Ninja --log-level=WARNING -DUNTILE_TESTS=ON -DCMAKE_BUILD_TYPE=None \
  -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ \
  -DCMAKE_CXX_FLAGS='-gline-tables-only -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'
cmake --build build-fuzz -j "$(nproc)" --target "fuzz_$name"
# The inputs to start from are the folders that the target names in lines "// seeds: FOLDER".
mapfile -t seeds < <(sed -n 's|^// seeds: ||p' "tests/fuzz/$name.cc")
mkdir -p "build-fuzz/corpus/$name"
"build-fuzz/bin/fuzz_$name" -max_total_time="${2:-180}" -timeout=10 -artifact_prefix=build-fuzz/ \
  "build-fuzz/corpus/$name" "${seeds[@]}"
