#pragma once

#include <sstream>

#include <cereal/archives/binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/vector.hpp>

#include "nav/geometry/algebra.h"

/// Serialises a struct by naming each member, so that it stops compiling when the struct gains one. Use it in the
/// namespace `cereal`.
#define TRIPTYCH_PACK(Type, ...)                  \
  template <typename Archive>                     \
  void serialize(Archive& archive, Type& whole) { \
    auto& [__VA_ARGS__] = whole;                  \
    archive(__VA_ARGS__);                         \
  }

namespace cereal {

template <typename Archive, typename Scalar, int Rows, int Columns, int Options>
void serialize(Archive& archive, Eigen::Matrix<Scalar, Rows, Columns, Options>& matrix) {
  if constexpr (Rows == Eigen::Dynamic || Columns == Eigen::Dynamic) {
    std::array size{matrix.rows(), matrix.cols()};
    archive(size);
    matrix.resize(size[0], size[1]);
  }
  archive(binary_data(matrix.data(), matrix.size() * sizeof(Scalar)));
}

template <typename Archive>
void serialize(Archive& archive, Eigen::Quaterniond& rotation) {
  archive(rotation.coeffs());
}

}  // namespace cereal

/// Serialises values for a checkpoint. The format is not stable: only the same version of the program can read it.
namespace triptych::mosaic {

template <typename... Values>
std::string pack(const Values&... values) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive{stream}(values...);
  return std::move(stream).str();
}

/// Returns false, and leaves the values alone, if there are no bytes.
template <typename... Values>
bool unpack(std::optional<std::string> bytes, Values&... values) {
  if (!bytes) return false;
  std::istringstream stream(std::move(*bytes));
  cereal::BinaryInputArchive{stream}(values...);
  return true;
}

}  // namespace triptych::mosaic
