#include "synth/order_independent/jitter.h"

#include <array>
#include <cstring>

namespace untile {
namespace {

constexpr int kMostTrials = 12;
constexpr int kRounds = 2;  // of matching, each by one colour of a chequerboard
constexpr int kHub = 0;
constexpr int kJit = 6;

// A patch's first texel on a bounded axis. Draws beyond either end pile up there, so that the
// exemplar's rim is shown about as often as its middle.
int InsideBounds(int drawn, int period, int side, int alignment) {
  return std::clamp(drawn - side / 2, 0, period - side - 1) >> alignment << alignment;
}

// One row or column of texels: where it lies, and the first of the two cells it is between.
struct Line {
  int start;
  int cell;
};

std::vector<Line> Lines(const Axis& axis, int level, int cell_level, int first, int count) {
  std::vector<Line> lines(count);
  for (int i = 0; i < count; ++i) {
    const int start = axis.Position(level, first + i);
    const int cell = axis.Ancestor(level, first + i, cell_level - level);
    const bool early = 2 * (start - axis.Position(cell_level, cell)) < 1 << cell_level;
    lines[i] = {start, early ? cell - 1 : cell};
  }
  return lines;
}

}  // namespace

struct JitterField::Cell {
  PositionRandom random = {0, 0, 0, 0};
  int left = 0;  // of its square, on level 0
  int top = 0;
  int phase_x = 0;  // where plain tiling has that corner in the exemplar
  int phase_y = 0;
  int u = 0;  // where this cell has it
  int v = 0;
  int site_x = 0;  // it takes the texels that are nearest to here
  int site_y = 0;
  Shift shift = {};
  int colour = 0;
  bool jumps = false;
};

JitterField::JitterField(const Analysis& analysis, const Params& params)
    : analysis_(analysis),
      torus_(analysis.shifts().substitute_size(), analysis.shifts().period()),
      seed_(params.seed),
      randomness_(params.randomness),
      // With few shifts to choose from, always taking the best would make them all alike.
      trials_(std::clamp(analysis.shifts().count() / 16, 1, kMostTrials)),
      edge_weights_(PatchEdges::kBytes, 1, [](int, int) { return 1; }) {
  if (analysis.constraints().pins()) trials_ = kMostTrials;
}

JitterField::Cell JitterField::MakeCell(int i, int j) const {
  const int level = analysis_.cell_level(), side = 1 << level;
  const int column = torus_.x.InLap(level, i), row = torus_.y.InLap(level, j);
  Cell cell = {PositionRandom(seed_, 0, column, row), torus_.x.Position(level, i),
               torus_.y.Position(level, j), (column << level) % torus_.x.period,
               (row << level) % torus_.y.period};
  cell.site_x = cell.left + side * (8 - kJit) / 16 + cell.random.Below(side * kJit / 8);
  cell.site_y = cell.top + side * (8 - kJit) / 16 + cell.random.Below(side * kJit / 8);
  cell.colour = (column + row) % 2;
  cell.jumps = cell.random.Unit() < randomness_ &&
               !analysis_.constraints().Pinned(level, cell.phase_x, cell.phase_y);
  DrawSource(cell);
  return cell;
}

void JitterField::DrawSource(Cell& cell) const {
  const ShiftSet& shifts = analysis_.shifts();
  const Shift shift = cell.jumps ? shifts.Pick(cell.random) : Shift();
  cell.u = AddWrapped(cell.phase_x, shift.x, torus_.x.period);
  cell.v = AddWrapped(cell.phase_y, shift.y, torus_.y.period);
  const int side = 1 << analysis_.cell_level(), bias = cell.jumps ? 0 : side / 2;
  if (shifts.bounded_x()) {
    cell.u = InsideBounds(cell.u + bias, torus_.x.period, side, shifts.alignment().x);
  }
  if (shifts.bounded_y()) {
    cell.v = InsideBounds(cell.v + bias, torus_.y.period, side, shifts.alignment().y);
  }
}

void JitterField::MatchNeighbours(Grid<Cell>& cells, int i, int j) const {
  const PatchEdges& edges = analysis_.edges();
  std::array<uint8_t, PatchEdges::kBytes + kKernelOverread> wanted{};
  const std::array beyond = {&cells.at(i - 1, j), &cells.at(i + 1, j), &cells.at(i, j - 1),
                             &cells.at(i, j + 1)};
  for (int side = 0; side < 4; ++side) {
    std::memcpy(&wanted[side * PatchEdges::kSideBytes],
                edges.At(beyond[side]->u, beyond[side]->v) + (side ^ 1) * PatchEdges::kSideBytes,
                PatchEdges::kSideBytes);
  }
  if (kHub)
    for (int b = 0; b < 32; ++b) wanted[b] = std::clamp(128 + (wanted[b] - 128) * kHub / 8, 0, 255);
  Cell& cell = cells.at(i, j);
  std::array<std::pair<int, int>, 64> sources;
  std::array<const uint8_t*, 64> candidates;
  std::array<int32_t, 64> distances;
  for (int n = 0; n < trials_; ++n) {
    if (n > 0) DrawSource(cell);
    sources[n] = {cell.u, cell.v};
    candidates[n] = edges.At(cell.u, cell.v);
  }
  WindowDistances({wanted.data(), 0}, candidates.data(), 0, trials_, edge_weights_,
                  distances.data());
  const Constraints& constraints = analysis_.constraints();
  for (int n = 0; n < trials_ && constraints.pins(); ++n) {
    const int level = analysis_.cell_level();
    const int64_t forbidden = constraints.Forbidden(level, sources[n].first, sources[n].second);
    distances[n] += static_cast<int32_t>(forbidden << 20 >> 2 * level);
  }
  const auto best = std::min_element(distances.begin(), distances.begin() + trials_);
  std::tie(cell.u, cell.v) = sources[best - distances.begin()];
}

Grid<JitterField::Cell> JitterField::Cells(Rect rect) const {
  const int rounds = trials_ > 1 ? kRounds : 0;
  Grid<Cell> cells(Grown(rect, rounds));
  const auto for_each = [](Rect over, const auto& visit) {
    for (int j = over.y; j < over.y + over.height; ++j) {
      for (int i = over.x; i < over.x + over.width; ++i) visit(i, j);
    }
  };
  for_each(cells.rect(), [&](int i, int j) { cells.at(i, j) = MakeCell(i, j); });
  for (int round = 0; round < rounds; ++round) {
    for_each(Grown(rect, rounds - 1 - round), [&](int i, int j) {
      const Cell& cell = cells.at(i, j);
      // Where an odd number of cells wraps, two of one colour meet. Both keep their first draw.
      const bool alone =
          cells.at(i - 1, j).colour != cell.colour && cells.at(i + 1, j).colour != cell.colour &&
          cells.at(i, j - 1).colour != cell.colour && cells.at(i, j + 1).colour != cell.colour;
      if (cell.jumps && cell.colour == round % 2 && alone) MatchNeighbours(cells, i, j);
    });
  }
  for_each(rect, [&](int i, int j) {
    Cell& cell = cells.at(i, j);
    cell.shift = torus_.MakeShift(cell.u - cell.left, cell.v - cell.top);
  });
  return cells;
}

void JitterField::Read(int level, ShiftGrid& out) const {
  const Rect rect = out.rect();
  const int cell_level = analysis_.cell_level(), texel = 1 << level;
  const std::vector<Line> columns = Lines(torus_.x, level, cell_level, rect.x, rect.width);
  const std::vector<Line> rows = Lines(torus_.y, level, cell_level, rect.y, rect.height);
  const Grid<Cell> cells =
      Cells({columns[0].cell, rows[0].cell, columns.back().cell - columns[0].cell + 2,
             rows.back().cell - rows[0].cell + 2});
  const bool bounded_x = analysis_.shifts().bounded_x(), bounded_y = analysis_.shifts().bounded_y();
  const auto inside = [&](int start, int period) { return start >= 0 && start + texel < period; };
  for (int j = 0; j < rect.height; ++j) {
    const int y = rows[j].start;
    Shift* to = &out.at(rect.x, rect.y + j);
    for (const Line column : columns) {
      const Cell* upper = &cells.at(column.cell, rows[j].cell);
      int nearest = INT32_MAX;
      // The texel's own cell is among these, and always has it inside the exemplar.
      for (const Cell* cell :
           {upper, upper + 1, upper + cells.width(), upper + cells.width() + 1}) {
        if ((bounded_x && !inside(cell->u + column.start - cell->left, torus_.x.period)) ||
            (bounded_y && !inside(cell->v + y - cell->top, torus_.y.period))) {
          continue;
        }
        // Halved, so that the squares fit.
        const int dx = (column.start + texel / 2 - cell->site_x) >> (cell_level > 12 ? 4 : 0);
        const int dy = (y + texel / 2 - cell->site_y) >> (cell_level > 12 ? 4 : 0);
        const int distance = dx * dx + dy * dy;
        *to = distance < nearest ? cell->shift : *to;
        nearest = std::min(nearest, distance);
      }
      ++to;
    }
  }
}

}  // namespace untile
