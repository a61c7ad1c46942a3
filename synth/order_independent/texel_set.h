#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "synth/geometry.h"

namespace untile {

// A set of texels of a rectangle, a bit each. Coordinates are from its top left corner.
class TexelSet {
 public:
  explicit TexelSet(Size size) : words_(size.width / 64 + 2), bits_(words_ * size.height) {}

  // Adds texel x + i for each bit i.
  void Add(int x, int y, uint64_t bits) {
    uint64_t* word = &bits_[y * words_ + (x >> 6)];
    word[0] |= bits << (x & 63);
    word[1] |= bits >> 1 >> (63 - (x & 63));
  }
  void AddSquare(int x, int y, int radius) {
    for (int j = y - radius; j <= y + radius; ++j)
      Add(x - radius, j, (uint64_t{2} << 2 * radius) - 1);
  }

  void RemoveSquare(int x, int y, int radius) {
    const uint64_t bits = (uint64_t{2} << 2 * radius) - 1;
    const int left = x - radius;
    for (int j = y - radius; j <= y + radius; ++j) {
      uint64_t* word = &bits_[j * words_ + (left >> 6)];
      word[0] &= ~(bits << (left & 63));
      word[1] &= ~(bits >> 1 >> (63 - (left & 63)));
    }
  }

  // Word i of a row holds texels 64 i to 64 i + 63.
  int words() const { return words_ - 1; }
  uint64_t* row(int y) { return &bits_[y * words_]; }

 private:
  int words_;
  std::vector<uint64_t> bits_;
};

// Calls visit(x) for each texel in word `i` of a row.
template <typename Visit>
void ForEachTexel(uint64_t bits, int i, const Visit& visit) {
  for (; bits != 0; bits &= bits - 1) visit(64 * i + std::countr_zero(bits));
}

}  // namespace untile
