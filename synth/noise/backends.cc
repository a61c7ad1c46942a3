#include "synth/noise/backends.h"

namespace untile {

std::span<const BackendInfo> NoiseBackends() { return {}; }

}  // namespace untile
