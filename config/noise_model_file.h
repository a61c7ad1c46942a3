// Fitted noise models as TOML files that people may edit.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "synth/noise/model.h"

namespace untile {

// The result passes CheckModel. An error is one line: "name:line: cause".
absl::StatusOr<NoiseModel> ParseNoiseModel(std::string_view text, const std::string& name);
absl::StatusOr<std::shared_ptr<const NoiseModel>> LoadNoiseModel(const std::string& path);

// Parsing the text gives the model back, as RoundModel leaves it.
std::string FormatNoiseModel(const NoiseModel& model);

}  // namespace untile
