// One line on standard error for each message.
#pragma once

#include <string_view>

namespace untile {

enum class LogLevel { kOff, kError, kWarning, kInfo, kDebug };

// Takes the level from UNTILE_LOG. The default is `info`.
bool Logs(LogLevel level);

// Says nothing if it has said the same before.
void LogOnce(LogLevel level, std::string_view message);
void Log(LogLevel level, std::string_view message);

}  // namespace untile
