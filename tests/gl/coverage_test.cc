// Every way of making, sampling and drawing a texture. The client itself checks that no GL state
// or error is left behind.
#include <gmock/gmock.h>

#include <sstream>

#include "tests/support/shim.h"

namespace untile {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

// `tile` must look like the original; a synthesizer must not, which shows that it was in use.
void CheckCases(std::vector<std::string> command, std::vector<std::string> environment = {}) {
  command.insert(command.begin(), BuildPath("tests/gl_client"));
  environment.emplace_back("UNTILE_EXACT=all");
  const ShimRun bare(command, "", environment);
  const ShimRun tiled(command, RulesForAll("tile"), environment);
  const ShimRun varied(command, RulesForAll("chaos-mosaic", "structure = \"none\""), environment);
  for (const ShimRun* run : {&bare, &tiled, &varied}) {
    ASSERT_EQ(run->outcome().status, 0) << run->outcome().out << run->outcome().err;
    EXPECT_THAT(run->outcome().err, Not(HasSubstr("not paged")));
  }
  std::istringstream names(bare.outcome().out);
  int count = 0;
  for (std::string name; names >> name; ++count) {
    const Image original = bare.Picture(name);
    if (name.starts_with("alone")) {
      EXPECT_TRUE(varied.Picture(name) == original) << name;
    } else {
      EXPECT_GE(PeakSignalToNoise(tiled.Picture(name), original), 40) << name;
      EXPECT_LT(PeakSignalToNoise(varied.Picture(name), original), 36) << name;
    }
  }
  EXPECT_GT(count, 2);
}

TEST(Coverage, FixedFunction) { CheckCases({"fixed-function"}); }
TEST(Coverage, Textures) { CheckCases({"textures"}); }
TEST(Coverage, DrawsAndLists) { CheckCases({"draws"}); }
TEST(Coverage, Shaders) { CheckCases({"shaders"}); }

TEST(Coverage, OldContextsGetBoundedSubstitutes) {
  const std::vector<std::string> old = {"MESA_GL_VERSION_OVERRIDE=2.1",
                                        "MESA_GLSL_VERSION_OVERRIDE=120"};
  CheckCases({"fixed-function", "modulate", "combine-crossbar", "projective-matrix"}, old);
  CheckCases({"textures", "mirrored", "one-axis", "lod-clamps", "srgb"}, old);
  const ShimRun run({BuildPath("tests/gl_client"), "shaders", "110-macros"}, RulesForAll("tile"),
                    {old[0], old[1], "UNTILE_WAIT=1"});
  EXPECT_THAT(run.Statistics(), HasSubstr("\"bounded\""));
}

TEST(Coverage, StatisticsSayWhyATextureIsLeftAlone) {
  const ShimRun run({BuildPath("tests/gl_client"), "textures", "alone-clamped"},
                    RulesForAll("tile"));
  EXPECT_EQ(run.Statistic("substituted"), 0);
  EXPECT_THAT(run.Statistics(), HasSubstr(R"("reason": "it is clamped on both axes")"));
}

TEST(Coverage, TheHashDoesNotDependOnTheUploadRoute) {
  const auto hash_in = [](const std::string& name) {
    const std::string json =
        ShimRun({BuildPath("tests/gl_client"), "textures", name}, RulesForAll("tile")).Statistics();
    return json.substr(json.find("\"hash\""), 26);
  };
  EXPECT_THAT(ShimRun({BuildPath("tests/gl_client"), "textures", "direct-state-access"},
                      RulesForAll("tile"))
                  .Statistics(),
              HasSubstr(hash_in("bias")));
}

}  // namespace
}  // namespace untile
