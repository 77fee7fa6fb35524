#include "core/pages.hpp"

#include <cstring>

#include "harness.hpp"

using namespace eigenworks;
using namespace eigenworks::testing;

namespace {

constexpr std::size_t megabyte = std::size_t{1} << 20;

void use(std::size_t bytes) { release_pages(std::memset(take_pages(bytes), 1, bytes), bytes); }

}  // namespace

TEST(pages_stay_warm_within_a_bound_and_only_under_a_lease) {
  use(megabyte);
  check(warm_bytes() == 0);
  {
    const WarmPagesLease lease;
    use(3 * megabyte);
    check(warm_bytes() == 3 * megabyte);
    // One mapping serves each size in turn, and one that is too large to keep takes it away.
    for (const std::size_t bytes : {9 * megabyte + 8, 5 * megabyte, 2 * megabyte - 24}) {
      use(bytes);
      check(warm_bytes() == bytes);
    }
    use(most_warm_bytes + 1);
    check(warm_bytes() == 0);

    for (const std::size_t bytes : {megabyte / 4, 3 * megabyte}) {
      void* blocks[50];
      for (void*& block : blocks) block = take_pages(bytes);
      for (void* block : blocks) release_pages(block, bytes);
      check(warm_bytes() > 4 * bytes && warm_bytes() <= most_warm_bytes);
    }
  }
  check(warm_bytes() == 0);
}

TEST(a_growing_request_frees_as_many_warm_pages_as_it_adds) {
  const WarmPagesLease lease;
  void* blocks[8];
  for (void*& block : blocks) block = take_pages(megabyte);
  for (void* block : blocks) release_pages(block, megabyte);
  void* large = take_pages(5 * megabyte);
  check(warm_bytes() == 3 * megabyte);
  release_pages(large, 5 * megabyte);
}
