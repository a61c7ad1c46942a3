// Texels per second of the noise backends on one thread, for each instruction set.
#include <benchmark/benchmark.h>
#include <hwy/targets.h>

#include "config/noise_model_file.h"
#include "synth/backend.h"
#include "tests/support/process.h"

namespace untile {
namespace {

void FillPages(benchmark::State& state, const std::string& backend_name, int64_t target) {
  hwy::SetSupportedTargetsForTest(target);
  hwy::GetChosenTarget().Update(target);
  Exemplar exemplar;
  exemplar.model =
      LoadNoiseModel(SourcePath("tests/noise/fixtures/" + backend_name + "-1.toml")).value();
  const auto backend = CreateBackend(exemplar, {}).value();
  Image page({144, 144}, backend->format(0));
  int x = 0;
  while (state.KeepRunningBatch(page.size().area())) backend->Fill(0, 0, x += 128, 0, page);
  state.SetItemsProcessed(state.iterations());
}

}  // namespace
}  // namespace untile

int main(int argc, char** argv) {
  for (const std::string backend : {"wavelet-noise", "gabor-noise"}) {
    for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
      const std::string name = backend + "/" + hwy::TargetName(target);
      benchmark::RegisterBenchmark(name.c_str(), untile::FillPages, backend, target);
    }
  }
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
