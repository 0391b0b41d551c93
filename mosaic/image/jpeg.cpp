#include "mosaic/image/jpeg.h"

#include <array>
#include <cstdio>
#include <memory>

#include <jerror.h>
#include <jpeglib.h>

namespace triptych::mosaic {
namespace {

/// libjpeg is built with unwind tables and keeps all its memory in the decoder, so an exception may pass through it.
[[noreturn]] void fail(j_common_ptr decoder) {
  std::array<char, JMSG_LENGTH_MAX> message{};
  decoder->err->format_message(decoder, message.data());
  throw UnreadableImage(std::string("the JPEG is damaged (") + message.data() + ")");
}

/// Most warnings are about harmless oddities of a camera's files. These mean that pixels are lost.
void failOnLoss(j_common_ptr decoder, int /*level*/) {
  for (const int loss : {JWRN_JPEG_EOF, JWRN_HIT_MARKER, JWRN_HUFF_BAD_CODE, JWRN_MUST_RESYNC}) {
    if (decoder->err->msg_code == loss) fail(decoder);
  }
}

}  // namespace

void checkPixelCount(double pixels) {
  if (pixels > 250e6) throw UnreadableImage("it has more than 250 million pixels");
}

Image decodeJpeg(const std::string& bytes, Colour colour, int longest_side) {
  jpeg_error_mgr errors{};
  jpeg_decompress_struct decoder{};
  decoder.err = jpeg_std_error(&errors);
  errors.error_exit = fail;
  errors.emit_message = failOnLoss;
  jpeg_create_decompress(&decoder);
  const std::unique_ptr<jpeg_decompress_struct, void (*)(j_decompress_ptr)> guard(&decoder, jpeg_destroy_decompress);
  jpeg_mem_src(&decoder, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
  jpeg_read_header(&decoder, TRUE);

  Image image{.full_size = {static_cast<int>(decoder.image_width), static_cast<int>(decoder.image_height)}};
  checkPixelCount(1.0 * image.full_size.width * image.full_size.height);
  const double eighths = 8.0 * longest_side / std::max(image.full_size.width, image.full_size.height);
  decoder.scale_num = static_cast<unsigned>(std::clamp(std::ceil(eighths), 1.0, 8.0));
  decoder.scale_denom = 8;
  decoder.out_color_space = colour == Colour::kRgb ? JCS_RGB : JCS_GRAYSCALE;
  image.reduction = 8.0 / decoder.scale_num;

  jpeg_start_decompress(&decoder);
  image.pixels.create(static_cast<int>(decoder.output_height), static_cast<int>(decoder.output_width),
                      CV_8UC(decoder.output_components));
  while (decoder.output_scanline < decoder.output_height) {
    JSAMPROW row = image.pixels.ptr(static_cast<int>(decoder.output_scanline));
    jpeg_read_scanlines(&decoder, &row, 1);
  }
  return image;
}

}  // namespace triptych::mosaic
