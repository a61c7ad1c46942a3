// What a patch of the exemplar looks like along its four edges, reduced by PCA, so that patches
// which will join well can be told from those which will not in one short comparison.
#pragma once

#include <span>
#include <vector>

#include "synth/order_independent/kernels.h"
#include "synth/shifts/stack.h"

namespace untile {

class PatchEdges {
 public:
  enum Side { kLeft, kRight, kTop, kBottom };  // opposites differ in the lowest bit
  static constexpr int kSideBytes = 8;
  static constexpr int kBytes = 4 * kSideBytes;

  // For patches of side 2^cell_level. All zero, until Learn or a copy into data().
  PatchEdges(Size exemplar, int cell_level);

  // The stack must have level cell_level - 2.
  void Learn(const Stack& matching);

  // The four sides of the patch at (u, v). A side describes the square centred on that edge, so it
  // equals the opposite side of the patch that really lies beyond.
  const uint8_t* At(int u, int v) const {
    return &data_[((v >> step_.y) * places_.width + (u >> step_.x)) * kBytes];
  }

  std::span<uint8_t> data() { return data_; }
  size_t bytes() const { return data_.size(); }

 private:
  int cell_level_;
  Alignment step_;
  Size places_;
  std::vector<uint8_t> data_;
};

}  // namespace untile
