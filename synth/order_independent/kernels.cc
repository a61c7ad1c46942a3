#include "synth/order_independent/kernels.h"

#include <bit>

// Beyond these, more targets would only lengthen the build.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_AVX3_DL)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "synth/order_independent/kernels.cc"
#include <hwy/foreach_target.h>  // must come before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace untile::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// At most 64, so that a mask fits a word.
using ShiftTag = hn::CappedTag<uint32_t, 64>;

HWY_INLINE auto LoadShifts(const Shift* shifts) {
  return hn::LoadU(ShiftTag(), reinterpret_cast<const uint32_t*>(shifts));
}

void WindowDistances(Window target, const uint8_t* const* candidates, ptrdiff_t row_bytes,
                     int count, const WindowWeights& weights, int32_t* distances) {
  const hn::CappedTag<int16_t, 32> d16;
  const hn::Rebind<uint8_t, decltype(d16)> d8;
  const hn::Repartition<int32_t, decltype(d16)> d32;
  const int lanes = static_cast<int>(hn::Lanes(d16));
  const int rows = weights.rows(), width = weights.row_bytes();
  for (int i = 0; i < count; ++i) {
    auto even = hn::Zero(d32), odd = hn::Zero(d32);
    for (int x = 0; x < width; x += lanes) {
      const uint8_t* a = target.first + x;
      const uint8_t* b = candidates[i] + x;
      for (int y = 0; y < rows; ++y, a += target.row_bytes, b += row_bytes) {
        const auto difference =
            hn::Sub(hn::PromoteTo(d16, hn::LoadU(d8, a)), hn::PromoteTo(d16, hn::LoadU(d8, b)));
        const auto weighted = hn::Mul(difference, hn::LoadU(d16, weights.row(y) + x));
        even = hn::ReorderWidenMulAccumulate(d32, difference, weighted, even, odd);
      }
    }
    distances[i] = hn::GetLane(hn::SumOfLanes(d32, hn::Add(even, odd)));
  }
}

void FindSeams(const ShiftGrid& shifts, int y, int begin, int end, std::vector<int>& seams) {
  const ShiftTag d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const ptrdiff_t stride = shifts.width();
  int x = begin;
  // The last vector overlaps the one before, so as not to read past the row.
  while (end - begin >= lanes && x < end) {
    const int first = std::min(x, end - lanes);
    const Shift* at = &shifts.at(first, y);
    const auto centre = LoadShifts(at);
    auto differs = hn::Or(hn::Xor(centre, LoadShifts(at - 1)), hn::Xor(centre, LoadShifts(at + 1)));
    for (int dx = -1; dx <= 1; ++dx) {
      differs = hn::Or3(differs, hn::Xor(centre, LoadShifts(at - stride + dx)),
                        hn::Xor(centre, LoadShifts(at + stride + dx)));
    }
    uint64_t bits = 0;
    hn::StoreMaskBits(d, hn::Ne(differs, hn::Zero(d)), reinterpret_cast<uint8_t*>(&bits));
    for (bits >>= x - first; bits != 0; bits &= bits - 1) {
      seams.push_back(x + std::countr_zero(bits));
    }
    x = first + lanes;
  }
  for (; x < end; ++x) {
    bool same = true;
    for (int i = 0; i < 9; ++i) same &= shifts.at(x + i % 3 - 1, y + i / 3 - 1) == shifts.at(x, y);
    if (!same) seams.push_back(x);
  }
}

int RunLength(const Shift* shifts, int count) {
  const ShiftTag d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const auto first = hn::Set(d, std::bit_cast<uint32_t>(shifts[0]));
  int length = 0;
  for (; length + lanes <= count; length += lanes) {
    const intptr_t other = hn::FindFirstTrue(d, hn::Ne(first, LoadShifts(shifts + length)));
    if (other >= 0) return length + static_cast<int>(other);
  }
  while (length < count && shifts[length] == shifts[0]) ++length;
  return length;
}

}  // namespace untile::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace untile {

HWY_EXPORT(WindowDistances);
HWY_EXPORT(FindSeams);
HWY_EXPORT(RunLength);

void WindowDistances(Window target, const uint8_t* const* candidates, ptrdiff_t row_bytes,
                     int count, const WindowWeights& weights, int32_t* distances) {
  HWY_DYNAMIC_DISPATCH(WindowDistances)(target, candidates, row_bytes, count, weights, distances);
}

void FindSeams(const ShiftGrid& shifts, int y, int begin, int end, std::vector<int>& seams) {
  HWY_DYNAMIC_DISPATCH(FindSeams)(shifts, y, begin, end, seams);
}

int RunLength(const Shift* shifts, int count) {
  return HWY_DYNAMIC_DISPATCH(RunLength)(shifts, count);
}

}  // namespace untile
#endif
