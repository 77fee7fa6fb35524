#pragma once

#include "kernels/table.hpp"

namespace eigenworks::kernels {

/// Each kernel as its defining loop, for tests to compare with. `layout` supplies the shapes of packed data.
Table plain_twins(const Table& layout);

}  // namespace eigenworks::kernels
