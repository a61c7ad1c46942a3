// The largest inputs that the synthesizer takes.
#pragma once

#include <cstdint>

#include "absl/status/status.h"
#include "synth/geometry.h"

namespace untile {

inline constexpr int kMaxExemplarSide = 8192;
inline constexpr int64_t kMaxExemplarTexels = int64_t{4096} * 4096;
inline constexpr int kMaxMaps = 16;
inline constexpr int kMaxSubstituteSide = 1 << 24;

absl::Status CheckExemplarSize(Size size);

}  // namespace untile
