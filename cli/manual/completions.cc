#include "cli/manual/completions.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "synth/backend.h"

namespace untile {
namespace {

constexpr char kBashFrame[] =
#include "cli/manual/untile.bash.inc"
    ;
constexpr char kZshFrame[] =
#include "cli/manual/untile.zsh.inc"
    ;
constexpr char kFishFrame[] =
#include "cli/manual/untile.fish.inc"
    ;

// A word that may come next. Its context is the command so far, as "untile btf"; for a value, it
// ends with the option, as "untile synth --backend".
struct Completion {
  std::string context;
  std::string word;
  std::string help;
};

// The values that an option takes, if they can be listed.
std::vector<std::string> ValuesOf(const Option& option) {
  std::vector<std::string> values;
  if (option.names == "--backend") {
    for (const std::string_view name : BackendNames()) values.emplace_back(name);
  } else if (option.value_name.find('|') != std::string::npos) {
    values = absl::StrSplit(option.value_name.substr(option.value_name.rfind(' ') + 1), '|');
  }
  return values;
}

std::vector<Completion> CompletionsOf(const std::vector<Command>& commands) {
  std::vector<Completion> all = {{"untile", "--help", "List the commands"},
                                 {"untile", "--version", "Print the version"}};
  std::string group;
  for (const Command& command : commands) {
    const std::string context = "untile " + command.name;
    const size_t space = context.rfind(' ');
    const std::string parent = context.substr(0, space);
    if (parent != "untile" && std::exchange(group, parent) != parent) {
      all.push_back({"untile", parent.substr(parent.find(' ') + 1), "A group of commands"});
    }
    all.push_back({parent, context.substr(space + 1), command.summary});
    all.push_back({context, "--help", "Explain this command"});
    for (const Option& option : command.options) {
      for (const std::string& name : option.Names()) {
        if (!option.positional()) all.push_back({context, name, option.help});
        for (const std::string& value : ValuesOf(option)) {
          all.push_back(
              {option.positional() ? context : absl::StrCat(context, " ", name), value, ""});
        }
      }
    }
  }
  return all;
}

// The table has one quoted "context|word|help" a line, which all three shells read alike.
std::string WithTable(const char* frame, const std::vector<Command>& commands,
                      const char* line_end) {
  std::string table;
  for (const Completion& completion : CompletionsOf(commands)) {
    const std::string help =
        absl::StrReplaceAll(completion.help, {{"'", "'\\''"}, {"\\", "/"}, {"\n", " "}});
    absl::StrAppend(&table, "    '", completion.context, "|", completion.word, "|", help, "'",
                    line_end);
  }
  return absl::StrReplaceAll(frame, {{"    # TABLE\n", table}});
}

}  // namespace

std::string BashCompletions(const std::vector<Command>& commands) {
  return WithTable(kBashFrame, commands, "\n");
}

std::string ZshCompletions(const std::vector<Command>& commands) {
  return WithTable(kZshFrame, commands, "\n");
}

std::string FishCompletions(const std::vector<Command>& commands) {
  return WithTable(kFishFrame, commands, " \\\n");
}

}  // namespace untile
