// Running the product as a user would.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace untile {

// A path below the build folder or the source folder.
std::string BuildPath(std::string_view relative);
std::string SourcePath(std::string_view relative);

// An empty folder that lasts as long as this object.
class TempDir {
 public:
  TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;
  ~TempDir();

  const std::string& path() const { return path_; }
  std::string operator/(std::string_view name) const { return path_ + "/" + std::string(name); }
  // Returns the new file's path.
  std::string Write(std::string_view name, std::string_view bytes) const;
  // Throws if there is no such file.
  std::string Read(std::string_view name) const;

 private:
  std::string path_;
};

struct Outcome {
  int status = -1;  // 128 + N after signal N
  std::string out;
  std::string err;
};

// Runs a command to its end. `environment` holds NAME=value pairs to add. Unless it says
// otherwise, the command's XDG_CONFIG_HOME and XDG_CACHE_HOME are empty folders.
Outcome RunProgram(const std::vector<std::string>& command,
                   const std::vector<std::string>& environment = {});
Outcome RunUntile(std::vector<std::string> arguments,
                  const std::vector<std::string>& environment = {});

}  // namespace untile
