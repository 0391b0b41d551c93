#include "app/formats/bags.h"

#include "app/formats/decompression.h"

namespace triptych::app {

std::string plainRosType(std::string type) {
  if (const std::size_t at = type.find("/msg/"); at != std::string::npos) type.erase(at, 4);
  return type;
}

void visitUnpacked(BagMessage message, const BagVisitor& visit) {
  constexpr std::string_view kZstdMagic = "\x28\xB5\x2F\xFD";  // CDR itself begins with a zero.
  if (!message.is_cdr || !message.bytes.starts_with(kZstdMagic)) return visit(message);
  const std::string bytes = decompress("zstd", message.bytes, kLargestRecord).value();
  message.bytes = bytes;
  visit(message);
}

}  // namespace triptych::app
