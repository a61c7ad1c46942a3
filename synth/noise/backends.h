#pragma once

#include <span>

#include "synth/backend.h"

namespace untile {

// The procedural backends' rows of the table of backends.
std::span<const BackendInfo> NoiseBackends();

}  // namespace untile
