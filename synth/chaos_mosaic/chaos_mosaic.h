// Xu, Guo and Shum 2000, "Chaos mosaic: fast and memory efficient texture synthesis".
#pragma once

#include "synth/backend.h"

namespace untile {

BackendOr CreateChaosMosaic(const Exemplar& exemplar, const Params& params,
                            const Resources& resources);

}  // namespace untile
