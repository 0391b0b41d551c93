#include "app/files/table_reader.h"
#include "app/files/table_writer.h"
#include "tests/support/test.h"

namespace triptych::app {

class TablesTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;

  std::vector<std::pair<double, std::string>> read(const QByteArray& bytes) {
    writeFile(scratch_ / "table.csv", bytes.toStdString());
    TableReader table(scratch_ / "table.csv", {"t", "file"});
    std::vector<std::pair<double, std::string>> rows;
    while (table.next()) rows.emplace_back(table.number("t"), table.text("file"));
    return rows;
  }

 private slots:
  void readsTablesAsPeopleSaveThem_data() {
    QTest::addColumn<QByteArray>("bytes");
    QTest::newRow("plain") << QByteArray("t,file\n-1.5,a b\n2,c");
    QTest::newRow("Windows") << QByteArray("\xEF\xBB\xBFt,file\r\n-1.5,a b\r\n2,c\r\n");
    QTest::newRow("decimal commas") << QByteArray("sep=;\nt;file\n-1,5;a b\n;\n2;c\n");
    QTest::newRow("order and case") << QByteArray("File\tExtra\t T \na b\tx\t-15e-1\nc\t\t+2\n");
    QTest::newRow("titles") << QByteArray("Flight 7, \"by\" day\n\nt,file,\n-1.5,a b,\n\n# a remark\n2,c,\n");
    QTest::newRow("quotes") << QByteArray("\"t\",\"file\"\n\"-1.5\", \"a b\"\n\"2\",\"c\"\n");
    const std::u16string wide = u"\uFEFFt\tfile\n\u22121.5\ta b\n2\tc\n";
    QTest::newRow("UTF-16") << QByteArray(reinterpret_cast<const char*>(wide.data()), 2 * std::ssize(wide));
  }

  void readsTablesAsPeopleSaveThem() {
    QFETCH(QByteArray, bytes);
    const std::vector<std::pair<double, std::string>> expected{{-1.5, "a b"}, {2, "c"}};
    QCOMPARE(read(bytes), expected);
  }

  void faultsNameTheirLine_data() {
    QTest::addColumn<QByteArray>("bytes");
    QTest::addColumn<QString>("message");
    QTest::newRow("text") << QByteArray("t,file\n\n1,a\n2s,b\n") << "line 4: t is \"2s\", which is not a number";
    QTest::newRow("nan") << QByteArray("t,file\nnan,a\n") << "line 2: t is \"nan\"";
    QTest::newRow("short") << QByteArray("t,file\n1,a\n2") << "line 3: the row has 1 cell";
    QTest::newRow("long") << QByteArray("t,file\n1,5,a\n") << "line 2: the row has 3 cells";
    QTest::newRow("thousands") << QByteArray("t;file\n1,5;a\n1.234;b\n")
                               << "line 3: t is \"1.234\", where the decimal mark";
    QTest::newRow("no column") << QByteArray("title\nt,name\n1,a\n") << "line 2: the header has no column file";
    QTest::newRow("twice") << QByteArray("t,file,T\n") << "line 1: two columns are named t";
    QTest::newRow("empty") << QByteArray() << "line 1: the header has no column t and file";
  }

  void faultsNameTheirLine() {
    QFETCH(QByteArray, bytes);
    QFETCH(QString, message);
    VERIFY_CONTAINS(test::inputErrorOf([&] { read(bytes); }), "table.csv, " + message.toStdString());
  }

  void writtenTextStaysText() {
    TableWriter table("t,file");
    table.number(-1, 1).text("=1+1").endRow();
    table.number(2, 0).text("a,\"b\"\nc").endRow();
    table.save(scratch_ / "out.csv");
    const std::vector<std::pair<double, std::string>> expected{{-1, "'=1+1"}, {2, "a,\"b\"\nc"}};
    QCOMPARE(read(QByteArray::fromStdString(readText(scratch_ / "out.csv"))), expected);
  }
};

TRIPTYCH_TEST(TablesTest)

}  // namespace triptych::app

#include "tables_test.moc"
