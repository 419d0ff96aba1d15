#include <agfem/agfem.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

namespace {

const double origin[3] = {0, 0, 0};
const agfem_grid small_grid = {2, {6, 6, 1}, {-1.2, -1.2, 0}, {1.2, 1.2, 0}};

testing::AssertionResult is_refused(const agfem_status status, const std::string &word) {
  const std::string message = agfem_last_error();
  return status == AGFEM_BAD_INPUT && message.find(word) != std::string::npos
             ? testing::AssertionSuccess()
             : testing::AssertionFailure() << "status " << status << ": " << message;
}

} // namespace

struct CApi : testing::Test {
  CApi() {
    cut_options.order = 3;
    EXPECT_EQ(agfem_shape_ball(2, origin, 1, &disk), AGFEM_OK);
    EXPECT_EQ(agfem_cut_create(disk, &small_grid, &cut_options, &cut), AGFEM_OK);
  }

  void TearDown() override {
    agfem_shape_destroy(disk);
    agfem_cut_destroy(cut);
  }

  agfem_cut_options cut_options{};
  agfem_shape *disk = nullptr;
  agfem_cut *cut = nullptr;
};

TEST_F(CApi, RefusesNullPointersAndBadSizes) {
  agfem_shape *shape = disk;
  EXPECT_TRUE(is_refused(agfem_shape_ball(2, nullptr, 1, &shape), "center"));
  EXPECT_EQ(shape, nullptr);
  EXPECT_TRUE(is_refused(agfem_shape_ball(2, origin, 1, nullptr), "null"));
  EXPECT_TRUE(is_refused(agfem_shape_ball(4, origin, 1, &shape), "dimension"));
  EXPECT_TRUE(is_refused(agfem_shape_polygon(-1, origin, &shape), "n_points"));
  EXPECT_TRUE(is_refused(agfem_shape_stl(nullptr, &shape), "path"));
  EXPECT_TRUE(is_refused(agfem_shape_level_set(2, nullptr, nullptr, 0, &shape), "function"));
  EXPECT_TRUE(is_refused(agfem_cut_get(cut, nullptr), "view"));

  agfem_cut *other = nullptr;
  agfem_grid grid = small_grid;
  grid.counts[1] = 0;
  EXPECT_TRUE(is_refused(agfem_cut_create(disk, &grid, &cut_options, &other), "count"));
  EXPECT_TRUE(is_refused(agfem_cut_create(disk, &small_grid, nullptr, &other), "options"));
  cut_options.order = 9;
  EXPECT_TRUE(is_refused(agfem_cut_create(disk, &small_grid, &cut_options, &other), "order"));
}

TEST_F(CApi, RefusesIndicesOutOfRange) {
  agfem_extension *extension = nullptr;
  for (const agfem_fixed_face face : {agfem_fixed_face{1000, 0, 0}, {0, 4, 0}, {0, 0, 1}, {-1, 0, 0}}) {
    const agfem_extension_options options{AGFEM_BASIS_TRUNK, 3, 1, 1, &face};
    EXPECT_TRUE(is_refused(agfem_extension_create(cut, &options, &extension), "fixed face"));
  }
}

TEST_F(CApi, RefusesLeavesThatFormNoBalancedTree) {
  agfem_cut *other = nullptr;
  const auto cut_on = [&](const std::vector<agfem_leaf_id> &leaves, const std::int32_t n_ranks = 1) {
    const agfem_partition partition{std::int32_t(leaves.size()), 0, leaves.data(), 0, n_ranks, nullptr, nullptr};
    return agfem_cut_create_on_leaves(disk, &small_grid, &cut_options, &partition, &other);
  };
  EXPECT_TRUE(is_refused(cut_on({{1, {12, 0, 0}}}), "outside the grid"));
  EXPECT_TRUE(is_refused(cut_on({{-1, {0, 0, 0}}}), "level"));
  EXPECT_TRUE(is_refused(cut_on({{0, {2, 2, 0}}, {1, {4, 5, 0}}}), "overlaps"));
  EXPECT_TRUE(is_refused(cut_on({{0, {2, 2, 0}}, {2, {12, 8, 0}}}), "levels finer"));
  EXPECT_TRUE(is_refused(cut_on({{0, {2, 2, 0}}}, 2), "exchange"));
}

TEST_F(CApi, CutsABlockAsItCutsTheWholeGrid) {
  const agfem_grid strip = {2, {60, 6, 1}, {-1.2, -1.2, 0}, {1.2, 1.2, 0}};
  const auto roots_left_of = [&](const int end, int &n_cells) {
    agfem_cut *other = nullptr;
    agfem_cut_view view{};
    EXPECT_EQ(agfem_cut_create(disk, &strip, &cut_options, &other), AGFEM_OK);
    EXPECT_EQ(agfem_cut_get(other, &view), AGFEM_OK);
    std::vector<std::int64_t> roots;
    for (int cell = 0; cell < view.cells.n_cells; ++cell)
      if (view.cells.grid_index[cell] % 60 < end)
        roots.push_back(view.cells.grid_index[view.cells.root[cell]]);
    n_cells = view.cells.n_cells;
    agfem_cut_destroy(other);
    return roots;
  };
  int n_whole = 0, n_part = 0;
  const std::vector<std::int64_t> expected = roots_left_of(15, n_whole);
  cut_options.has_block = 1;
  cut_options.block_to[0] = 15;
  cut_options.block_to[1] = 6;
  EXPECT_EQ(roots_left_of(15, n_part), expected);
  EXPECT_LT(n_part, n_whole);
}

TEST_F(CApi, ReportsStaleAndMistakenHandles) {
  std::int32_t dimension = 0;
  EXPECT_TRUE(is_refused(agfem_shape_dimension(reinterpret_cast<agfem_shape *>(cut), &dimension), "another kind"));
  EXPECT_EQ(agfem_shape_destroy(disk), AGFEM_OK);
  EXPECT_TRUE(is_refused(agfem_shape_dimension(disk, &dimension), "destroyed"));
  EXPECT_TRUE(is_refused(agfem_shape_destroy(disk), "destroyed"));
  EXPECT_EQ(agfem_shape_destroy(nullptr), AGFEM_OK);
}
