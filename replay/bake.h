// Baking: recording a replay beneath the shim, so that the new trace holds the substitutes.
#pragma once

#include <string>

#include "absl/status/status.h"
#include "replay/retrace.h"

namespace untile {

// `replay.environment` is the shim's. `out` is written whole or not at all.
absl::Status Bake(const Trace& trace, Replay replay, const std::string& out);

}  // namespace untile
