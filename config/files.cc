#include "config/files.h"

#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "absl/strings/str_cat.h"

namespace untile {
namespace {

absl::Status FileError(const std::string& path) {
  return absl::UnavailableError(absl::StrCat(path, ": ", std::strerror(errno)));
}

}  // namespace

absl::StatusOr<std::string> ReadFile(const std::string& path, size_t max_bytes) {
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  if (!file) return FileError(path);
  std::string bytes;
  char buffer[16384];
  while (const size_t count = std::fread(buffer, 1, sizeof buffer, file.get())) {
    if (bytes.size() + count > max_bytes) {
      return absl::OutOfRangeError(
          absl::StrCat(path, ": larger than the limit of ", max_bytes, " bytes"));
    }
    bytes.append(buffer, count);
  }
  if (std::ferror(file.get())) return FileError(path);
  return bytes;
}

PendingFile::PendingFile(std::string path) : path_(std::move(path)) {
  static std::atomic<int> serial = 0;
  const size_t name = path_.rfind('/') + 1;
  temporary_ = absl::StrCat(path_.substr(0, name), ".untile-", getpid(), "-", serial++, "-",
                            path_.substr(name));
}

PendingFile::~PendingFile() { unlink(temporary_.c_str()); }

absl::Status PendingFile::Commit() {
  return std::rename(temporary_.c_str(), path_.c_str()) == 0 ? absl::OkStatus() : FileError(path_);
}

absl::Status WriteFileAtomically(const std::string& path, std::string_view bytes) {
  PendingFile pending(path);
  FILE* file = std::fopen(pending.temporary_path().c_str(), "wbe");
  if (file == nullptr) return FileError(path);
  const bool written = std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size();
  if (std::fclose(file) != 0 || !written) return FileError(path);
  return pending.Commit();
}

}  // namespace untile
