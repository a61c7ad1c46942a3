// seeds: tests/noise/fixtures
#include <cassert>
#include <cstdint>

#include "config/noise_model_file.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const auto model = untile::ParseNoiseModel({reinterpret_cast<const char*>(data), size}, "model");
  assert(!model.ok() || untile::ParseNoiseModel(untile::FormatNoiseModel(*model), "copy").ok());
  return 0;
}
