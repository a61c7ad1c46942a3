// Synthesis in coordinates (Lefebvre and Hoppe 2005, "Parallel controllable texture synthesis").
//
// A coordinate is held as its difference from plain tiling, so that it is constant across a patch
// and the same on every level.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "synth/grid.h"

namespace untile {

// The substitute at position p shows the exemplar at p + shift, modulo the exemplar's size. All
// three are in texels of level 0.
struct alignas(4) Shift {
  uint16_t x = 0;
  uint16_t y = 0;

  friend bool operator==(Shift a, Shift b) {
    return std::bit_cast<uint32_t>(a) == std::bit_cast<uint32_t>(b);
  }
  friend bool operator<(Shift a, Shift b) { return a.x != b.x ? a.x < b.x : a.y < b.y; }
};

using ShiftGrid = Grid<Shift>;

// a + b modulo `period`, for a and b in [0, period).
inline int AddWrapped(int a, int b, int period) { return a + b - (a + b >= period ? period : 0); }

// One axis of the substitute, which wraps at `length`. An index outside the first lap stands for a
// copy of the first lap. The last texel of a coarse level may be narrower than the others.
struct Axis {
  int length = 1;  // of the substitute
  int period = 1;  // of the exemplar

  int count(int level) const { return ((length - 1) >> level) + 1; }
  int Lap(int level, int index) const {
    const int before = index - InLap(level, index);
    return before == 0 ? 0 : before / count(level);
  }
  int InLap(int level, int index) const {
    return index >= 0 && index < count(level) ? index : Wrap(index, count(level));
  }
  // Where a texel starts on level 0.
  int Position(int level, int index) const {
    return Lap(level, index) * length + (InLap(level, index) << level);
  }
  // The texel of the level `up` levels coarser that holds this one.
  int Ancestor(int level, int index, int up) const {
    return Lap(level, index) * count(level + up) + (InLap(level, index) >> up);
  }
  // Position modulo the period, for `n` texels in a row.
  std::vector<int> Phases(int level, int first, int n) const {
    std::vector<int> phases(n);
    const int step = (1 << level) % period;
    for (int i = 0; i < n; ++i) {
      const bool follows = i > 0 && InLap(level, first + i) != 0;
      phases[i] = follows ? AddWrapped(phases[i - 1], step, period)
                          : Wrap(Position(level, first + i), period);
    }
    return phases;
  }
};

struct Torus {
  Torus(Size size, Size exemplar)
      : x{size.width, exemplar.width}, y{size.height, exemplar.height} {}
  Axis x;
  Axis y;

  Shift MakeShift(int64_t dx, int64_t dy) const {
    return {static_cast<uint16_t>(Wrap(dx, x.period)), static_cast<uint16_t>(Wrap(dy, y.period))};
  }
};

// A shift for every texel of every level. Thread-safe, and a pure function of position.
class ShiftField {
 public:
  virtual ~ShiftField() = default;
  // Overwrites `out`, whose rectangle may reach into other laps. There, shifts make up for the
  // distance from the first lap, so that they show the same texels.
  virtual void Read(int level, ShiftGrid& out) const = 0;
  virtual size_t bytes() const = 0;
};

}  // namespace untile
