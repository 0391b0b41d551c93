#pragma once

#include <cstring>
#include <string_view>
#include <vector>

/// Plain structs as the bytes that they are in memory.
namespace triptych::mosaic {

template <typename Item>
std::string_view bytesOf(const std::vector<Item>& items) {
  return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(Item)};
}

template <typename Item>
std::vector<Item> itemsIn(std::string_view bytes) {
  std::vector<Item> items(bytes.size() / sizeof(Item));
  if (!items.empty()) std::memcpy(static_cast<void*>(items.data()), bytes.data(), items.size() * sizeof(Item));
  return items;
}

}  // namespace triptych::mosaic
