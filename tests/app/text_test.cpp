#include <QStringEncoder>
#include <cmath>

#include "app/files/table_reader.h"
#include "app/formats/clocks.h"
#include "app/formats/words.h"
#include "app/import/photos/photo_tags.h"
#include "mosaic/image/image_file.h"
#include "tests/support/flights.h"

namespace triptych::app {

/// From bytes to text, words and times.
class TextTest : public QObject {
  Q_OBJECT

  static constexpr double kMarch18 = 1'710'720'000;  // 2024, at midnight in UTC.

  test::Scratch scratch_;
  const fs::path file_ = scratch_ / "table.csv";

  std::string read(const std::string& bytes) {
    writeFile(file_, bytes);
    return readText(file_);
  }

  static std::string encoded(QStringView text, QStringConverter::Encoding encoding) {
    return QByteArray(QStringEncoder(encoding)(text)).toStdString();
  }

 private slots:
  void everyMarkedEncodingGivesTheSameText() {
    const QString text = "Köln €\r\n\U0001F6E9\rend\n";
    for (const auto encoding : {QStringConverter::Utf8, QStringConverter::Utf16LE, QStringConverter::Utf16BE,
                                QStringConverter::Utf32LE, QStringConverter::Utf32BE}) {
      for (const int marks : {1, 2})
        QCOMPARE(read(encoded(QString(marks, QChar::ByteOrderMark) + text, encoding)), "Köln €\n\U0001F6E9\nend\n");
      QCOMPARE(read(encoded(u"\uFEFF", encoding)), "");
    }
    QCOMPARE(read(encoded(u"\uFEFF€€€", QStringConverter::Utf16LE)), "€€€");
    QCOMPARE(read(""), "");
  }

  void damagedUtf16IsRefused() {
    const std::string whole = encoded(u"\uFEFFt,\U0001F6E9\n", QStringConverter::Utf16LE);
    for (const std::string& bytes : {whole.substr(0, whole.size() - 1), whole.substr(0, 8) + whole.substr(10)})
      QVERIFY(test::inputErrorOf([&] { read(bytes); }).starts_with(file_.string()));
  }

  /// A name must still find its file, and a receiver may log binary messages between its sentences.
  void otherBytesStayAsTheyAre() {
    for (const std::string mark : {"", "\xEF\xBB\xBF"}) {
      writeFile(file_, mark + "t;file;tilt (\xB0)\r\n1,5;K\xF6ln.jpg;3\r\n");
      TableReader table(file_, {"t", "file"});
      QVERIFY(table.next());
      QCOMPARE(table.number("t"), 1.5);
      QCOMPARE(table.text("file"), "K\xF6ln.jpg");
    }
    const std::string mixed("\xB5\x62\0\xFF\xFE$GPGGA\n", 12);
    QCOMPARE(read(mixed), mixed);
    QCOMPARE(validUtf8("Köln K\xF6ln"), "Köln K\uFFFDln");
  }

  void splittingKeepsEmptyPartsAndWordsDropThem() {
    QCOMPARE(split(",a;;b,", ",;"), (Words{"", "a", "", "b", ""}));
    QCOMPARE(split("", ","), Words{""});
    QCOMPARE(wordsOf(" a \tb\r"), (Words{"a", "b"}));
    QVERIFY(wordsOf("").empty());
  }

  void datesAreReadAsPeopleWriteThem() {
    for (const char* text :
         {"2024-03-18T04:09:05.25Z", "2024/03/18 04:09:05.250", "2024:03:18 04:09:05.25", " 2024.3.18  4:9:5.25 ",
          "2024/03/18  4: 9: 5.25", "2024-03-18 04:09:05.250000000000", "2024-03-18T06:39:05.25+02:30",
          "2024-03-18 06:39:05.25 +0230", "2024/03/18 06:09:05.25+02", "2024-03-18 06:09:05.25+2",
          "2024-03-18T03:39:05.25-00:30", "2024-03-17T23:09:05.25-0500"})
      QVERIFY2(parseDateTime(text) == kMarch18 + 4 * 3600 + 9 * 60 + 5.25, text);
    for (const char* text : {"2024-03-17 24:00:00", "2024-03-17T23:59:60Z"})
      QVERIFY2(parseDateTime(text) == kMarch18, text);
    QCOMPARE_LT(std::abs(*parseDateTime("2024-03-18 00:00:10.123456789") - kMarch18 - 10.123456789), 3e-7);
  }

  void whatIsNoDateIsRefused() {
    for (const char* text :
         {"", "T", "12.5", "2024-03-18", "2024-03-18 04:09", "18.03.2024 04:09:05", "03/18/24 04:09:05",
          "2023-02-29 00:00:00", "0000:00:00 00:00:00", "2024-03-18 25:00:00", "2024-03-18 04:60:00",
          "2024-03-18 04:09:61", "2024-03-18 04:09:05 PM", "2024-03-18 04:09:05,25", "2024-03-18 04:09:05+15:00",
          "2024-03-18 04:09:05+", "2024-03-18 04:09:05+02:00Z", "2024-03-18 04:09:99999999999999999999999"})
      QVERIFY2(!parseDateTime(text), text);
  }

  void aPhotosTimeIsReadLikeAnyOther() {
    const auto timeOf = [&](const std::string& tag) {
      const fs::path photo = scratch_ / "photo.jpg";
      writeFile(photo, mosaic::encodeImage(cv::Mat1b(8, 8, 100), ".jpg"));
      test::writeTags(photo, {{"Exif.Photo.DateTimeOriginal", tag}, {"Exif.Photo.SubSecTimeOriginal", "5"}});
      return readPhotoTags(photo).time_s;
    };
    for (const char* tag :
         {"2024:03:18 00:01:00", "2024:03:18 00:01", "2024:03:18 00:01:00+02:00", "2024-03-18T00:01:00"})
      QVERIFY2(timeOf(tag) == kMarch18 + 60.5, tag);
    for (const char* tag : {"0000:00:00 00:00:00", "    :  :     :  :  ", "2024:02:30 00:00:00"})
      QVERIFY2(!timeOf(tag), tag);
  }

  void leapSecondsChangeAtMidnight() {
    for (const auto& [year, month, count] : {std::tuple(1981, 7, 1), {1999, 1, 13}, {2015, 7, 17}, {2017, 1, 18}}) {
      QCOMPARE(leapSecondsAt(*startOfDay(year, month, 1) - 0.5), count - 1.0);
      QCOMPARE(leapSecondsAt(*startOfDay(year, month, 1)), 1.0 * count);
    }
    for (const double before_gps : {0.0, 86400.0, -1e300, std::nan("")}) QCOMPARE(leapSecondsAt(before_gps), 0.0);
    QCOMPARE_GE(leapSecondsAt(1e300), 18.0);
  }
};

TRIPTYCH_TEST(TextTest)

}  // namespace triptych::app

#include "text_test.moc"
