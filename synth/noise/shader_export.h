// A noise backend as a GLSL function.
#pragma once

#include <string>
#include <string_view>

#include "synth/backend.h"

namespace untile {

// Defines `vec4 function_name(vec2 texel, float footprint)`, which gives the colours of
// CreateNoiseBackend to within 2/255. `texel` is a position in texels of level 0, whose centres are
// at +0.5. `footprint` is the size of a pixel in those texels: 2^L gives mip level L, and below 1
// there is detail beyond the exemplar's resolution.
//
// The text has no #version line, uniforms or textures. It is valid in GLSL 3.30, and in GLSL ES
// 3.00 where floats and ints are highp. Every global name starts with `function_name`.
absl::StatusOr<std::string> NoiseGlslFor(const Exemplar& exemplar, const Params& params,
                                         std::string_view function_name);

}  // namespace untile
