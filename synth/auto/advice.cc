#include "synth/auto/advice.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "synth/auto/variation.h"
#include "synth/noise/suitability.h"
#include "synth/structure/likeness.h"

namespace untile {
namespace {

constexpr int kSmallestTexture = 8;  // texels a side
constexpr float kInvisible = 1.5f;   // Variation::amount
constexpr float kAtlasAmount = 60;
constexpr double kMostLogOdds =
    -1;  // of being a design; below even, since doubt means leaving alone

// One term of a logistic regression. The weights were fitted on the tuning half of
// tests/bench/auto_labels.tsv, with some fonts, lightmaps and brick walls added.
struct Evidence {
  double weight;
  double value;
  double usual;  // about what a texture proper has, to tell which term stands out
  const char* reason;
};

// Why moving parts of the texture about would spoil it, or null.
const char* SignOfDesign(const Layout& layout, const Variation& v) {
  const bool lattice = !layout.free_x && !layout.free_y;
  if (layout.loose_grid || (lattice && layout.lattice_strength == 0))
    return "its joints do not form a lattice";
  if (lattice && v.amount > kAtlasAmount) return "an atlas, whose cells differ";
  // Bricks of one shape may have any colours.
  if (layout.lattice_strength > 0.85f && v.unevenness < 0.14f && v.kurtosis < 6 &&
      v.symmetry < 0.7f)
    return nullptr;

  const bool seam = (layout.free_x && !layout.wraps_x) || (layout.free_y && !layout.wraps_y);
  const char* const stands_out = "it has features that stand out alone";
  const Evidence terms[] = {
      {0.99, std::log(v.strongest + 5.0), 3.8, stands_out},
      {1.72, std::log(std::clamp(v.kurtosis, 3.0f, 20.0f)), 1.3, stands_out},
      {2.68, std::sqrt(v.broad), 0.3, "it shows one large shape"},
      {1.50, std::log(v.unevenness + 0.05), -1.7, "its detail is all in a few places"},
      {6.23, std::max(v.symmetry, 0.2f), 0.2, "a symmetric design"},
      {2.21, seam ? 1.0 : 0.0, 0, "a picture that does not tile"},
  };
  double log_odds = -12.2 + 0.48 * std::log(v.amount + 2.0) + 1.51 * std::sqrt(v.share) +
                    (lattice ? 1.92 + 0.88 * layout.lattice_strength : 0) +
                    (layout.free_x != layout.free_y ? 1.11 : 0);
  for (const Evidence& term : terms) log_odds += term.weight * term.value;
  if (log_odds < kMostLogOdds) return nullptr;
  return std::ranges::max(terms, {},
                          [](const Evidence& e) { return e.weight * (e.value - e.usual); })
      .reason;
}

bool IsOpaque(const Image& image) {
  const Image likeness = Likeness(image);
  for (size_t i = 3; i < likeness.bytes().size(); i += 4) {
    if (likeness.bytes()[i] != 255) return false;
  }
  return true;
}

// Noise makes new colours everywhere, so it cannot follow or lead, nor keep anything in place.
bool MayUseNoise(const Exemplar& exemplar, const Params& params) {
  const Map& map = exemplar.maps[0];
  return !params.leads_material && exemplar.maps.size() == 1 && exemplar.mask.empty() &&
         params.extend_x && params.extend_y && params.randomness == 1 && params.keep_border == 0 &&
         (map.encoding == Encoding::kSrgb || map.encoding == Encoding::kLinear) &&
         IsOpaque(map.image);
}

}  // namespace

std::string_view TextureClassName(TextureClass kind) {
  constexpr std::array kNames = {"stochastic", "regular", "one-axis", "motif", "flat"};
  return kNames[static_cast<size_t>(kind)];
}

Advice Advise(const Exemplar& exemplar, const Params& params) {
  const Image& image = exemplar.maps[0].image;
  Params chosen = params;
  chosen.backend = "order-independent";
  if (std::min(image.width(), image.height()) < kSmallestTexture) {
    return {TextureClass::kFlat, chosen, "too small to vary"};
  }
  const Layout layout = FindLayout(image, params);
  if (layout.shifts.size() == 1) {
    return {TextureClass::kMotif, chosen, "a single panel, whose lines must stay where they are"};
  }
  const Variation variation = MeasureVariation(image, layout);
  const bool free = layout.free_x && layout.free_y;
  if (variation.amount < kInvisible) {
    return {TextureClass::kFlat, chosen, free ? "one flat colour" : "its parts are all the same"};
  }
  if (const char* sign = SignOfDesign(layout, variation))
    return {TextureClass::kMotif, chosen, sign};

  bool moves_x = false, moves_y = false;
  for (const Shift shift : layout.shifts) {
    if ((shift.x != 0 && !params.extend_x) || (shift.y != 0 && !params.extend_y)) continue;
    moves_x |= shift.x != 0;
    moves_y |= shift.y != 0;
  }
  if (!moves_x && !moves_y) {
    return {TextureClass::kMotif, chosen, "it varies only along an axis that does not repeat"};
  }
  if (free) {
    // Patches keep fine detail best. Noise wins where there is none to lose, and broad shading in
    // which the patches would show.
    const bool clouds = variation.broad > 0.12f && variation.kurtosis < 3.5f;
    if (clouds && MayUseNoise(exemplar, params)) {
      if (const NoiseSuitability noise = JudgeForNoise(image); noise.suits) {
        chosen.backend = noise.backend;
        return {TextureClass::kStochastic, chosen, "cloudy, without shapes to keep"};
      }
    }
    return {TextureClass::kStochastic, chosen, "much the same all over"};
  }
  if (moves_x != moves_y) {
    return {TextureClass::kOneAxis, chosen,
            absl::StrCat("its ", moves_x ? "rows" : "columns",
                         " stay in place, and it varies along them")};
  }
  return {TextureClass::kRegular, chosen,
          layout.free_x || layout.free_y
              ? "courses, which stay straight"
              : absl::StrCat("a lattice of ", layout.shifts.size(), " cells")};
}

BackendOr CreateAuto(const Exemplar& exemplar, const Params& params, const Resources& resources) {
  const Advice advice = Advise(exemplar, params);
  if (advice.leave_alone()) return absl::FailedPreconditionError(advice.reason);
  return CreateBackend(exemplar, advice.params, resources);
}

}  // namespace untile
