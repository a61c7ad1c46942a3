// Rules written back as TOML that LoadRules reads. Defaults are left out, except for the backend.
#pragma once

#include <string>

#include "config/rules.h"

namespace untile {

// `{ hash = "…" }`
std::string FormatMatch(const Match& match);

// One [[rule]] table.
std::string FormatRule(const Rule& rule);

// A whole file, with what was included in its place.
std::string FormatRules(const RuleSet& set);

}  // namespace untile
