#include "interposer/paging/texture_reader.h"

#include "absl/cleanup/cleanup.h"
#include "config/texture_hash.h"
#include "interposer/runtime/log.h"
#include "interposer/runtime/session.h"
#include "synth/parallel.h"

namespace untile {
namespace {

void Recognize(const TexturePixels& pixels, Identity& identity) {
  for (const std::vector<Image>& layer : pixels) {
    const uint64_t hash = TextureHash(layer[0]);
    identity.layers.push_back({hash, identity.matcher->Find(layer[0], hash)});
    if (const Rule* rule = identity.layers.back().rule) Session::Get().statistics().Matched(*rule);
  }
  for (const std::string& error : identity.matcher->TakeErrors())
    LogOnce(LogLevel::kWarning, error);
}

}  // namespace

TextureReader::~TextureReader() {
  for (Job& job : jobs_) job.work(absl::CancelledError());
}

bool TextureReader::HasRoomFor(size_t bytes) const {
  return Session::Get().options().wait || idle() ||
         2 * bytes + PoolSize(Pool::kTransit) / 2 <= Headroom(Pool::kTransit);
}

TextureReader::Job TextureReader::Begin(const std::vector<Texture*>& textures, bool with_mips) {
  Job job = {{}, std::make_shared<Charge>(Pool::kTransit), Workers::Length::kShort, nullptr};
  for (const Texture* texture : textures) {
    const TextureLevels& levels = *texture->content.levels;
    job.copies.emplace_back(context_.features(), context_.group().names, texture->target(),
                            texture->name(), levels, with_mips ? levels.count : 1);
    job.charge->Set(job.charge->bytes() + 2 * levels.base_bytes());
  }
  return job;
}

absl::StatusOr<TexturePixels> TextureReader::ReadNow(Texture& texture) {
  return Begin({&texture}, false).copies.front().Finish();
}

void TextureReader::Identify(Texture& texture) {
  if (!HasRoomFor(texture.content.levels->base_bytes())) return;
  Job job = Begin({&texture}, false);
  const auto identity = texture.content.identity = std::make_shared<Identity>();
  identity->matcher = Session::Get().matcher();
  job.work = [identity](const Result& result) {
    const absl::Cleanup publish = [&] { identity->known = true; };
    identity->cancelled = absl::IsCancelled(result.status());
    if (result.ok()) Recognize(result->front(), *identity);
  };
  Submit(std::move(job));
}

void TextureReader::Load(const std::shared_ptr<Substitute>& substitute) {
  if (substitute->building() || substitute->failed() || substitute->backend()) return;
  std::vector<Texture*> textures;
  size_t bytes = 0;
  for (const std::shared_ptr<Texture>& source : substitute->Sources()) {
    textures.push_back(source.get());
    bytes += source->content.levels->base_bytes();
  }
  // A build holds its memory while it waits its turn, so only a few may wait.
  constexpr size_t kMaxJobs = 6;
  if (textures.empty() || !HasRoomFor(bytes) || jobs_.size() + *running_ >= kMaxJobs ||
      !substitute->Reserve()) {
    return;
  }
  Job job = Begin(textures, substitute->wants_mips());
  job.length = Workers::Length::kLong;
  job.work = [substitute](Result result) {
    if (result.ok()) {
      substitute->Build(*std::move(result), Session::Get().options().wait ? HardwareThreads() : 1);
    } else if (absl::IsCancelled(result.status())) {
      substitute->CancelBuild();
    } else {
      substitute->Fail(std::string(result.status().message()));
    }
  };
  Submit(std::move(job));
}

void TextureReader::Submit(Job job) {
  if (Session::Get().options().wait) {
    Finish(std::move(job));
    context_.group().names.Collect();
  } else {
    jobs_.push_back(std::move(job));
  }
}

void TextureReader::Finish(Job job) {
  const auto result = std::make_shared<Result>(std::vector<TexturePixels>());
  for (Readback& copy : job.copies) {
    absl::StatusOr<TexturePixels> pixels = copy.Finish();
    if (!pixels.ok()) *result = pixels.status();
    if (result->ok()) (*result)->push_back(*std::move(pixels));
  }
  job.copies.clear();
  job.charge->Set(job.charge->bytes() / 2);
  if (Session::Get().options().wait) return job.work(std::move(*result));
  ++*running_;
  Session::Get().workers().Post(
      job.length, [result, work = std::move(job.work), charge = job.charge, running = running_] {
        const absl::Cleanup done = [&] { --*running; };
        work(std::move(*result));
      });
}

void TextureReader::Poll() {
  while (!jobs_.empty() && jobs_.front().copies.back().ready()) {
    Job job = std::move(jobs_.front());
    jobs_.pop_front();
    Finish(std::move(job));
  }
}

}  // namespace untile
