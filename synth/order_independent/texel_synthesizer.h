// Order-independent synthesis one texel at a time, as Table 1 of Wei and Levoy 2002 has it, for
// studies of the pyramid cache. The caller owns the cache, and so can count, bound and pin.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "synth/order_independent/search.h"

namespace untile {

// Its last generation of level 0 is that of the backend with the same parameters and no sub-passes.
class TexelSynthesizer {
 public:
  // Gives an earlier texel, from a cache or by calling Synthesize. Coordinates are already wrapped.
  using Fetch = std::function<Shift(int level, int generation, int x, int y)>;

  // The paper's set-up is levels = 4, generations = 2 (after generation 0), neighbourhood = 5.
  // The parameters must pass CheckParams.
  TexelSynthesizer(const Image& exemplar, const Params& params);

  // Level 0 is the finest. An exemplar that does not tile may get fewer levels than asked for.
  int levels() const { return analysis_->top_level() + 1; }
  int last_generation() const { return last_generation_; }
  Size size(int level) const { return {torus_.x.count(level), torus_.y.count(level)}; }

  // Generation 0 of the top level fetches nothing. That of another level fetches its parent's last
  // generation. A later generation fetches its neighbourhood in the one before. (x, y) is in
  // size().
  Shift Synthesize(int level, int generation, int x, int y, const Fetch& fetch) const;

  // The exemplar's texel that a texel of level 0 shows, in format().
  const uint8_t* Colour(int x, int y, Shift shift) const;
  PixelFormat format() const { return exemplar_.format(); }

 private:
  Image exemplar_;
  std::unique_ptr<const Analysis> analysis_;
  Torus torus_;
  int last_generation_;
  std::unique_ptr<ShiftField> start_;
  std::vector<LevelSearch> searches_;  // of one generation each
};

}  // namespace untile
