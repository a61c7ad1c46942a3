#include "synth/order_independent/texel_synthesizer.h"

#include "synth/order_independent/order_independent.h"

namespace untile {

TexelSynthesizer::TexelSynthesizer(const Image& exemplar, const Params& params)
    : exemplar_(exemplar),
      analysis_(std::make_unique<const Analysis>(Exemplar{{{exemplar}}}, params,
                                                 ShiftSet(exemplar, params, params.keep_border > 0),
                                                 Resources())),
      torus_(analysis_->shifts().substitute_size(), exemplar.size()),
      last_generation_(params.generations),
      start_(MakeStart(*analysis_, params)) {
  Params one_step = params;
  one_step.generations = 1;
  one_step.sub_passes = false;
  for (int level = 0; level < levels(); ++level)
    searches_.emplace_back(*analysis_, one_step, level);
}

Shift TexelSynthesizer::Synthesize(int level, int generation, int x, int y,
                                   const Fetch& fetch) const {
  const LevelSearch& search = searches_[level];
  const Rect texel = {x, y, 1, 1};
  ShiftGrid shifts(generation == 0 ? texel : search.Support(texel));
  if (generation == 0) {
    if (level + 1 == levels()) {
      start_->Read(level, shifts);
    } else {
      shifts.at(x, y) = fetch(level + 1, last_generation_, x / 2, y / 2);
    }
    search.Pin(shifts);
    return shifts.at(x, y);
  }
  const Rect rect = shifts.rect();
  for (int j = rect.y; j < rect.y + rect.height; ++j) {
    for (int i = rect.x; i < rect.x + rect.width; ++i) {
      const Shift shift =
          fetch(level, generation - 1, torus_.x.InLap(level, i), torus_.y.InLap(level, j));
      shifts.at(i, j) = torus_.MakeShift(shift.x - torus_.x.Lap(level, i) * torus_.x.length,
                                         shift.y - torus_.y.Lap(level, j) * torus_.y.length);
    }
  }
  search.Correct(texel, shifts);
  return shifts.at(x, y);
}

const uint8_t* TexelSynthesizer::Colour(int x, int y, Shift shift) const {
  return exemplar_.texel(Wrap(x + shift.x, exemplar_.width()),
                         Wrap(y + shift.y, exemplar_.height()));
}

}  // namespace untile
