#include "mosaic/image/raw_photo.h"

#include <memory>
#include <set>

#include <libraw/libraw.h>

#include "mosaic/image/jpeg.h"

namespace triptych::mosaic {
namespace {

void checkRaw(int status) {
  if (status != LIBRAW_SUCCESS)
    throw UnreadableImage(std::string("the raw file cannot be developed (") + libraw_strerror(status) + ")");
}

std::unique_ptr<LibRaw> newDeveloper() {
  auto developer = std::make_unique<LibRaw>();
  developer->set_dataerror_handler([](void*, const char*, int) {}, nullptr);  // The default one prints.
  libraw_output_params_t& options = developer->imgdata.params;
  options.user_flip = 0;
  options.use_fuji_rotate = 0;
  options.use_camera_wb = 1;
  options.user_qual = 2;  // Patterned pixel grouping, which is quick.
  return developer;
}

}  // namespace

bool isRawName(const std::filesystem::path& name) {
  static const std::set<std::string> endings{".3fr", ".arw", ".cr2", ".cr3", ".dng", ".iiq", ".nef",
                                             ".nrw", ".orf", ".pef", ".raf", ".rw2", ".srw"};
  std::string ending = name.extension();
  std::ranges::transform(ending, ending.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return endings.contains(ending);
}

cv::Size sizeOfRaw(const std::filesystem::path& file) {
  const auto developer = newDeveloper();
  checkRaw(developer->open_file(file.c_str()));
  return {developer->imgdata.sizes.width, developer->imgdata.sizes.height};
}

Image developRaw(const std::string& bytes, int longest_side) {
  const auto developer = newDeveloper();
  checkRaw(developer->open_buffer(const_cast<char*>(bytes.data()), bytes.size()));
  const cv::Size size(developer->imgdata.sizes.width, developer->imgdata.sizes.height);
  checkPixelCount(1.0 * size.width * size.height);
  developer->imgdata.params.half_size = std::max(size.width, size.height) / 2 >= longest_side ? 1 : 0;
  checkRaw(developer->unpack());
  if (developer->error_count() > 0) throw UnreadableImage("the raw file is damaged");
  checkRaw(developer->dcraw_process());
  int width = 0;
  int height = 0;
  int channels = 0;
  int bits = 0;
  developer->get_mem_image_format(&width, &height, &channels, &bits);
  Image image{cv::Mat(height, width, CV_8UC(channels)), size, width < size.width ? 2.0 : 1.0};
  checkRaw(developer->copy_mem_image(image.pixels.data, static_cast<int>(image.pixels.step), 0));
  return image;
}

}  // namespace triptych::mosaic
