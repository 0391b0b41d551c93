#include "app/command/self_description.h"

#include <CLI/App.hpp>
#include <fmt/format.h>

#include "app/export/export.h"
#include "app/simulate/scenario.h"

namespace triptych::app {
namespace {

std::vector<const CLI::App*> commandsOf(const CLI::App& program) {
  return program.get_subcommands([](const CLI::App* command) { return !command->get_group().empty(); });
}

std::string toRoff(const std::string& text) {
  std::string roff = "\\&";
  for (const char c : text) roff += c == '-' ? "\\-" : c == '\\' ? "\\e" : c == '\n' ? "\n\\&" : std::string(1, c);
  return roff;
}

std::vector<std::string> namesOf(const CLI::Option& option) {
  std::vector<std::string> names;
  for (const std::string& name : option.get_lnames()) names.push_back("--" + name);
  return names;
}

std::string sectionOf(const CLI::App& command) {
  std::string text = fmt::format(".SS triptych {}\n{}.\n", command.get_name(), toRoff(command.get_description()));
  for (const CLI::Option* option : command.get_options()) {
    if (option->get_group().empty() || option == command.get_help_ptr()) continue;
    const std::string names = fmt::format("{}", fmt::join(namesOf(*option), ", "));
    text += fmt::format(".TP\n\\fB{}\\fR{}\\fI{}\\fR\n{}.{}\n", toRoff(names), names.empty() ? "" : " ",
                        toRoff(option->get_expected_min() > 0 ? option->get_type_name() : ""),
                        toRoff(option->get_description()), option->get_required() ? " Required." : "");
  }
  const std::string footer = command.get_footer();
  return text + (footer.empty() ? "" : ".PP\n.nf\n" + toRoff(footer) + "\n.fi\n");
}

}  // namespace

std::string manualPageOf(const CLI::App& program) {
  std::string commands;
  for (const CLI::App* command : commandsOf(program)) commands += sectionOf(*command);
  return fmt::format(R"(.TH TRIPTYCH 1 "" "Triptych {}"
.SH NAME
triptych \- correct a recorded flight's trajectory and make its mosaic
.SH SYNOPSIS
\fBtriptych\fR \fICOMMAND\fR [\fIarguments\fR] [\fIoptions\fR]
.SH DESCRIPTION
{}
Answers go to standard output, and messages and progress to standard error.
.SH COMMANDS
{}.SH EXIT STATUS
0 when done, 2 for wrong input or usage, and 1 for any other failure.
.SH SEE ALSO
\fBtriptych\-gui\fR(1), and the manual in \fIshare/doc/triptych\fR.
)",
                     TRIPTYCH_VERSION, toRoff(program.get_description()), commands);
}

std::string bashCompletionOf(const CLI::App& program) {
  std::string commands;
  std::string cases;
  for (const CLI::App* command : commandsOf(program)) {
    commands += command->get_name() + " ";
    cases += fmt::format("    *:{}:*:-*) words='", command->get_name());
    for (const CLI::Option* option : command->get_options()) {
      for (const std::string& name : namesOf(*option)) cases += name + " ";
    }
    cases += "' ;;\n";
  }
  std::string formats;
  for (const ExportFormat& format : exportFormats()) formats += std::string(format.name) + " ";
  return fmt::format(R"script(_triptych() {{
  local words=
  case $COMP_CWORD:${{COMP_WORDS[1]}}:$3:$2 in
    1:*) words='{}--help --version' ;;
{}    *:export:--format:*) words='{}' ;;
    2:simulate:* | 2:study:*) words='{}' ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}}
complete -o default -F _triptych triptych
)script",
                     commands, cases, formats, fmt::join(builtInScenarios(), " "));
}

}  // namespace triptych::app
