#include "cli/manual/man_page.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"

namespace untile {
namespace {

constexpr char kManFrame[] =
#include "cli/manual/untile.man.inc"
    ;

// One line of text that roff takes literally.
std::string Roff(const std::string& text) {
  return "\\&" +
         absl::StrReplaceAll(
             text, {{"\\", "\\e"}, {"-", "\\-"}, {"'", "\\(aq"}, {"~", "\\(ti"}, {"\n", " "}});
}

std::string ManSection(const Command& command) {
  std::string text =
      absl::StrCat(".SS ", Roff(command.Synopsis()), "\n", Roff(command.summary), ".\n");
  for (const Option& option : command.options) {
    const std::string names = option.positional() ? "" : absl::StrJoin(option.Names(), ", ") + " ";
    absl::StrAppend(&text, ".TP\n\\fB", Roff(names), "\\fI", Roff(option.value_name), "\\fR\n",
                    Roff(option.help), "\n");
  }
  for (const std::string& example : command.examples) {
    absl::StrAppend(&text, ".IP $ 2\n", Roff(example), "\n");
  }
  return text;
}

}  // namespace

std::string ManPage(const std::vector<Command>& commands) {
  std::string sections;
  for (const Command& command : commands) sections += ManSection(command);
  return absl::StrReplaceAll(kManFrame, {{"%COMMANDS%\n", sections}});
}

}  // namespace untile
