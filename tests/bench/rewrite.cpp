// Rewrites a flight folder as a bag, and as a video with a log, for scripts/figures: triptych-rewrite FLIGHT OUT
#include <QCoreApplication>

#include "app/files/text_file.h"
#include "app/import/import.h"
#include "tests/support/rewritten.h"

int main(int argc, char** argv) {
  using namespace triptych;
  const QCoreApplication application(argc, argv);
  if (argc != 3) return 2;
  const std::filesystem::path out = argv[2];
  const app::Flight flight = app::importFlight(argv[1]);
  std::filesystem::create_directories(out);
  const app::Streams streams = test::streamsOf(flight, 0);
  app::writeFile(out / "flight.bag",
                 test::toRosBag(test::rosMessagesOf(streams, test::rigOf(flight, 0), false), "lz4"));
  app::writeFile(out / "flight.ulg", test::toUlog(streams));
  test::writeVideo(flight, out / "flight.mp4");
}
