#pragma once

#include <istream>
#include <string>
#include <string_view>

namespace triptych::app {

/// A view that slides over a file, so that one of any size is read in a few megabytes.
class ByteWindow {
 public:
  /// More than any two records of a log.
  static constexpr std::size_t kReach = std::size_t{1} << 18U;

  /// The bytes, or the stream, must outlive it.
  ByteWindow(std::string_view bytes) : size_(bytes.size()), held_(bytes) {}
  ByteWindow(const std::string& bytes) : ByteWindow(std::string_view(bytes)) {}
  ByteWindow(std::istream& stream, std::size_t size) : stream_(&stream), size_(size) {}
  ByteWindow(const ByteWindow&) = delete;
  ByteWindow& operator=(const ByteWindow&) = delete;

  [[nodiscard]] std::size_t size() const { return size_; }
  /// At least `kReach` bytes, or all that are left. They last until it is asked for another place.
  std::string_view from(std::size_t at) {
    if (stream_ != nullptr && (at < begin_ || std::min(at + kReach, size_) > begin_ + held_.size())) slideTo(at);
    return held_.substr(std::min(at - begin_, held_.size()));
  }

 private:
  void slideTo(std::size_t at) {
    buffer_.resize(16 * kReach);
    stream_->clear();
    stream_->seekg(static_cast<std::streamoff>(begin_ = at)).read(buffer_.data(), std::ssize(buffer_));
    held_ = std::string_view(buffer_).substr(0, stream_->gcount());
    if (held_.size() < buffer_.size()) size_ = std::min(size_, begin_ + held_.size());  // The file may have shrunk.
  }

  std::istream* stream_ = nullptr;
  std::size_t size_;
  std::size_t begin_ = 0;
  std::string buffer_;
  std::string_view held_;
};

}  // namespace triptych::app
