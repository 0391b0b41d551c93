#include "app/files/database.h"
#include "app/formats/bags.h"
#include "app/formats/byte_reader.h"
#include "app/formats/streams.h"

namespace triptych::app {

void readSqliteBag(const std::string& file, const BagVisitor& visit, Findings& findings) {
  struct Topic {
    std::string name;
    std::string type;
  };
  Losses damaged;
  std::size_t number = 0;
  try {
    Database database(file, Database::Access::kInput);
    std::map<double, Topic> topics;
    for (Statement row = database.prepare("SELECT id, name, type FROM topics WHERE serialization_format = 'cdr'");
         row.step();) {
      Topic& topic = topics[row.number()];
      topic = {row.text(), plainRosType(row.text())};
    }
    for (Statement row = database.prepare("SELECT topic_id, timestamp, data FROM messages"); row.step();) {
      const Topic& topic = topics[row.number()];
      const double t = 1e-9 * row.number();
      try {
        ++number;
        visitUnpacked({topic.name, topic.type, true, t, row.text()}, visit);
      } catch (const DamagedRecord&) {
        damaged.add(number);
      }
    }
  } catch (const DamagedDatabase& error) {
    if (number == 0)
      throw InputError("wrong-format", file,
                       phrase("it holds no messages of ROS 2 that can be read ({})", error.problem()),
                       "Copy the bag again, or mend it with the .recover command of sqlite3");
    findings.warn("cut-short", file, "the bag is damaged or cut short. All before that is read.");
  }
  damaged.report(findings, file, "as damaged", "message");
}

}  // namespace triptych::app
