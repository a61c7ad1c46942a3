#include "config/paths.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "synth/status_macros.h"

namespace untile {
namespace {

namespace fs = std::filesystem;

std::string AbsolutePathFrom(const char* variable) {
  const char* value = std::getenv(variable);
  return value != nullptr && value[0] == '/' ? value : "";
}

std::string XdgFolder(const char* variable, const char* below_home) {
  if (const std::string base = AbsolutePathFrom(variable); !base.empty()) return base + "/untile";
  const std::string home = AbsolutePathFrom("HOME");
  return home.empty() ? "" : absl::StrCat(home, "/", below_home, "/untile");
}

// Packs made on Windows get away with any case.
absl::StatusOr<fs::path> ChildInAnyCase(const fs::path& folder, const fs::path& name) {
  std::error_code error;
  if (fs::exists(folder / name, error)) return folder / name;
  fs::path found;
  for (fs::directory_iterator entry(folder, error), end; entry != end; entry.increment(error)) {
    if (!absl::EqualsIgnoreCase(entry->path().filename().string(), name.string())) continue;
    if (!found.empty()) {
      return absl::InvalidArgumentError(absl::StrCat(
          "\"", name.string(), "\" could be ", found.string(), " or ", entry->path().string()));
    }
    found = entry->path();
  }
  return found.empty() ? folder / name : found;
}

}  // namespace

std::string ConfigFolder() { return XdgFolder("XDG_CONFIG_HOME", ".config"); }
std::string CacheFolder() { return XdgFolder("XDG_CACHE_HOME", ".cache"); }

absl::StatusOr<std::string> ResolvePath(std::string_view written, const std::string& folder) {
  constexpr size_t kMaxPath = 4096;
  std::string text(written);
  if (text.empty() || text.size() > kMaxPath) {
    return absl::InvalidArgumentError("the path is empty or too long");
  }
  if (std::any_of(text.begin(), text.end(), absl::ascii_iscntrl)) {
    return absl::InvalidArgumentError(
        "the path holds a control character, as a backslash in double quotes makes; write / "
        "instead, or use single quotes");
  }
  std::replace(text.begin(), text.end(), '\\', '/');
  if (absl::ascii_isalpha(text[0]) && text.substr(1).starts_with(":/")) {
    return absl::InvalidArgumentError(
        text + " starts with a Windows drive; give the path relative to the rules file");
  }
  if (text.starts_with("~/")) {
    const std::string home = AbsolutePathFrom("HOME");
    if (home.empty()) return absl::InvalidArgumentError("~ needs HOME to be set");
    text.replace(0, 1, home);
  }
  fs::path path;
  for (const fs::path& part : fs::path(folder) / text) {
    if (part == ".") continue;
    UNTILE_ASSIGN_OR_RETURN(path, ChildInAnyCase(path, part));
  }
  std::error_code error;
  if (fs::is_regular_file(path, error)) return path.string();
  // Reading a pipe or a device could hang the game.
  return absl::NotFoundError(path.string() + ": " +
                             (error ? error.message() : "not a regular file"));
}

}  // namespace untile
