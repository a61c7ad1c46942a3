#include "synth/order_independent/similarity.h"

#include "synth/k_coherence.h"
#include "synth/parallel.h"

namespace untile {
namespace {

constexpr int kBandRows = 32;  // propagation stays inside a band, whatever the number of threads
constexpr int kSweeps = 2;
constexpr int kRandomTrials = 4;

// A neighbourhood resembles those that overlap it, but a jump there gains nothing.
bool IsShort(Shift shift, Size period, int level) {
  return std::min<int>(shift.x, period.width - shift.x) < 2 << level &&
         std::min<int>(shift.y, period.height - shift.y) < 2 << level;
}

}  // namespace

Similarity::Similarity(Size exemplar, int level, int count, bool every_texel)
    : level_(level),
      step_(every_texel ? level : std::max(level, 1)),
      count_(count),
      places_{((exemplar.width - 1) >> step_) + 1, ((exemplar.height - 1) >> step_) + 1},
      jumps_(places_.area() * count) {}

void Similarity::Learn(const Appearance& appearance, const WindowWeights& weights,
                       const ShiftSet& shifts, const Constraints& constraints, int threads) {
  if (count_ == 0) return;
  const Size period = shifts.period();
  const auto improve = [&](int i, int j, int sweep, int first_row, int end_row) {
    const int u = i << step_, v = j << step_;
    const Window own = {appearance.Around(u, v), appearance.row_bytes()};
    const bool must_leave = constraints.pins() && constraints.Forbidden(level_, u, v) > 0;
    SimilaritySet<uint16_t, int32_t> similar(count_);
    const auto attempt = [&](int index) {
      const Shift shift = shifts.all()[index];
      if ((!must_leave && IsShort(shift, period, level_)) || similar.Contains(index)) return;
      const int to_u = AddWrapped(u, shift.x, period.width);
      const int to_v = AddWrapped(v, shift.y, period.height);
      if (constraints.Forbidden(level_, to_u, to_v) > 0) return;
      const uint8_t* other = appearance.Around(to_u, to_v);
      int32_t distance = 0;
      WindowDistances(own, &other, own.row_bytes, 1, weights, &distance);
      similar.Offer(index, distance);
    };
    const int back = sweep % 2 == 0 ? -1 : 1;
    for (const auto& [from_i, from_j] : {std::pair{i, j}, {i + back, j}, {i, j + back}}) {
      if (from_i < 0 || from_i >= places_.width || from_j < first_row || from_j >= end_row)
        continue;
      for (int n = 0; n < count_; ++n) attempt(jumps_[Index(from_i, from_j) + n]);
    }
    PositionRandom random(0, sweep, u, v);
    for (int n = 0; n < kRandomTrials + count_; ++n) attempt(random.Below(shifts.count()));
    for (int n = 0; must_leave && similar.places().empty() && n < shifts.count(); ++n) attempt(n);
    std::copy(similar.places().begin(), similar.places().end(), &jumps_[Index(i, j)]);
  };
  ParallelFor((places_.height + kBandRows - 1) / kBandRows, threads, [&](int band) {
    const int first = band * kBandRows, end = std::min(first + kBandRows, places_.height);
    for (int sweep = 0; sweep < kSweeps; ++sweep) {
      const bool forward = sweep % 2 == 0;
      for (int row = first; row < end; ++row) {
        for (int column = 0; column < places_.width; ++column) {
          improve(forward ? column : places_.width - 1 - column,
                  forward ? row : first + end - 1 - row, sweep, first, end);
        }
      }
    }
  });
}

}  // namespace untile
