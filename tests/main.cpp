#include <QCoreApplication>

#include "tests/support/flights.h"

int main(int argc, char** argv) {
  const QCoreApplication application(argc, argv);
  if (argc == 3 && std::string_view(argv[1]) == "--render-flights") return triptych::test::renderFixtures(argv[2]), 0;
  return triptych::test::runTests(QCoreApplication::arguments());
}
