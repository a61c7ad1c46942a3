// The inner loops, vectorized with Highway. All arithmetic is on integers, so every instruction set
// gives the same results.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "synth/shifts/shift.h"

namespace untile {

// A kernel may read this many bytes past the end of a row.
inline constexpr int kKernelOverread = 64;

// A block of bytes inside a larger one.
struct Window {
  const uint8_t* first;
  ptrdiff_t row_bytes;
};

// The shape of a window, and how much each of its bytes counts.
class WindowWeights {
 public:
  static constexpr int kPitch = 64;

  // Each weight is from 0 to 16.
  template <typename Weight>
  WindowWeights(int row_bytes, int rows, const Weight& weight)
      : row_bytes_(row_bytes), rows_(rows), weights_(rows * kPitch) {
    for (int y = 0; y < rows; ++y) {
      for (int x = 0; x < row_bytes; ++x) weights_[y * kPitch + x] = weight(x, y);
    }
  }

  int row_bytes() const { return row_bytes_; }
  int rows() const { return rows_; }
  const int16_t* row(int y) const { return &weights_[y * kPitch]; }

 private:
  int row_bytes_;
  int rows_;
  std::vector<int16_t> weights_;
};

// The weighted sum of squared differences between `target` and each of `count` windows.
void WindowDistances(Window target, const uint8_t* const* candidates, ptrdiff_t row_bytes,
                     int count, const WindowWeights& weights, int32_t* distances);

// Appends each x in [begin, end) where the 3x3 shifts around (x, y) are not all the same.
void FindSeams(const ShiftGrid& shifts, int y, int begin, int end, std::vector<int>& seams);

// How many of `count` shifts in a row equal the first.
int RunLength(const Shift* shifts, int count);

}  // namespace untile
