// GLSL ES links only stages of one version, and the paged fetch needs 3.10.
#pragma once

#include <string>

#include "interposer/shader/preprocessor.h"

namespace untile {

// The same shader in GLSL ES 3.10 or later.
Shader UpgradeEs(Shader shader, bool fragment);

// What UpgradeEs makes of the name of a uniform or an attribute in a shader of `version`.
std::string UpgradedName(const std::string& name, int version);

}  // namespace untile
