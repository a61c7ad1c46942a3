// Random numbers that are a pure function of where they are needed.
#pragma once

#include <cstdint>

namespace untile {

// A SplitMix64 sequence, started from a seed and a position.
class PositionRandom {
 public:
  PositionRandom(uint64_t seed, int stream, int x, int y) : state_(seed) {
    state_ = Next() + stream;
    state_ = Next() ^ (uint64_t{static_cast<uint32_t>(x)} << 32 | static_cast<uint32_t>(y));
  }

  uint64_t Next() {
    uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }
  // In [0, count).
  int Below(int count) { return static_cast<int>((Next() >> 32) * count >> 32); }
  // In [0, 1).
  double Unit() { return static_cast<double>(static_cast<int64_t>(Next() >> 11)) * 0x1p-53; }

 private:
  uint64_t state_;
};

}  // namespace untile
