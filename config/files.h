// Reading files within a limit, and writing them whole or not at all. Errors name the file.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace untile {

absl::StatusOr<std::string> ReadFile(const std::string& path, size_t max_bytes);

// A temporary file beside `path` that takes its place on Commit, and is removed otherwise.
class PendingFile {
 public:
  explicit PendingFile(std::string path);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  // Where to write. It has the extension of the final path.
  const std::string& temporary_path() const { return temporary_; }
  absl::Status Commit();

 private:
  std::string path_;
  std::string temporary_;
};

absl::Status WriteFileAtomically(const std::string& path, std::string_view bytes);

}  // namespace untile
