#include "tests/support/program.h"

#include <csignal>

#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include "app/files/text_file.h"

namespace triptych::test {

Program::Program(const std::vector<std::string>& arguments, const Hardship& hardship, const char* name) {
  const fs::path folder = fs::read_symlink("/proc/self/exe").parent_path();
  if (hardship.fatal_step) {
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    environment.insert("LD_PRELOAD", (folder / "libtriptych-killer.so").c_str());
    environment.insert("TRIPTYCH_KILL_AT", QString::number(*hardship.fatal_step));
    process_.setProcessEnvironment(environment);
  }
  process_.setChildProcessModifier([hardship] {
    prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE);
    if (!hardship.largest_file) return;
    const rlimit limit{static_cast<rlim_t>(*hardship.largest_file), static_cast<rlim_t>(*hardship.largest_file)};
    setrlimit(RLIMIT_FSIZE, &limit);
    std::signal(SIGXFSZ, SIG_IGN);
  });
  QStringList words;
  for (const std::string& argument : arguments) words << QString::fromStdString(argument);
  process_.start((folder / name).c_str(), words);
  if (!process_.waitForStarted()) throw std::runtime_error("triptych did not start");
}

bool Program::await(const std::string& words) {
  process_.setReadChannel(QProcess::StandardError);
  do {
    messages_ += process_.readAllStandardError().toStdString();
  } while (messages_.find(words) == std::string::npos && process_.waitForReadyRead(-1));
  return messages_.find(words) != std::string::npos;
}

void Program::interrupt() {
  ::kill(static_cast<pid_t>(process_.processId()), SIGINT);
}

void Program::kill() {
  process_.kill();
  process_.waitForFinished(-1);
}

Outcome Program::finish() {
  process_.waitForFinished(-1);
  return {process_.exitStatus() == QProcess::NormalExit ? process_.exitCode() : -1,
          process_.readAllStandardOutput().toStdString(), messages_ + process_.readAllStandardError().toStdString()};
}

std::map<std::string, std::string> digestsOfResults(const fs::path& folder) {
  std::map<std::string, std::string> digests;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    const std::string name = entry.path().lexically_relative(folder);
    if (!name.starts_with('.') && name.find("/.") == std::string::npos &&
        (name.ends_with(".csv") || name.ends_with(".tif")))
      digests[name] = mosaic::digestOf(app::readBytes(entry.path()));
  }
  return digests;
}

}  // namespace triptych::test
