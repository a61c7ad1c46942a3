#pragma once

#include <vector>

#include "synth/geometry.h"

namespace untile::noise {

// Kernels work on whole vectors, so they may read and write this far past the end of a row.
inline constexpr int kRowSlack = 32;

// Working values for a rectangle, at first all 0. A thread keeps the memory of its few planes for
// its next ones: given back, it is returned to the system, and page faults cost more than the
// noise.
class Plane {
 public:
  explicit Plane(Rect rect);
  Plane(Plane&&) noexcept = default;
  ~Plane();

  const Rect& rect() const { return rect_; }
  int stride() const { return rect_.width + kRowSlack; }
  float* at(int x, int y) { return &values_[(y - rect_.y) * stride() + x - rect_.x]; }

 private:
  Rect rect_;
  std::vector<float> values_;
};

}  // namespace untile::noise
