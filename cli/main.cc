#include <CLI/CLI.hpp>
#include <cstdio>

#include "cli/command.h"

namespace untile {
namespace {

CLI::Option* Add(CLI::App& app, const Option& option, bool* target) {
  return app.add_flag(option.names, *target, option.help);
}

template <typename T>
CLI::Option* Add(CLI::App& app, const Option& option, T* target) {
  return app.add_option(option.names, *target, option.help)->type_name(option.value_name);
}

CLI::Option* Add(CLI::App& app, const Option& option, const Option::Parser& parser) {
  const auto parse = [&option, &parser](const std::string& value) {
    const absl::Status status = parser(value);
    if (!status.ok()) throw CLI::ValidationError(option.names, std::string(status.message()));
  };
  return app.add_option_function<std::string>(option.names, parse, option.help)
      ->type_name(option.value_name);
}

CLI::App* AddCommand(CLI::App& app, const Command& command) {
  CLI::App* parent = &app;
  const size_t space = command.name.find(' ');
  if (space != std::string::npos) {
    const std::string group = command.name.substr(0, space);
    const auto groups = app.get_subcommands([&](CLI::App* sub) { return sub->check_name(group); });
    parent = groups.empty() ? app.add_subcommand(group)->require_subcommand(1) : groups.front();
    parent->description(parent->get_description() + (groups.empty() ? "" : " | ") +
                        command.name.substr(space + 1));
  }
  CLI::App* sub = parent->add_subcommand(command.name.substr(space + 1), command.summary);
  for (const Option& option : command.options) {
    std::visit([&](const auto& target) { return Add(*sub, option, target); }, option.target)
        ->required(option.required);
  }
  std::string footer = "Examples:";
  for (const std::string& example : command.examples) footer += "\n  " + example;
  return sub->footer(footer);
}

int Main(int argc, char** argv) {
  CLI::App app("Swaps repeating game textures for lazily synthesized large ones.", "untile");
  app.set_version_flag("--version", "untile " UNTILE_VERSION);
  app.require_subcommand(1);
  const std::vector<Command> commands = Commands();
  const Command* chosen = nullptr;
  for (const Command& command : commands) {
    AddCommand(app, command)->callback([&] { chosen = &command; });
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  const absl::Status status = chosen->run();
  if (status.ok()) return 0;
  std::fprintf(stderr, "untile: %s\n", std::string(status.message()).c_str());
  return IsUsageError(status) ? 2 : 1;
}

}  // namespace
}  // namespace untile

int main(int argc, char** argv) {
  try {
    return untile::Main(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "untile: %s\n", error.what());
    return 1;
  }
}
