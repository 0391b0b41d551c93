// Does to a project what the window does when a frame is switched off and saved: triptych-save PROJECT FRAME

#include <iostream>

#include "app/project/autosave.h"
#include "app/project/project.h"

int main(int /*argc*/, char** argv) try {
  triptych::app::Project project = triptych::app::loadProject(argv[1]);
  project.settings.skip_frames = {std::stoi(argv[2])};
  triptych::app::Autosave autosave;
  autosave.write(project);
  saveProject(project);
  autosave.discard();
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
