// Wei and Levoy 2002, "Order-independent texture synthesis".
#pragma once

#include <memory>

#include "synth/backend.h"
#include "synth/order_independent/analysis.h"

namespace untile {

BackendOr CreateOrderIndependent(const Exemplar& exemplar, const Params& params,
                                 const Resources& resources);

// Generation 0 of the top level, as Params::start asks. It refers to the analysis.
std::unique_ptr<ShiftField> MakeStart(const Analysis& analysis, const Params& params);

}  // namespace untile
