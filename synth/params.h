// What a user can choose about a substitute. With the exemplar, it determines every texel.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "synth/geometry.h"

namespace untile {

struct Params {
  std::string backend = "order-independent";
  // Of level 0 of the first map. The substitute wraps around at this size.
  Size size = {65536, 65536};
  uint64_t seed = 1;
  // An axis that is not extended keeps the exemplar's length, and its content stays in place.
  bool extend_x = true;
  bool extend_y = true;
  // Other maps will follow this one, so `auto` must pick a backend that yields coordinates.
  bool leads_material = false;

  friend bool operator==(const Params&, const Params&) = default;
};

// A parameter as rules (`name = value`) and flags (`--name value`) both know it.
struct ParameterInfo {
  std::string_view name;  // lower case, with underscores; flags spell those as hyphens
  std::string_view help;
};

// Every parameter that SetParameter takes, `backend`, `size` and `seed` among them.
std::span<const ParameterInfo> Parameters();

// Parses and checks one value. The error says what is wrong with it and what would be right.
absl::Status SetParameter(Params& params, std::string_view name, std::string_view value);

}  // namespace untile
