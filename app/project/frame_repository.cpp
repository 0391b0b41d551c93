#include "app/project/frame_repository.h"

#include "app/files/file_digest.h"
#include "app/files/json.h"
#include "app/project/project.h"
#include "mosaic/checkpoints/checkpoint_store.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr int kRepositoryFormat = 1;

// Arrays are stored as the bytes of their structs. A pose is the quaternion's x, y, z, w and then the position. SQLite
// detects damage only to its own structure, so the data has checksums, in the columns named `seal`.
constexpr const char* kSchema = R"(
  PRAGMA synchronous = OFF;
  BEGIN;
  CREATE TABLE IF NOT EXISTS features (key TEXT PRIMARY KEY, seal TEXT, items BLOB);
  CREATE TABLE IF NOT EXISTS matches (key TEXT PRIMARY KEY, seal TEXT, items BLOB);
  CREATE TABLE IF NOT EXISTS frames (number INTEGER PRIMARY KEY, name TEXT, file TEXT, t REAL, camera TEXT,
      status INTEGER, note TEXT, tie_points INTEGER, pose BLOB, covariance BLOB, footprint BLOB);
  CREATE TABLE IF NOT EXISTS pairs (first INTEGER, second INTEGER, inliers INTEGER, key TEXT);
  CREATE TABLE IF NOT EXISTS ground (tie_points BLOB, relief_columns INTEGER, relief BLOB);
  CREATE TABLE IF NOT EXISTS temporary_mosaics (inliers INTEGER, frames BLOB, homographies BLOB);
  CREATE TABLE IF NOT EXISTS scene (seal TEXT);
  PRAGMA user_version = 1;
  COMMIT;)";

void refuseNewer(Database& database, const fs::path& file) {
  Statement version = database.prepare("PRAGMA user_version");
  if (version.step() && version.wholeNumber() > kRepositoryFormat)
    throw InputError("newer-format", file.string(), "a newer Triptych wrote it",
                     "Upgrade Triptych, or choose another folder");
}

Database openForWriting(const fs::path& file) {
  Database database(file, Database::Access::kWrite);
  refuseNewer(database, file);
  if (Statement check = database.prepare("PRAGMA integrity_check(1)"); !check.step() || check.text() != "ok")
    throw DamagedDatabase(file, "it fails SQLite's own check");
  // What follows "CREATE TABLE " in each table's definition.
  for (Statement row = database.prepare("SELECT substr(sql, 14) FROM sqlite_master"); row.step();) {
    if (std::string_view(kSchema).find(row.text()) == std::string_view::npos)
      throw DamagedDatabase(file, "it has a table that is not ours");
  }
  database.execute(kSchema);
  return database;
}

Database openOrReplace(const fs::path& file, Findings& findings) {
  try {
    return openForWriting(file);
  } catch (const DamagedDatabase& error) {
    findings.warn("repository-rebuilt", kRepositoryFile,
                  phrase("it was damaged ({}), and has been rebuilt from the frames.", error.problem()));
    fs::remove(file);
    return openForWriting(file);
  }
}

/// Nothing if the items are absent or fail their checksum, so that they are recomputed.
template <typename Item>
std::optional<std::vector<Item>> loadItems(Statement query, const std::string& key) {
  if (!query.bind(key).step()) return std::nullopt;
  const std::string checksum = query.text();
  const std::string bytes = query.text();
  return checksum == mosaic::digestOf(bytes) ? std::optional(mosaic::itemsIn<Item>(bytes)) : std::nullopt;
}

template <typename Item>
void saveItems(Statement insert, const std::string& key, const std::vector<Item>& items) {
  const std::string checksum = mosaic::digestOf(mosaic::bytesOf(items));
  insert.bind(key).bind(checksum).bindArray<Item>(items).step();
}

std::string checksumOfScene(Database& database) {
  std::string digests;
  for (const char* sql :
       {"SELECT * FROM frames", "SELECT * FROM pairs", "SELECT * FROM ground", "SELECT * FROM temporary_mosaics"}) {
    for (Statement row = database.prepare(sql); row.step();) digests += mosaic::digestOf(row.wholeRow());
  }
  return mosaic::digestOf(digests);
}

void saveFrame(Statement insert, int number, const FrameResult& frame, const fs::path& folder) {
  VectorXd pose;
  if (frame.world_from_camera)
    pose = (VectorXd(7) << frame.world_from_camera->rotation.coeffs(), frame.world_from_camera->position).finished();
  insert.bind(number).bind(frame.name).bind(relativeTo(folder, frame.file)).bind(frame.t);
  Json camera = toJson(frame.camera);
  const auto& [shift, turn, bend] = frame.shutter;
  if (!frame.shutter.isGlobal()) camera["shutter"] = {shift.x(), shift.y(), shift.z(), turn.x(), turn.y(), turn.z()};
  if (!bend.isZero(0)) camera["shutter_bend"] = {bend.x(), bend.y(), bend.z()};
  insert.bind(camera.dump()).bind(static_cast<int>(frame.status)).bind(frame.note).bind(frame.tie_points);
  insert.bindArray<double>({pose.data(), static_cast<std::size_t>(pose.size())});
  insert.bindArray<Matrix6d>({&frame.covariance, 1}).bindArray<Vector3d>(frame.footprint).step();
}

FrameResult loadFrame(Statement& row, const fs::path& folder) {
  FrameResult frame{row.text(), resolvedFrom(folder, row.text()), row.number()};
  const Json camera = Json::parse(row.text());
  frame.camera = cameraFrom(camera);
  const auto shutter = camera.value("shutter", std::array<double, 6>());
  const auto bend = camera.value("shutter_bend", std::array<double, 3>());
  frame.shutter = {Vector3d(shutter.data()), Vector3d(&shutter[3]), Vector3d(bend.data())};
  frame.status = static_cast<FrameStatus>(std::clamp(row.wholeNumber(), 0, 2));
  frame.note = row.text();
  frame.tie_points = row.wholeNumber();
  if (const auto pose = row.array<double>(); pose.size() == 7)
    frame.world_from_camera = {Quaterniond(pose[3], pose[0], pose[1], pose[2]), Vector3d(pose[4], pose[5], pose[6])};
  frame.covariance = row.array<Matrix6d>().at(0);
  frame.footprint = row.array<Vector3d>();
  return frame;
}

/// The next downward frame is stored last in both arrays. Its motion is stored in scan.csv.
void saveMosaic(Statement insert, const mosaic::TemporaryMosaic& mosaic) {
  std::vector<int> frames;
  std::vector<Matrix3d> homographies;
  for (const auto& [frame, placement] : mosaic.frames) {
    frames.push_back(frame);
    homographies.push_back(placement);
  }
  frames.push_back(mosaic.next);
  homographies.push_back(mosaic.next_from_reference);
  insert.bind(mosaic.inliers).bindArray<int>(frames).bindArray<Matrix3d>(homographies).step();
}

mosaic::TemporaryMosaic loadMosaic(Statement& row, std::size_t frame_count) {
  mosaic::TemporaryMosaic mosaic{.inliers = row.wholeNumber()};
  const std::vector<int> frames = row.array<int>();
  const std::vector<Matrix3d> homographies = row.array<Matrix3d>();
  if (frames.size() < 2 || homographies.size() != frames.size() ||
      std::ranges::any_of(frames, [&](std::size_t frame) { return frame >= frame_count; }))
    throw DamagedDatabase(kRepositoryFile, "a temporary mosaic names no frame");
  for (std::size_t i = 0; i + 1 < frames.size(); ++i) mosaic.frames[frames[i]] = homographies[i];
  mosaic.next = frames.back();
  mosaic.next_from_reference = homographies.back();
  return mosaic;
}

}  // namespace

FrameRepository::FrameRepository(const fs::path& folder, Findings& findings)
    : folder_(folder), database_(openOrReplace(folder / kRepositoryFile, findings)) {}

FrameRepository::FrameRepository(const fs::path& folder, Database::Access access)
    : folder_(folder), database_(folder / kRepositoryFile, access) {
  refuseNewer(database_, folder / kRepositoryFile);
  database_.execute("PRAGMA synchronous = OFF");
}

std::optional<mosaic::Features> FrameRepository::loadFeatures(const std::string& key) {
  const std::scoped_lock lock(mutex_);
  return loadItems<mosaic::Feature>(database_.prepare("SELECT seal, items FROM features WHERE key = ?"), key);
}

void FrameRepository::saveFeatures(const std::string& key, const mosaic::Features& features) {
  const std::scoped_lock lock(mutex_);
  saveItems(database_.prepare("REPLACE INTO features VALUES (?, ?, ?)"), key, features);
}

std::optional<mosaic::Matches> FrameRepository::loadMatches(const std::string& key) {
  const std::scoped_lock lock(mutex_);
  used_matches_.insert(key);
  return loadItems<mosaic::Match>(database_.prepare("SELECT seal, items FROM matches WHERE key = ?"), key);
}

void FrameRepository::saveMatches(const std::string& key, const mosaic::Matches& matches) {
  const std::scoped_lock lock(mutex_);
  used_matches_.insert(key);
  saveItems(database_.prepare("REPLACE INTO matches VALUES (?, ?, ?)"), key, matches);
}

void FrameRepository::saveScene(const Solution& solution) {
  const std::scoped_lock lock(mutex_);
  database_.execute(
      "PRAGMA synchronous = NORMAL; PRAGMA temp_store = MEMORY; BEGIN; DELETE FROM frames; DELETE FROM pairs; DELETE "
      "FROM ground; "
      "DELETE FROM temporary_mosaics; DELETE FROM scene; CREATE TEMP TABLE used (key TEXT)");
  for (int i = 0; i < std::ssize(solution.frames); ++i)
    saveFrame(database_.prepare("INSERT INTO frames VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"), i, solution.frames[i],
              folder_);
  for (const PairResult& pair : solution.pairs) {
    Statement insert = database_.prepare("INSERT INTO pairs VALUES (?, ?, ?, ?)");
    insert.bind(pair.first).bind(pair.second).bind(pair.inliers).bind(pair.key).step();
  }
  Statement ground = database_.prepare("INSERT INTO ground VALUES (?, ?, ?)");
  ground.bindArray<Vector3d>(solution.tie_points)
      .bind(solution.relief.columns)
      .bindArray<Vector3d>(solution.relief.points)
      .step();
  for (const mosaic::TemporaryMosaic& mosaic : solution.temporary_mosaics)
    saveMosaic(database_.prepare("INSERT INTO temporary_mosaics VALUES (?, ?, ?)"), mosaic);
  database_.prepare("INSERT INTO scene VALUES (?)").bind(checksumOfScene(database_)).step();
  for (const std::string& key : used_matches_) database_.prepare("INSERT INTO used VALUES (?)").bind(key).step();
  database_.execute(
      "DELETE FROM matches WHERE key NOT IN used AND (SELECT count(*) FROM matches) > 3 * (SELECT count(*) FROM used);"
      " DROP TABLE used; COMMIT");
}

void FrameRepository::stageScene(const fs::path& file, const fs::path& folder, const Solution& solution) {
  FrameRepository(folder, openForWriting(file)).saveScene(solution);
}

void FrameRepository::loadScene(const fs::path& folder, Solution& solution) {
  if (!fs::exists(folder / kSceneFile)) return FrameRepository(folder).loadScene(solution);
  FrameRepository(folder, Database(folder / kSceneFile, Database::Access::kRead)).loadScene(solution);
}

std::set<std::string> FrameRepository::imageDigests() {
  const std::scoped_lock lock(mutex_);
  std::set<std::string> digests;
  for (Statement row = database_.prepare("SELECT substr(key, instr(key, '-') + 1, 16) FROM features"); row.step();)
    digests.insert(row.text());
  return digests;
}

bool FrameRepository::looksLikeOne(const fs::path& file) {
  const std::string opening = openingOf(file);
  return fs::is_empty(file) ||
         opening.find("CREATE TABLE features (key TEXT PRIMARY KEY, seal TEXT") != std::string::npos;
}

void FrameRepository::loadScene(Solution& solution) {
  const std::scoped_lock lock(mutex_);
  if (Statement checksum = database_.prepare("SELECT seal FROM scene");
      !checksum.step() || checksum.text() != checksumOfScene(database_))
    throw DamagedDatabase(kRepositoryFile, "its frames fail their checksum");
  Statement frames = database_.prepare(
      "SELECT name, file, t, camera, status, note, tie_points, pose, covariance, footprint FROM frames ORDER BY "
      "number");
  while (frames.step()) solution.frames.push_back(loadFrame(frames, folder_));
  Statement pairs = database_.prepare("SELECT * FROM pairs WHERE min(first, second) >= 0 AND max(first, second) < ?");
  pairs.bind(static_cast<double>(solution.frames.size()));
  while (pairs.step())
    solution.pairs.push_back({pairs.wholeNumber(), pairs.wholeNumber(), pairs.wholeNumber(), pairs.text()});
  if (Statement ground = database_.prepare("SELECT * FROM ground"); ground.step()) {
    solution.tie_points = ground.array<Vector3d>();
    solution.relief = {ground.wholeNumber(), ground.array<Vector3d>()};
  }
  for (Statement row = database_.prepare("SELECT * FROM temporary_mosaics ORDER BY rowid"); row.step();)
    solution.temporary_mosaics.push_back(loadMosaic(row, solution.frames.size()));
}

mosaic::Matches matchesOf(const PairResult& pair, const Solution& solution, const mosaic::PointEdits& edits,
                          mosaic::FrameStore& store) {
  mosaic::Matches matches = store.loadMatches(pair.key).value_or(mosaic::Matches());
  edits.applyTo(matches, pair.first, pair.second,
                {solution.frames[pair.first].camera, solution.frames[pair.second].camera});
  return matches;
}

}  // namespace triptych::app
