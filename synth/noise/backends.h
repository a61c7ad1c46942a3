#pragma once

#include <span>

#include "synth/backend.h"

namespace untile {

// The procedural backends' rows of the table of backends.
std::span<const BackendInfo> NoiseBackends();

// Evaluates the exemplar's model, whatever `params.backend` says. Without one, it first fits the
// model that `params.backend` names to the exemplar's one map.
BackendOr CreateNoiseBackend(const Exemplar& exemplar, const Params& params,
                             const Resources& resources = {});

}  // namespace untile
