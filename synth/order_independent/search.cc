#include "synth/order_independent/search.h"

#include <array>
#include <cstring>

#include "synth/k_coherence.h"

namespace untile {
namespace {

constexpr int kMostCandidates = 9 * 16;
// A jump starts a new patch with seams of its own, so it has to be this much better, in eighths.
constexpr int kJumpPenalty = 16;

constexpr std::array<std::array<int, 2>, 4> kSubPassParities = {{{0, 0}, {1, 1}, {0, 1}, {1, 0}}};

// Texels [begin, end) along one axis.
struct Span {
  int begin;
  int end;

  // Without the texels at either end whose parity is another.
  Span Trimmed(const Axis& axis, int level, int parity) const {
    Span span = *this;
    while (span.begin < span.end && axis.InLap(level, span.begin) % 2 != parity) ++span.begin;
    while (span.begin < span.end && axis.InLap(level, span.end - 1) % 2 != parity) --span.end;
    return span;
  }
  void Cover(Span other, int margin) {
    begin = std::min(begin, other.begin - margin);
    end = std::max(end, other.end + margin);
  }
};

}  // namespace

// The shifts under correction, and beside them the appearance of what they show.
class LevelSearch::Workspace {
 public:
  Workspace(const LevelSearch& search, ShiftGrid& shifts)
      : search_(search),
        analysis_(search.analysis_),
        appearance_(analysis_.appearance(search.level_)),
        period_(analysis_.shifts().period()),
        shifts_(shifts),
        rect_(shifts.rect()),
        phases_x_(search.torus_.x.Phases(search.level_, rect_.x, rect_.width)),
        phases_y_(search.torus_.y.Phases(search.level_, rect_.y, rect_.height)),
        row_bytes_(rect_.width * kAppearanceBytes),
        shown_(static_cast<size_t>(row_bytes_) * rect_.height + kKernelOverread) {
    for (int y = rect_.y; y < rect_.y + rect_.height; ++y) ShowRow(y);
  }

  void Run(const Pass& pass) {
    const Rect rect = pass.rect;
    const auto wanted = [&](const Axis& axis, int index, int parity) {
      return parity == kAnyParity || (axis.InLap(search_.level_, index) & 1) == parity;
    };
    changes_.clear();
    for (int y = rect.y; y < rect.y + rect.height; ++y) {
      if (!wanted(search_.torus_.y, y, pass.parity_y)) continue;
      FindUnsettled(y, rect.x, rect.x + rect.width);
      for (const int x : unsettled_) {
        if (!wanted(search_.torus_.x, x, pass.parity_x)) continue;
        const Shift best = search_.exhaustive_ ? SearchAll(x, y) : SearchCoherent(x, y);
        if (best != shifts_.at(x, y)) changes_.push_back({x, y, best});
      }
    }
    for (const auto& [x, y, shift] : changes_) {
      shifts_.at(x, y) = shift;
      std::memcpy(Shown(x, y), appearance_.At(U(x, shift), V(y, shift)), kAppearanceBytes);
    }
  }

 private:
  struct Change {
    int x;
    int y;
    Shift shift;
  };

  int U(int x, Shift s) const { return AddWrapped(phases_x_[x - rect_.x], s.x, period_.width); }
  int V(int y, Shift s) const { return AddWrapped(phases_y_[y - rect_.y], s.y, period_.height); }
  uint8_t* Shown(int x, int y) {
    return &shown_[(y - rect_.y) * row_bytes_ + (x - rect_.x) * kAppearanceBytes];
  }
  Window Target(int x, int y) {
    return {Shown(x - analysis_.radius(), y - analysis_.radius()), row_bytes_};
  }
  int Forbidden(int x, int y, Shift shift) const {
    return analysis_.constraints().Forbidden(search_.level_, U(x, shift), V(y, shift));
  }

  void ShowRow(int y) {
    const int level = search_.level_, end = rect_.x + rect_.width;
    const Axis& axis = search_.torus_.x;
    for (int x = rect_.x; x < end;) {
      const Shift shift = shifts_.at(x, y);
      const int u = U(x, shift);
      // A run ends with its patch, at the exemplar's edge, and with the lap.
      const int run =
          RunLength(&shifts_.at(x, y), std::min({end - x, ((period_.width - 1 - u) >> level) + 1,
                                                 axis.count(level) - axis.InLap(level, x)}));
      std::memcpy(Shown(x, y), appearance_.At(u, V(y, shift)), run * kAppearanceBytes);
      x += run;
    }
  }

  // The texels that are on a seam or show something forbidden, and are not pinned.
  void FindUnsettled(int y, int begin, int end) {
    unsettled_.clear();
    FindSeams(shifts_, y, begin, end, unsettled_);
    const Constraints& constraints = analysis_.constraints();
    if (!constraints.pins()) return;
    for (int x = begin; x < end; ++x) {
      if (Forbidden(x, y, shifts_.at(x, y)) > 0) unsettled_.push_back(x);
    }
    std::erase_if(unsettled_,
                  [&](int x) { return constraints.Pinned(search_.level_, U(x, {}), V(y, {})); });
  }

  // What makes the less forbidden candidate win, whatever the distances.
  int64_t Offence(int x, int y, Shift shift) const { return int64_t{Forbidden(x, y, shift)} << 36; }

  Shift SearchCoherent(int x, int y) {
    candidates_.Clear();
    candidates_.Propose(shifts_.at(x, y));
    for (int dy = -1; dy <= 1; ++dy) {
      const Shift* row = &shifts_.at(x, y + dy);
      for (int dx = -1; dx <= 1; ++dx) candidates_.Propose(row[dx]);
    }
    const int coherent = candidates_.size();
    const ShiftSet& allowed = analysis_.shifts();
    for (int i = 0; i < coherent; ++i) {
      const Shift from = candidates_[i];
      for (const int index : analysis_.similarity(search_.level_).Jumps(U(x, from), V(y, from))) {
        const Shift jump = allowed.all()[index];
        const Shift to = {static_cast<uint16_t>(AddWrapped(from.x, jump.x, period_.width)),
                          static_cast<uint16_t>(AddWrapped(from.y, jump.y, period_.height))};
        if (analysis_.constraints().pins() || allowed.Allows(to)) candidates_.Propose(to);
      }
    }
    const int count = candidates_.size();
    for (int i = 0; i < count; ++i) {
      windows_[i] = appearance_.Around(U(x, candidates_[i]), V(y, candidates_[i]));
    }
    WindowDistances(Target(x, y), windows_.data(), appearance_.row_bytes(), count,
                    analysis_.weights(), distances_.data());
    int best = 0;
    int64_t least = INT64_MAX;
    for (int i = 0; i < count; ++i) {
      const int64_t cost = int64_t{distances_[i]} * (i < coherent ? 8 : kJumpPenalty) +
                           Offence(x, y, candidates_[i]);
      best = cost < least ? i : best;
      least = std::min(cost, least);
    }
    return candidates_[best];
  }

  Shift SearchAll(int x, int y) {
    Shift best = shifts_.at(x, y);
    const auto cost = [&](Shift shift) {
      const uint8_t* window = appearance_.Around(U(x, shift), V(y, shift));
      int32_t distance = 0;
      WindowDistances(Target(x, y), &window, appearance_.row_bytes(), 1, analysis_.weights(),
                      &distance);
      return distance + Offence(x, y, shift);
    };
    int64_t least = cost(best);
    // The set is of shifts in the first lap.
    const Torus& torus = search_.torus_;
    const int lap_x = torus.x.Lap(search_.level_, x) * torus.x.length;
    const int lap_y = torus.y.Lap(search_.level_, y) * torus.y.length;
    for (Shift shift : analysis_.shifts().all()) {
      if (lap_x != 0 || lap_y != 0) shift = torus.MakeShift(shift.x - lap_x, shift.y - lap_y);
      if (const int64_t value = cost(shift); value < least) {
        least = value;
        best = shift;
      }
    }
    return best;
  }

  const LevelSearch& search_;
  const Analysis& analysis_;
  const Appearance& appearance_;
  const Size period_;
  ShiftGrid& shifts_;
  const Rect rect_;
  const std::vector<int> phases_x_;
  const std::vector<int> phases_y_;
  const int row_bytes_;
  std::vector<uint8_t> shown_;
  std::vector<int> unsettled_;
  std::vector<Change> changes_;
  CandidateSet<Shift, kMostCandidates> candidates_;
  std::array<const uint8_t*, kMostCandidates> windows_{};
  std::array<int32_t, kMostCandidates> distances_{};
};

LevelSearch::LevelSearch(const Analysis& analysis, const Params& params, int level)
    : analysis_(analysis),
      torus_(analysis.shifts().substitute_size(), analysis.shifts().period()),
      level_(level),
      generations_(params.generations),
      sub_passes_(params.sub_passes),
      exhaustive_(params.search == Search::kExhaustive) {}

std::vector<LevelSearch::Pass> LevelSearch::Plan(Rect rect, Rect& support) const {
  // From the last pass backwards: each must cover what the later ones read.
  Span across = {rect.x, rect.x + rect.width}, down = {rect.y, rect.y + rect.height};
  std::vector<Pass> passes;
  for (int i = generations_ * (sub_passes_ ? 4 : 1) - 1; i >= 0; --i) {
    const auto [parity_x, parity_y] =
        sub_passes_ ? kSubPassParities[i % 4] : std::array{kAnyParity, kAnyParity};
    const Span columns = sub_passes_ ? across.Trimmed(torus_.x, level_, parity_x) : across;
    const Span rows = sub_passes_ ? down.Trimmed(torus_.y, level_, parity_y) : down;
    if (columns.begin == columns.end || rows.begin == rows.end) continue;
    passes.push_back(
        {{columns.begin, rows.begin, columns.end - columns.begin, rows.end - rows.begin},
         parity_x,
         parity_y});
    across.Cover(columns, analysis_.radius());
    down.Cover(rows, analysis_.radius());
  }
  support = {across.begin, down.begin, across.end - across.begin, down.end - down.begin};
  std::reverse(passes.begin(), passes.end());
  return passes;
}

Rect LevelSearch::Support(Rect rect) const {
  Rect support;
  Plan(rect, support);
  return support;
}

void LevelSearch::Pin(ShiftGrid& shifts) const {
  if (!analysis_.constraints().pins()) return;
  const Rect rect = shifts.rect();
  const std::vector<int> us = torus_.x.Phases(level_, rect.x, rect.width);
  const std::vector<int> vs = torus_.y.Phases(level_, rect.y, rect.height);
  for (int j = 0; j < rect.height; ++j) {
    for (int i = 0; i < rect.width; ++i) {
      if (analysis_.constraints().Pinned(level_, us[i], vs[j]))
        shifts.at(rect.x + i, rect.y + j) = {};
    }
  }
}

void LevelSearch::Correct(Rect rect, ShiftGrid& shifts) const {
  if (generations_ == 0) return;
  Rect support;
  Workspace workspace(*this, shifts);
  for (const Pass& pass : Plan(rect, support)) workspace.Run(pass);
}

}  // namespace untile
