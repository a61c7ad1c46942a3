#pragma once

#include "absl/status/statusor.h"
#include "interposer/shader/fixed_function.h"
#include "interposer/state/context.h"

namespace untile {

// Asks the driver what its fixed-function fragment stage would do. An error says why we cannot do
// the same. `fixed_vertices` says that no program or shader has taken over the vertex stage.
absl::StatusOr<FixedFunction> QueryFixedFunction(Context& context, bool fixed_vertices);

}  // namespace untile
