#include "mosaic/image/heif.h"

#include <memory>

#include <libheif/heif.h>

#include "mosaic/image/jpeg.h"

namespace triptych::mosaic {
namespace {

void checkHeif(const heif_error& error) {
  if (error.code != heif_error_Ok)
    throw UnreadableImage(std::string("the HEIC file is damaged (") + error.message + ")");
}

using HeifContext = std::unique_ptr<heif_context, decltype(&heif_context_free)>;
using HeifHandle = std::unique_ptr<heif_image_handle, decltype(&heif_image_handle_release)>;

HeifHandle mainImageOf(const HeifContext& context) {
  heif_image_handle* handle = nullptr;
  checkHeif(heif_context_get_primary_image_handle(context.get(), &handle));
  return {handle, heif_image_handle_release};
}

cv::Size sizeOf(const HeifHandle& handle) {
  return {heif_image_handle_get_width(handle.get()), heif_image_handle_get_height(handle.get())};
}

}  // namespace

bool isHeif(std::string_view bytes) {
  constexpr std::size_t kHead = 12;
  return bytes.size() >= kHead &&
         heif_check_filetype(reinterpret_cast<const std::uint8_t*>(bytes.data()), kHead) != heif_filetype_no &&
         bytes.substr(4, 4) == "ftyp" && bytes.substr(8, 4) != "crx ";
}

cv::Size sizeOfHeif(const std::filesystem::path& file) {
  const HeifContext context(heif_context_alloc(), heif_context_free);
  checkHeif(heif_context_read_from_file(context.get(), file.c_str(), nullptr));
  return sizeOf(mainImageOf(context));
}

cv::Mat decodeHeif(const std::string& bytes) {
  const HeifContext context(heif_context_alloc(), heif_context_free);
  checkHeif(heif_context_read_from_memory_without_copy(context.get(), bytes.data(), bytes.size(), nullptr));
  const HeifHandle handle = mainImageOf(context);
  checkPixelCount(1.0 * sizeOf(handle).width * sizeOf(handle).height);
  const std::unique_ptr<heif_decoding_options, decltype(&heif_decoding_options_free)> options(
      heif_decoding_options_alloc(), heif_decoding_options_free);
  options->convert_hdr_to_8bit = 1;
  heif_image* decoded = nullptr;
  checkHeif(heif_decode_image(handle.get(), &decoded, heif_colorspace_RGB, heif_chroma_interleaved_RGB, options.get()));
  const std::unique_ptr<heif_image, decltype(&heif_image_release)> image(decoded, heif_image_release);
  int stride = 0;
  std::uint8_t* rows = heif_image_get_plane(decoded, heif_channel_interleaved, &stride);
  return cv::Mat(heif_image_get_height(decoded, heif_channel_interleaved),
                 heif_image_get_width(decoded, heif_channel_interleaved), CV_8UC3, rows, stride)
      .clone();
}

}  // namespace triptych::mosaic
