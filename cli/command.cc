#include "cli/command.h"

#include <algorithm>

namespace untile {
namespace {

constexpr char kUsagePayload[] = "untile/usage";

std::vector<Command (*)()>& Registry() {
  static std::vector<Command (*)()> registry;
  return registry;
}

}  // namespace

absl::Status UsageError(std::string_view message) {
  absl::Status status = absl::InvalidArgumentError(std::string(message));
  status.SetPayload(kUsagePayload, {});
  return status;
}

bool IsUsageError(const absl::Status& status) {
  return status.GetPayload(kUsagePayload).has_value();
}

CommandRegistration::CommandRegistration(Command (*describe)()) { Registry().push_back(describe); }

std::vector<Command> Commands() {
  std::vector<Command> commands;
  for (const auto describe : Registry()) commands.push_back(describe());
  std::sort(commands.begin(), commands.end(),
            [](const Command& a, const Command& b) { return a.name < b.name; });
  return commands;
}

}  // namespace untile
