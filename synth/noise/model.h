// A procedural texture: the few dozen numbers that a noise backend learns from an exemplar.
//
// Each channel is a sum of noises, scaled to unit variance and sent through the channel's
// histogram. Frequencies are in cycles per texel, x to the right and y down.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "synth/exemplar.h"

namespace untile {

enum class NoiseKind { kWavelet, kGabor };

// "wavelet-noise" or "gabor-noise", and back.
std::string_view NoiseBackendName(NoiseKind kind);
std::optional<NoiseKind> NoiseKindNamed(std::string_view backend);

// A Gabor noise, by the part of the spectrum that it and its mirror image cover.
struct NoiseEllipse {
  double weight = 0;  // standard deviation
  double x = 0;
  double y = 0;
  // Two standard deviations of the spectrum, along the direction `angle` and across it.
  double along = 0;
  double across = 0;
  double angle = 0;  // degrees from x towards y

  friend bool operator==(const NoiseEllipse&, const NoiseEllipse&) = default;
};

// weight * cos(2 pi (frequency . position + phase))
struct NoiseWave {
  double weight = 0;
  double x = 0;
  double y = 0;
  double phase = 0;

  friend bool operator==(const NoiseWave&, const NoiseWave&) = default;
};

struct NoiseChannel {
  // Rising values of the channel at the knots of histogram.h. A flat channel has one.
  std::vector<double> histogram = {0};
  // Wavelet noise: the standard deviation of each band, finest first.
  std::vector<double> weights = {};
  // Gabor noise.
  std::vector<NoiseEllipse> ellipses = {};
  std::vector<NoiseWave> waves = {};

  friend bool operator==(const NoiseChannel&, const NoiseChannel&) = default;
};

// A rotation: row i is the direction of channel i in RGB.
using ColourAxes = std::array<std::array<double, 3>, 3>;

inline constexpr int kNoiseChannels = 4;
inline constexpr int kAlphaChannel = 3;
inline constexpr int kMaxNoiseBands = 12;
inline constexpr int kMaxNoiseTerms = 256;  // ellipses, or waves, in a channel

struct NoiseModel {
  NoiseKind kind = NoiseKind::kWavelet;
  // Those of the exemplar.
  Size size = {256, 256};
  PixelFormat format = {3, SampleType::kUint8};
  Encoding encoding = Encoding::kSrgb;

  ColourAxes axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  // The three principal components, then alpha.
  std::array<NoiseChannel, kNoiseChannels> channels = {{{}, {}, {}, {.histogram = {1}}}};

  friend bool operator==(const NoiseModel&, const NoiseModel&) = default;
};

// How many numbers describe the texture. Alpha counts only if the format has it.
int ParameterCount(const NoiseModel& model);

// Rounds every number to the six decimals that a model file holds.
void RoundModel(NoiseModel& model);

// Whether a model, or a part of one, can be evaluated. The error says what would be right.
absl::Status CheckModel(const NoiseModel& model);
absl::Status CheckAxes(const ColourAxes& axes);
absl::Status CheckHistogram(NoiseKind kind, std::span<const double> histogram);
absl::Status CheckWeights(std::span<const double> weights);
absl::Status CheckEllipse(const NoiseEllipse& ellipse);
absl::Status CheckWave(const NoiseWave& wave);

}  // namespace untile
