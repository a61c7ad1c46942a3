// Sizes and rectangles, in texels.
#pragma once

#include <algorithm>
#include <cstdint>

namespace untile {

struct Size {
  int width = 0;
  int height = 0;

  int64_t area() const { return int64_t{width} * height; }
  friend bool operator==(Size, Size) = default;
};

struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  Size size() const { return {width, height}; }
  friend bool operator==(Rect, Rect) = default;
};

// The size of mip level `level`, by OpenGL's rule. Level 0 is the finest.
inline Size LevelSize(Size size, int level) {
  return {std::max(1, size.width >> level), std::max(1, size.height >> level)};
}

// `value` modulo `period`, in [0, period).
inline int Wrap(int64_t value, int period) {
  const int rest = static_cast<int>(value % period);
  return rest < 0 ? rest + period : rest;
}

}  // namespace untile
