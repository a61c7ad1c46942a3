#include "cli/image_file.h"

#include <OpenImageIO/imageio.h>

#include "config/files.h"

namespace untile {
namespace {

OIIO::TypeDesc TypeOf(SampleType type) {
  if (type == SampleType::kUint8) return OIIO::TypeDesc::UINT8;
  return type == SampleType::kUint16 ? OIIO::TypeDesc::UINT16 : OIIO::TypeDesc::FLOAT;
}

absl::Status ImageError(const std::string& path, const std::string& cause) {
  return absl::InvalidArgumentError(path + ": " + cause);
}

}  // namespace

absl::StatusOr<Image> ReadImage(const std::string& path) {
  OIIO::ImageSpec hints;
  hints.attribute("oiio:UnassociatedAlpha", 1);
  const auto input = OIIO::ImageInput::open(path, &hints);
  if (!input) return ImageError(path, OIIO::geterror());
  const OIIO::ImageSpec& spec = input->spec();
  PixelFormat format = {std::min(spec.nchannels, 4), SampleType::kFloat};
  if (spec.format == OIIO::TypeDesc::UINT8) format.type = SampleType::kUint8;
  if (spec.format == OIIO::TypeDesc::UINT16) format.type = SampleType::kUint16;
  Image image({spec.width, spec.height}, format);
  if (!input->read_image(0, 0, 0, format.channels, TypeOf(format.type), image.bytes().data())) {
    return ImageError(path, input->geterror());
  }
  return image;
}

absl::Status WriteImage(const std::string& path, const Image& image) {
  const auto output = OIIO::ImageOutput::create(path);
  if (!output) return ImageError(path, OIIO::geterror());
  const OIIO::TypeDesc type = TypeOf(image.format().type);
  OIIO::ImageSpec spec(image.width(), image.height(), image.format().channels, type);
  spec.attribute("oiio:UnassociatedAlpha", 1);
  PendingFile pending(path);
  if (!output->open(pending.temporary_path(), spec) ||
      !output->write_image(type, image.bytes().data()) || !output->close()) {
    return ImageError(path, output->geterror());
  }
  return pending.Commit();
}

}  // namespace untile
