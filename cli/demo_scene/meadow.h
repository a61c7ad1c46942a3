// The scene's one texture, painted from nothing.
#pragma once

#include <cstdint>
#include <vector>

namespace demo {

inline constexpr int kMeadowSide = 256;

// Grass with bare earth, stones and flowers, as RGB bytes. Its opposite edges join.
std::vector<uint8_t> PaintMeadow();

}  // namespace demo
